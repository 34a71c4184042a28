"""Counts and means that were given in several rows."""
