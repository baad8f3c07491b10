"""logbook.adi and missing.adi: each QSO once, with all that its witnesses say."""
