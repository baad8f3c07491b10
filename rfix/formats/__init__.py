"""Telling, reading, patching and writing each format."""
