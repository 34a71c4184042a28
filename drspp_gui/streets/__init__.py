"""The geometry of streets: which of them a vehicle drove, and when, by its GPS pings."""
