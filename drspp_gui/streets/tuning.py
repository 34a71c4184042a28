"""Every constant that the reading of GPS pings depends on. Lengths are metres, times seconds."""

# --- Cleaning ---

# No vehicle is faster than this, in metres a second. A fix may be this far off besides.
TOP_SPEED = 60
WORST_NOISE = 60

# A ping is also a jump if the trace darts out to it and straight back, faster than this.
DART_SPEED = 20

# A vehicle that stays this long within so many metres is parked. Shorter halts count as travel.
PARKED_SECONDS = 300
PARKED_METRES = 60

# A longer silence ends a drive.
LONGEST_GAP = 200

# One ping in so many seconds is enough. More would add only their noise.
SECONDS_BETWEEN_PINGS = 4

# --- The streets near a ping ---

# Streets are looked up by points this far apart, of which a ping looks at so many.
POINT_SPACING = 20
POINTS_LOOKED_AT = 48

# A ping has at most this many candidates, each a street and a direction.
CANDIDATES = 14

# The noise is measured on the pings themselves, within these limits.
NOISE_RANGE = (5, 40)

# A candidate lies within this many times the noise, though never less than so many metres.
NOISES_OF_REACH = 5
LEAST_REACH = 50

# So many pings in a row with no street near them end a drive.
PINGS_OFF_THE_MAP = 3

# --- From one ping to the next, in units of −ln(chance) ---

# A step costs 1 for each so many metres by which the road is longer than the straight line. That
# grows with the noise, and with the seconds between the pings.
DETOUR_A_NOISE = 0.8
DETOUR_A_SECOND = 0.7

# Ending one drive and starting another costs this much.
BREAK_COST = 14

# A right-angled turn and a U-turn count as so many further metres.
TURN_METRES = 8
U_TURN_METRES = 60

# A slow street counts as up to this many times its length, since drivers avoid it.
MOST_DISLIKE = 1.5

# Ways between two pings are searched up to this many times the straight line, and this much more.
LONGEST_DETOUR = 1.6
DETOUR_ROOM = 120

# The block in which a drive begins or ends counts if no more than this share of it was missed.
SHARE_OF_AN_END_MISSED = 0.12

# So many pings are matched at a time, which bounds the memory.
PINGS_AT_ONCE = 100_000

# --- Visits ---

# After a silence of this many seconds, or so many usual intervals if that is more, it is not known
# when a vehicle left or arrived, unless it has hardly moved: by under so many metres, and its
# interval at this speed.
UNSEEN_SECONDS = 600
UNSEEN_INTERVALS = 3
HARDLY_MOVED = 500
TOWN_SPEED = 15

# A halt of over this many seconds ends a trip, unless the driving itself takes as long.
END_OF_A_SHIFT = 4 * 3600
