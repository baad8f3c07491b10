"""cbr2adif: a Cabrillo file as ADIF."""
