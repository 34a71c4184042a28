"""The constants that were chosen by their scores. `benchmarks/score.py --try` scores others."""

# --- What a trip counts for ---

# It counts for half after this many days, or more slowly in a long log or on a thin lane.
HALF_LIFE = 21

# It never counts for less than this share.
LEAST_WEIGHT = 0.1

# This share of a series' mean is added to each of its costs before the log is taken.
ROOM_FOR_ZEROS = 0.02

# But no more than this share of the mean of the log's middle series.
MOST_ROOM_FOR_ZEROS = 0.2

# --- How much is borrowed ---

# So many trips earn an hour's or a group's effect half trust. A series with fewer is thin.
DOUBT = 10

# So many earn a spread half trust. A series' own quantile needs as many beyond it.
SPREAD_DOUBT = 30

# So many are enough for the very trips that are asked about, and for a route beside its legs.
OWN_DOUBT = 3

# So many of a series' trips are enough to guess its open ones, or to lend to a thin average.
TRIPS_FOR_A_ROUGH_FIT = 600

# Nothing that is borrowed may differ from a series' own trips by more standard errors than this.
STANDARD_ERRORS_OF_ROOM = 2

# Where no trip shows how costs vary, they vary by this share.
USUAL_VARIATION = 0.2

# The time of day is smoothed over so many hours: for the course of the day, and for a sharp rush.
CLOCK_HOURS = 1.0
SHARP_HOURS = 0.25

# What an early trip counts towards the spread, beside a late one.
EARLY = 0.4

# --- Costs that have changed ---

# A change is looked for in the last so many days.
DAYS_COMPARED = 140

# It needs this many observed days since, and twice as many before.
FEWEST_DAYS_SINCE = 4

# It has to be of this many standard errors.
CHANGE_STANDARD_ERRORS = 4.5

# A lower level counts only when it has lasted this many days.
DAYS_BEFORE_A_FALL_COUNTS = 18

# --- The margin for later dates ---

# For a stretch of four weeks, an allowance's lead over the median grows by this share.
STANDARD_MARGIN = 0.15

# In that time, an average drifts by this share of the spread of single trips.
DRIFT_OF_AVERAGES = 0.2

# It drifts with the seasons by this share too. A smaller change of level is not followed.
DRIFT_OF_SEASONS = 0.055

# Margins are tried out on the log's last so many stretches.
STRETCHES = 3

# They move this share of the way to what those needed.
TRUST = 0.5

# Nothing is taken to need more than this many standard margins.
GREATEST_FACTOR = 3.5

# --- Limits ---

# At a level that its trips are enough to show, an allowance is at most this many times the slowest.
MOST_OVER_THE_SLOWEST = 1.25

# A trip with no arrival may be held up until it has lasted this many times its lane's slowest.
LONGEST_HOLD_UP = 3

# Costs that take at most this many values, such as whole days, get an allowance of that kind.
FEW_VALUES = 12

# So do costs of which this share are equal, as when most trips keep to a timetable's minute.
SHARE_OF_A_STANDARD = 0.5
