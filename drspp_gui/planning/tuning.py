"""Every constant that decides what is tried for a plan, and what is said of it."""

# --- Likely routes ---

# Routes are tried for an allowance by their mean plus this many standard deviations.
SLOW_DEVIATIONS = 1.3

# --- Street maps ---

# For being on time, a known route gives way to an untried one only if that promises to save this
# share. A search finds small savings in mere noise.
SAVING_WORTH_A_TRY = 0.15

# A street's average is drawn towards that of an undriven one, which counts for so many drives.
DRIVES_OF_DOUBT = 2

# --- When to leave ---

# The trips around a time of day are looked for within so many minutes of it, the closest first.
MINUTES_AROUND = (15, 30, 60, 120, 240)

# So many trips are enough within less than an hour, and so many further off.
FEWEST_CLOSE_BY = 30
FEWEST_FURTHER_OFF = 10

# --- Explaining an allowance ---

# A step of at most this share of the allowance is counted with the ordinary spread.
SLIGHTEST_STEP = 0.01

# An hour can be a route's slowest if it has this share of the trips, and is named if it needs this
# share more than all hours together.
SHARE_OF_A_REGULAR_HOUR = 0.01
SLOWER_HOUR = 0.05

# A record needs this many later trips, and is poor if it falls short of the level by this much.
FEWEST_FOR_A_RECORD = 30
POOR_RECORD = 0.05

# A change of level is news for this many days, and a leg that was last seen before that is stale.
DAYS_OF_NEWS = 56

# --- Allowances from ranges and intervals ---

# The risks that may be kept for all legs together. They are the same at every level, so that an
# allowance rises with its level.
JOINT_RISKS = (0, 0.002, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5)

# With independent legs, routes are ranked in several ways: by their legs' means once this worst
# share of trips is capped; by what all but this share stay within; and by what this share averages.
CAPPED_SHARES = (0, 0.011, 0.035, 0.11)
QUANTILE_SHARES = (0.005, 0.11)
TAIL_SHARES = (0.1, 0.4)

# The best routes of each ranking are tried, up to about so many legs in all.
LEGS_TRIED_A_RANKING = 50
