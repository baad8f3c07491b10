"""ADIF in its ADI syntax: reading, patching in place, and writing."""
