"""What a planner asks after the first answer."""
