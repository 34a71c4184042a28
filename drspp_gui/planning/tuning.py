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

# --- Trying promises out ---

# Replays take time, so allowances are tried on only so many legs and rows in all.
MOST_LEGS_TO_REPLAY = 160
MOST_ROWS_TO_REPLAY = 300_000

# A record needs this many later trips, and is poor if it falls short of the level by this much.
FEWEST_FOR_A_RECORD = 30
POOR_RECORD = 0.05
