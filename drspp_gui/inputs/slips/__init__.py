"""Figures that are possible, and so are used, but are more likely mistyped. Each is a warning."""
