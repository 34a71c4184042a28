"""Whether lanes have changed, and when. Arrays in and out: it knows no Problem and no file."""
