"""Each series by its own recent trips, with a spread and a shape that thin ones borrow."""
