"""From files to cells, from cells to values, and from values to the model."""
