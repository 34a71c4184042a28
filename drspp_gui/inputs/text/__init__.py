"""From a cell's text to a number, a moment, a window or a route."""
