"""Every constant that the statistics depend on, with what it does."""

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

# --- Rows about the same interval or path ---

# How often rows that agree may be taken for different periods.
FALSE_PERIODS = 0.01

# Observations, before a mean is taken to be normally distributed.
FEWEST_FOR_NORMAL = 30

# --- Runs of alike samples ---

# Independent samples pass this one time in 200.
RUN_STANDARD_ERRORS = 2.576

# --- Days ---

# Days of perfect likeness that are added to those observed, for bounds on a stated range.
IMAGINED_ALIKE_DAYS = 1

# Fewer days cannot show that neighbouring days are alike.
FEWEST_DAYS_FOR_RUNS = 8

# Days further apart than this are no neighbours.
LONGEST_WEEKEND = 4

# Such days are placed this far apart.
DAYS_IN_A_GAP = 20

# An hour differs from the others if its mean lies this far above theirs.
CLEAR_STANDARD_ERRORS = 3.5

# And by this share.
SHARE_THAT_MATTERS = 0.1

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

# --- Replaying a route ---

# A leg that is reached within this many seconds of leaving uses the window itself.
SHORT_REACH = 1800

# A later leg's window moves in steps of this many seconds.
SHIFT_STEP = 900

# A window of whole days moves only for a trip that lasts over this share of it.
SHARE_WORTH_SHIFTING = 0.02

# A row stands for a trip that reaches its leg within this many seconds of it.
NEAR_SECONDS = 1800

# A sensor has a beat if this share of this many steps are multiples of one of so many seconds.
SHARE_ON_THE_BEAT = 0.95
FEWEST_FOR_A_BEAT = 8
SHORTEST_BEAT = 300

# Vehicles are followed from one leg to the next if at least this many were seen to drive both.
FEWEST_RUNS = 5

# Trip ids are not followed if over this share of legs start so many seconds before the last ended.
MOST_EARLY_STARTS = 0.1
EARLIEST_START = 120

# A trip id that turns up after more seconds than this, and twice its last leg, is a new journey.
LONGEST_STAY = 4 * 3600

# A missing leg is drawn from this many of its latest rows at such an hour.
ROWS_TO_DRAW_FROM = 20

# Legs of one trip, and trips of one day, are taken to have this correlation until the log shows
# otherwise. That belief counts for this many observed pairs.
USUAL_CORRELATION = 0.3
IMAGINED_PAIRS = 10

# With this many pairs, a trip can be seen to be slower than any on which a leg was observed.
FEWEST_PAIRS = 20

# A departure counts in full if this share of its usual cost was observed.
SEEN_FOR_FULL_WEIGHT = 0.4

# A replay is not used if legs with no rows, which count at their max, make up more than this.
MOST_UNKNOWN = 0.5

# Routes are tried for an allowance by their mean plus this many standard deviations.
SLOW_DEVIATIONS = 1.3

# --- Street maps ---

# Speed limits are corrected by the log's last so many rows. A class of road starts with this many
# seconds of driving at the ratio of all classes.
ROWS_TO_CORRECT_FIGURES = 1_000_000
IMAGINED_SECONDS_A_CLASS = 600

# Drives are cut into stretches of about this many seconds.
STRETCH_SECONDS = 300

# An undriven street overruns its corrected figure as this quantile of the stretches of so many
# seconds does. Until there are more than so many of them, it is taken to do so by this factor.
DETOUR_SECONDS = 30
UNDRIVEN_QUANTILE = 0.95
IMAGINED_STRETCHES = 10
USUAL_OVERRUN = 1.5

# A street's average is drawn towards that of an undriven one, which counts for so many drives.
DRIVES_OF_DOUBT = 2

# For being on time, a route that so many vehicles drove whole gives way to an untried one only if
# that promises to save this share. A search finds small savings in mere noise.
DRIVES_OF_A_KNOWN_ROUTE = 5
SAVING_WORTH_A_TRY = 0.15

# A vehicle is on the next street within this many seconds, or else it went another way.
SECONDS_BETWEEN_STREETS = 2

# A route that this many vehicles drove from end to end is judged by them alone.
ENOUGH_WHOLE_DRIVES = 20

# --- When to leave ---

# The trips around a time of day are looked for within so many minutes of it, the closest first.
MINUTES_AROUND = (15, 30, 60, 120, 240)

# So many trips are enough within less than an hour, and so many further off.
FEWEST_CLOSE_BY = 30
FEWEST_FURTHER_OFF = 10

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

# They are tried on at most this many routes of at most so many legs, over arcs with this many rows.
ROUTES_TO_TRY = 80
MOST_LEGS_TO_TRY = 12
FEWEST_TO_TRY = 8

# Replays take time, so allowances are tried on only so many legs and rows in all.
MOST_LEGS_TO_REPLAY = 160
MOST_ROWS_TO_REPLAY = 300_000

# Arcs out of a place that has more of them than this are whole journeys.
MOST_ROADS_AT_A_JUNCTION = 6

# So are the arcs of a log that joins more than this share of all pairs of its places.
SHARE_OF_PAIRS_JOINED = 0.7

# Rows are legs if this share of the first so many is followed by the same vehicle's next leg.
SHARE_THAT_GOES_ON = 0.25
ROWS_TO_TELL_ROUTING = 50_000

# So many of the busiest arcs show whether all are measured at the same times.
ARCS_TO_COMPARE = 20

# A lane's trend compares the log's last so many days with those before.
DAYS_OF_A_TREND = 28

# A trend, or a best group, needs this many days on each side, and has at most this risk of being
# chance.
FEWEST_DAYS_TO_COMPARE = 5
RISK_OF_CHANCE = 0.01

# A later departure is judged only if this share of it was observed.
SEEN_TO_BE_JUDGED = 0.8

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

# A record needs this many later trips, and is poor if it falls short of the level by this much.
FEWEST_FOR_A_RECORD = 30
POOR_RECORD = 0.05
