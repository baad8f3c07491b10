"""rfix batch: a whole folder of old contests and a logbook. `run` tells the story."""
