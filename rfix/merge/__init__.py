"""Several records of a QSO into one, for logbook.adi and missing.adi."""
