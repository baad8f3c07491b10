"""The vocabulary: QSOs, bands, modes, calls, times, problems and results."""
