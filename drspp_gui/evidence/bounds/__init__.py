"""From observations to the bounds that the ambiguity set is made of."""
