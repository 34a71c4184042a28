"""What any output is made of: sentences, tables, charts and maps."""
