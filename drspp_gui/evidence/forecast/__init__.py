"""Promises from a dated log, with margins that are set by rolling forward through it."""
