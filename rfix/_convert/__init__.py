"""Conversions: Cabrillo to ADIF, logs to Cabrillo, and Cabrillo to logs."""
