"""Cabrillo: reading it as people send it, patching it in place, and writing it."""
