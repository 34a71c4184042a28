"""What a route has cost in the past: trips observed whole, or its legs replayed together."""
