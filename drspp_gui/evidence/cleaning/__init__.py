"""Rows that would mislead if they were counted as they stand."""
