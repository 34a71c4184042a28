"""OpenStreetMap extracts as networks.

A reader for each form of file fills `elements`, which has `tags`, `access` and `restrictions` judge
them. `extract` keeps what is current, and `network` builds on that.
"""
