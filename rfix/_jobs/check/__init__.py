"""rfix check: what a sponsor's robot would object to."""
