"""From observations to bounds, and from bounds to the costs that fit them all."""
