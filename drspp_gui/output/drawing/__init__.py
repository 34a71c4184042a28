"""Maps and charts on any QPainter, so that the window, the PDF and images look alike."""
