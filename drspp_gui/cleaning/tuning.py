"""Every constant that tells copies, faulty figures and unlike directions."""

import numpy as np

# --- Pasted copies ---

# More than this many is a pattern in the data, and no slip of the hand.
MOST_COPIES = 3

# How many distances between a block and its copy are looked at.
COPY_DISTANCES_TRIED = 30

# Fewer alike samples in a row are never taken for a copy.
SHORTEST_COPIED_RUN = 8

# Nobody pastes into a dated log with more rows.
LONGEST_PASTED_LOG = 200_000

# Honest rows pass for a copy in at most one file of 20.
COPY_LOG_ODDS = np.log(20)

# --- The two directions of a two-way arc ---

# Samples in each direction, before they are compared.
FEWEST_EACH_WAY = 3

# Their means differ if they lie this far apart.
DIRECTION_STANDARD_ERRORS = 4

# And by this share of the greater one.
DIRECTION_GAP = 0.1

# --- Suspect rows ---

# A series with fewer rows has no suspects.
FEWEST_TO_SUSPECT = 5

# A lone figure is suspect from this many times the median, if it is also this many times the next.
SUSPECT_OVER_THE_USUAL = 10
SUSPECT_OVER_THE_NEXT = 4

# So many such figures still count as lone, the second only in a series of this many rows.
MOST_LONE_FIGURES = 2
ROWS_FOR_A_SECOND_SUSPECT = 100

# A logger's code such as 9999 is suspect from this many times the next figure.
CODE_OVER_THE_NEXT = 3
