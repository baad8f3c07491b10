"""Bytes in and bytes out: limits, encodings, lines, and writing that is whole or not at all."""
