"""ADIF in its ADI syntax."""
