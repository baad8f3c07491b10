"""The two rewriters, and the judging of matches that they share with cbr2adif."""
