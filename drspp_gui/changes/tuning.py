"""The constants of the comparison of before and after."""

# --- Like for like ---

# An effect of the clock is shrunk as if it had also been seen to be 0 on this many trips.
DOUBT_OF_A_SHARED_HOUR = 0.5
DOUBT_OF_AN_OWN_HOUR = 2
DOUBT_OF_A_WEEKDAY = 5
ROUNDS = 15

# Hours that were driven on one side only are taken to differ by at least this share.
LEAST_SPREAD_OF_HOURS = 0.03

# Two sides compare if this share of each left at parts of the day that the other has too.
SHARE_AT_LIKE_HOURS = 0.5
HOURS_A_PART = 4

# --- The tests ---

# A long log has blocks of several weeks, so as to have no more than this many.
MOST_BLOCKS = 60

# A date that is searched for needs so many blocks on each side.
FEWEST_BLOCKS_A_SIDE = 2

FEWEST_TRIPS_A_SIDE = 3

# The expected share of false findings among the named lanes, by each of the two tests. Both
# are approximate, so they stay below the 5% that is promised.
RISK_BY_STUDENT = 0.03
RISK_BY_SHUFFLING = 0.04

RISK_OF_AN_INTERVAL = 0.05

# With fewer blocks, a shuffle gives the log's own order too often to tell anything.
FEWEST_BLOCKS_TO_SHUFFLE = 8
SHUFFLES = 1_000
FEWEST_SHUFFLES = 200  # for very many lanes
CELLS_TO_SHUFFLE = 8_000_000
CELLS_AT_ONCE = 12_000

# A lane with so many trips a block may borrow up to so many degrees of freedom from the others.
TRIPS_TO_SHOW_NOISE = 3
MOST_BORROWED = 10
MEAN_OVER_MEDIAN = 1.1  # of a variance that has few

# A lane's own likeness of successive blocks counts as much as that of all lanes at so many blocks.
BLOCKS_OF_DOUBT = 30
GREATEST_LIKENESS = 0.7

# That of all lanes starts from this much, as if it had been seen on so many pairs of blocks.
LIKENESS_TO_EXPECT = 0.35
PAIRS_OF_DOUBT = 15

# --- The verdicts, as factors ---

LEAST_CHANGE = 1.02  # to be named
CHANGE_TO_DOUBT = 1.05  # one that is not proven
WIDEST_SAME = 1.15  # of the interval
WIDEST_TO_TELL = 4  # from the ratio to an end of its interval; a wider one says nothing
