"""The one model of an exchange: read from words or from ADIF fields, and written to either."""
