"""rfix import: a Cabrillo file as a logger's own log."""
