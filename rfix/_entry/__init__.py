"""A Cabrillo file with its exchanges understood, for every command that needs their meaning."""
