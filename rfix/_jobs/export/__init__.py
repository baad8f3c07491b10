"""rfix export: any log as Cabrillo."""
