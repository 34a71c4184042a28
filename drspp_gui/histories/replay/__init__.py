"""Trips over several legs, put together from the rows of each."""
