"""On time: how long to allow, and how likely a deadline is to be met."""
