"""Bytes in and out: limits, encodings, splicing, and saving that is whole or not at all."""
