"""The loggers' own formats, one a file."""
