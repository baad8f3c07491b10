"""Which QSOs are the same, and what to say about it."""
