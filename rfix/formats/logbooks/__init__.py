"""The databases of logbook programs: reading one, and changing its frequencies."""
