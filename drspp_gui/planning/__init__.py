"""A job → a plan: which route, what to allow and when to leave. Here both roads meet."""
