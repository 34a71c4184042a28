"""From the costs that fit the evidence to the best route, with its proof."""
