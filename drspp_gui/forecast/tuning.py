"""Every constant that a forecast depends on. `benchmarks/score.py --try` shows what each earns."""

# --- What a trip counts for ---

# It counts for half after this many days, or after a quarter of the median trip's age if that is
# longer. It never counts for less than this share.
HALF_LIFE = 42
LEAST_WEIGHT = 0.1

# Until the log shows otherwise, trips of one day have this correlation, and costs vary by this share.
USUAL_LIKENESS = 0.3
USUAL_VARIATION = 0.2

# This share of a series' mean is added to each of its costs before the log is taken.
ROOM_FOR_ZEROS = 0.02

# --- How much is borrowed ---

# So many trips earn half trust: for an hour's or a group's effect, and for a spread. An end's
# effect needs as many lanes, and a lane's own curve as many trips.
DOUBT = 10
SPREAD_DOUBT = 30

# A series' own quantile earns half trust where this many of its trips lie beyond it.
TAIL_DOUBT = 20

# Nothing borrowed may differ from a series' own quantile by more standard errors than this.
STANDARD_ERRORS_OF_ROOM = 2

# The time of day is smoothed over this many hours.
CLOCK_HOURS = 1.0

# What an early trip counts towards the spread, beside a late one.
EARLY = 0.4

# --- Costs that have changed ---

# A change is looked for in the last so many days. It needs this many observed days since, and twice
# as many before.
DAYS_COMPARED = 140
FEWEST_DAYS_SINCE = 4

# It has to be of so many standard errors, and this large on the log scale.
CHANGE_STANDARD_ERRORS = 4.5
LEAST_STEP = 0.05

# A lower level counts only when it has lasted this many days.
DAYS_BEFORE_A_FALL_COUNTS = 18

# --- The margin for later dates ---

# For a stretch of this many days, an allowance's lead over the median grows by this share.
STRETCH_DAYS = 28
STANDARD_MARGIN = 0.14

# An average's standard error includes this share of the spread of single trips.
DRIFT_OF_AVERAGES = 0.25
DRIFT_OF_SEASONS = 0.04

# Margins are tried out on the log's last so many stretches, and move this share of the way to what
# those needed.
STRETCHES = 3
TRUST = 0.5

# --- Limits ---

# At a level that its trips are enough to show, an allowance is at most this many times the slowest.
MOST_OVER_THE_SLOWEST = 1.25

# A trip with no arrival may be on its way until it has lasted this many times its lane's slowest.
LONGEST_HOLD_UP = 3

# Costs that take at most this many values, such as whole days, get an allowance of that kind.
FEW_VALUES = 12
X = {}
