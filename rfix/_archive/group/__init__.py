"""From records to operations: which records are the same QSO, and which logs belong to them."""
