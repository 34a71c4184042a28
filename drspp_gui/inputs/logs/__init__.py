"""From tables to timestamped observations, in whatever shape another system wrote them."""
