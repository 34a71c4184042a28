"""The window. Excel is the editor; this is where an analyst sees the answer, and why."""
