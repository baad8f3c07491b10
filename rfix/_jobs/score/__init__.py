"""rfix score: the score that a logger would claim for an entry."""
