"""Statistics: what the observations of one window of time say."""
