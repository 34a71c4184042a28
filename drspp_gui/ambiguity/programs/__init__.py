"""The linear programs that are solved over S."""
