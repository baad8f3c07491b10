"""Cabrillo, as people send it."""
