"""One module for each sheet: from checked cells to a part of the model."""
