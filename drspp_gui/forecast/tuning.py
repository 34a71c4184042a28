"""Every constant that a forecast depends on, with what it does."""

# --- Days ---

# Trips of one day are taken to have this correlation until the log shows otherwise.
# That belief counts for this many observed pairs.
USUAL_CORRELATION = 0.3
IMAGINED_PAIRS = 10

# --- Promises from a dated log: the present level ---

# A trip counts for half after this many days, but the newest so many always count for more.
HALF_LIFE = 42
TRIPS_THAT_NEVER_FADE = 30

# An average is also worked out with a half-life that is this much longer, and the greater counts.
SEASON_HALF_LIFE = 140

# This share of the mean is added to each cost before its log is taken.
ROOM_FOR_ZEROS = 0.02

# A new level is looked for in the last so many days, and is news for this many.
DAYS_COMPARED = 140
DAYS_OF_NEWS = 56

# It needs this many observed days before it and since, and a step of so many standard errors.
FEWEST_DAYS_BEFORE = 8
FEWEST_DAYS_SINCE = 4
CHANGE_STANDARD_ERRORS = 4.5

# A smaller step than this, on the log scale, is not followed.
LEAST_STEP = 0.05

# A lower level counts only when it has lasted this many days.
DAYS_BEFORE_A_FALL_COUNTS = 18

# A steady rise counts only over this many days or more.
SHORTEST_TREND = 56

# So much of a day of perfect likeness is added to the days observed, in case they are few.
DOUBT_OF_FEW_DAYS = 0.3

# Costs are coarse if each value occurs this often on average, and they lie this share of the mean
# apart. An allowance is then one of those values.
TRIPS_FOR_EACH_COARSE_COST = 5
COARSE_STEP = 0.03

# --- Promises from a dated log: borrowing from like routes ---

# The spread of like routes counts for this many of a route's own trips.
BORROWED_TRIPS = 3

# With this many trips, it borrows no more than twice its own spread.
TRIPS_THAT_SETTLE_A_SPREAD = 15

# A route's own quantile counts for half where this many of its trips lie beyond it.
TRIPS_IN_A_TAIL = 1.5

# A route whose log median differs by this much counts as half alike.
LIKE_COSTS = 0.7

# An arc's average borrows from this many arcs, the nearest in cost.
LIKE_SERIES = 15

# Where no route shows how costs vary, they vary by this share. That counts for so many routes.
USUAL_VARIATION = 0.2
WEIGHT_OF_THE_USUAL = 0.1

# --- Promises from a dated log: the standard margin ---

# An allowance is read further up the curve by this many standard errors of its level, in a tail
# with odds of at most this.
CAUTION_FOR_FEW_TRIPS = 0.6
MOST_CAUTIOUS_ODDS = 50

# Its margin, on the log scale: shares of the spread of days and of trips, and an amount for
# seasons that is never more than that spread.
DRIFT_OF_DAYS = 0.3
DRIFT_OF_TRIPS = 0.03
DRIFT_OF_SEASONS = 0.03

# However wide that margin is, an allowance is at most this many times the slowest trip, at a level
# that the trips are enough to show. So is a bound on the average.
MOST_OVER_THE_SLOWEST = 1.25

# The standard error of an average has such shares too.
AVERAGE_DRIFT_OF_DAYS = 0.4
AVERAGE_DRIFT_OF_TRIPS = 0.22
AVERAGE_DRIFT_OF_SEASONS = 0.04

# Drift grows with the horizon to this power, as it does in a random walk.
DRIFT_EXPONENT = 0.5

# Beyond one stretch, an allowance gains up to this many standard margins, most of them within so
# many days.
MARGINS_FOR_ALL_SEASONS = 3.3
SEASON_DAYS = 120

# A route that was last seen over this many days before the log ends gets a longer horizon.
DAYS_BEFORE_STALE = 56

# An average is promised for a stretch that has at least this many trips.
FEWEST_LATER_TRIPS = 10

# --- Promises from a dated log: rolling forward ---

# Margins are tried out on at most so many stretches of this many days. A short log is cut into
# this many shorter ones.
MOST_STRETCHES = 6
STRETCH_DAYS = 28
FEWEST_STRETCHES = 4

# In one stretch, the route that is asked about counts for at most this many trips, and another
# route for this many.
TRIPS_OF_THE_SAME_ROUTE = 100
TRIPS_OF_ANOTHER_ROUTE = 10

# Allowances are calibrated at this level, so that this share of the lateness it permits occurs.
CALIBRATED_LEVEL = 0.9
LATENESS_AIMED_AT = 0.8

# Averages are calibrated at this confidence, so that this share of them would have held.
CALIBRATED_CONFIDENCE = 0.95
AVERAGES_TO_COVER = 0.97

# How far the factor moves from 1 towards what the log needed, and the most that it can need.
TRUST_IN_A_WIDER_MARGIN = 0.8
TRUST_IN_A_NARROWER_MARGIN = 0.5
GREATEST_FACTOR = 5

# Routes are of different kinds if their variation lies on different sides of these shares. A
# margin is calibrated on its own kind, and with this weight on the neighbouring kinds.
VARIATION_BETWEEN_KINDS = (0.15, 0.35, 0.8)
WEIGHT_OF_THE_NEXT_KIND = 0.5

# Among this many stretches or more, the worst one raises the factor by at most this much.
STRETCHES_TO_FORGIVE_ONE = 3
MOST_FOR_ONE_STRETCH = 1.0

# With this many later trips, or later averages, it moves half as far as that.
DOUBT_OF_FEW_TRIPS = 50
DOUBT_OF_FEW_AVERAGES = 2

# A later departure is judged only if this share of it was observed.
SEEN_TO_BE_JUDGED = 0.8
