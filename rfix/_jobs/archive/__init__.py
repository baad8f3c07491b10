"""Reading a folder of old contests, for rfix batch and for a folder given as LOG."""
