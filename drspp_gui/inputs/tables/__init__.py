"""From a grid to a table: its header, which column is which, and checked cells."""
