"""Past trips → forecasts. Arrays in and out: nothing here knows a problem, a route or a file."""
