"""Every constant that the paper's bounds depend on, with what it does."""

import numpy as np

# --- Rows about the same interval or path ---

# How often rows that agree may be taken for different periods.
FALSE_PERIODS = 0.01

# Observations, before a mean is taken to be normally distributed.
FEWEST_FOR_NORMAL = 30

# --- Days ---

# Days of perfect likeness that are added to those observed, for bounds on a stated range.
IMAGINED_ALIKE_DAYS = 1

# Fewer days cannot show that neighbouring days are alike.
FEWEST_DAYS_FOR_RUNS = 8

# Days further apart than this are no neighbours.
LONGEST_WEEKEND = 4

# Such days are placed this far apart.
DAYS_IN_A_GAP = 20

# --- Blank ranges ---

# Added to cost / mean, to keep zeros off the log scale's far end.
LOG_SHIFT = 0.25

# An inferred max is the prediction limit for this share of costs.
PREDICTED_SHARE = 0.995

# Degrees of freedom that a series takes from the others' spread.
BORROWED_FREEDOM = 10

# That limit lies at most this far above the centre, on the log scale.
WIDEST_LOG_RANGE = 2.5

# An inferred max is at least this many times the mean.
LEAST_ROOM = 1.35

# Other series' incidents raise it to at most this many times the mean.
MOST_BORROWED_ROOM = 4.0

# A long series gets twice its mean, as its bound uses less of the room.
SAMPLES_FOR_DOUBLE_ROOM = 60

# An arc with only a figure overruns it as this quantile of the sampled arcs does.
OVERRUN_QUANTILE = 0.9

# --- Confidence bounds ---

# Shares of wealth staked. Small ones suit long noisy series, and large ones steady series.
BETS = np.array([0.01, 0.03, 0.08, 0.17, 0.33, 0.55, 0.8, 0.97])

# A long series is spread onto a grid of this many steps.
BETTING_GRID_STEPS = 63

# How many order statistics bound a series' tail.
BAND_POINTS = 16
