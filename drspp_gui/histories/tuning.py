"""Every constant that a route's history depends on, with what it does."""

# --- Hours that differ ---

# An hour differs from the others if its mean lies this far above theirs.
CLEAR_STANDARD_ERRORS = 3.5

# And by this share.
SHARE_THAT_MATTERS = 0.1

# --- What a forecaster is given ---

# A longer log is fitted to a sample of about this many rows.
ROWS_TO_FIT = 40_000

# With this many trips in a selection, a route is not given its others to lean on.
AMPLE_TRIPS = 200

# A lane with fewer is given at most this many, the latest.
MOST_OTHER_TRIPS = 2_000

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

# Legs of one trip are taken to have this correlation until the log shows otherwise.
# That belief counts for this many observed pairs.
USUAL_CORRELATION = 0.3
IMAGINED_PAIRS = 10

# With this many pairs, a trip can be seen to be slower than any on which a leg was observed.
FEWEST_PAIRS = 20

# A departure counts in full if this share of its usual cost was observed.
SEEN_FOR_FULL_WEIGHT = 0.4

# A replay is not used if legs with no rows, which count at their max, make up more than this.
MOST_UNKNOWN = 0.5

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

# A route that so many vehicles drove whole is a known one.
DRIVES_OF_A_KNOWN_ROUTE = 5

# A vehicle is on the next street within this many seconds, or else it went another way.
SECONDS_BETWEEN_STREETS = 2

# A route that this many vehicles drove from end to end is judged by them alone.
ENOUGH_WHOLE_DRIVES = 20

# --- Typical routes, and telling legs from journeys ---

# They are tried on at most this many routes of at most so many legs, over arcs with this many rows.
ROUTES_TO_TRY = 80
MOST_LEGS_TO_TRY = 12
FEWEST_TO_TRY = 8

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

# --- Verdicts on promises ---

FEWEST_FOR_A_VERDICT = 5  # trips

# The correlation of two trips on one day, where the log cannot show it.
LIKENESS_WITHIN_A_DAY = 0.3

# A promise is tight only if it is missed this many times as often as its level allows, or more.
MISSES_THAT_MATTER = 1.2

# It is loose only if it could be shorter by this share, and still be kept at its level.
TIME_TO_SPARE = 0.05

# It is right if its trips are enough for so many misses, and have at most this many times as many
# as its level allows.
MISSES_TO_EXPECT = 2
MISSES_NEAR_ENOUGH = 1.6
