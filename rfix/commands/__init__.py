"""The public functions, all but fix_batch."""
