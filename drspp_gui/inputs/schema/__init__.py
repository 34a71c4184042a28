"""What the sheets and their columns are called, however a file spells them."""
