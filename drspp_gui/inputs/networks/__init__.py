"""From tables to a network."""
