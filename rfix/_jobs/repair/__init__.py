"""The two rewriters, cbrfrfix and adifrfix."""
