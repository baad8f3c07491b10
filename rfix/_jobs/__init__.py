"""The public functions, one folder each."""
