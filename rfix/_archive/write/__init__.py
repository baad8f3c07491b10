"""The files and messages. They only show what was found and decided."""
