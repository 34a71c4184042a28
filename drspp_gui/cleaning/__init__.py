"""Rows that must not count as they stand: copies, faulty figures and unlike directions."""
