"""Other ways to choose a route, which ours is compared with."""
