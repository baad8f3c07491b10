"""Writing what was matched into a Cabrillo file, an ADIF file or a database."""
