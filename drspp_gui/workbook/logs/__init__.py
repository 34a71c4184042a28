"""Logs: timestamped observations, in whatever shape another system wrote them."""
