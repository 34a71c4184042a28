"""From the other sheets to the parts of a problem that refer to its network."""
