"""How many independent observations a series of samples amounts to."""
