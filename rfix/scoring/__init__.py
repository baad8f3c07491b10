"""What a QSO is worth: countries, dupes, points and multipliers."""
