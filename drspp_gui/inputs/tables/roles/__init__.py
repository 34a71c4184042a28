"""Which of a log's columns is which. Headers propose, and cells confirm.

`assign.py` goes through the steps. Each looks at the same first rows, in whatever kind of file.
"""
