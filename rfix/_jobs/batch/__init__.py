"""rfix batch: a whole folder of old contests in one step."""
