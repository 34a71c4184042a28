"""One model of a whole log, in which lanes, hours and groups lend each other strength."""
