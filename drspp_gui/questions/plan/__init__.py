"""Plan: what to allow for each job of a list, and when it has to leave."""
