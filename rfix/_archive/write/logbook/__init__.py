"""logbook.adi and missing.adi: each QSO once, with all that its records say."""
