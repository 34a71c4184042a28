"""A selection of rows, and the past trips of a lane, a route of legs or a route of streets."""
