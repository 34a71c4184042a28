"""The kinds of finding. Programs depend on these codes: add to them, and never change one."""

from enum import StrEnum
from typing import Self


class Code(StrEnum):
    """Logic goes by a finding's code, so that its message can be reworded freely."""

    meaning: str  # for the manual

    def __new__(cls, code: str, meaning: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.meaning = meaning
        return member

    # Files
    FILE_NOT_FOUND = "file-not-found", "There is no file of this name."
    FILE_NOT_OPENED = "file-not-opened", "The file is locked, or may not be read."
    FILE_EMPTY = "file-empty", "The file holds nothing."
    FILE_DAMAGED = "file-damaged", "The file is damaged, or was not saved completely."
    FILE_PROTECTED = "file-protected", "The workbook is protected by a password."
    FILE_UNSUPPORTED = (
        "file-unsupported",
        "The file is of a kind that is not read, or holds no table or network.",
    )
    FILE_CHANGED = "file-changed", "The file was written to while it was being read."
    FILE_REPEATED = "file-repeated", "The file is the same as another, and is read once."
    FILE_IGNORED = "file-ignored", "A file that came with others is not used."
    TOO_LARGE = "too-large", "A file, a sheet or a number is beyond a limit."
    ENCODING_GUESSED = (
        "encoding-guessed",
        "The file does not say its code page, and could be read in another way.",
    )
    ENCODING_MIXED = "encoding-mixed", "A line is not in the encoding of the rest of the file."
    UNCLOSED_QUOTE = "unclosed-quote", "A quotation mark is opened and never closed."
    TOO_MANY_CELLS = "too-many-cells", "A row has more cells than its header."
    PROJECT_UNREADABLE = "project-unreadable", "The project file cannot be read."
    PROJECT_QUERY_LEFT_OUT = (
        "project-query-left-out",
        "A query of the project no longer fits the files.",
    )

    # Sheets and columns
    TABLE_NOT_RECOGNISED = (
        "table-not-recognised",
        "It is not clear which columns give the places, and which the times or costs.",
    )
    SHEET_MISSPELT = "sheet-misspelt", "A sheet's name is close to a known one."
    SHEET_IGNORED = "sheet-ignored", "A sheet or table is not used."
    HEADER_NOT_FOUND = "header-not-found", "No header row was found."
    COLUMN_MISSING = "column-missing", "A column that this table needs was not found."
    COLUMN_IN_DOUBT = "column-in-doubt", "Several columns could have the same role."
    COLUMN_MISSPELT = "column-misspelt", "A header is close to the name of a known column."
    COLUMN_IGNORED = "column-ignored", "A column is not used."
    COLUMN_GUESSED = (
        "column-guessed",
        "A log could be read in two ways that differ, and the likelier was taken.",
    )
    COLUMNS_PROPOSED = (
        "columns-proposed",
        "The flags that would read a table in its likeliest way, ready to paste.",
    )
    COLUMNS_REMEMBERED = (
        "columns-remembered",
        "The window reads a table as you chose for an earlier one with the same headers.",
    )
    COLUMNS_PASSED_OVER = "columns-passed-over", "These columns of a log are not used."
    HEADER_CHANGES = "header-changes", "A second header further down has other columns."
    CELL_IGNORED = "cell-ignored", "A cell is not used."
    ROW_IGNORED = "row-ignored", "A row is not used, such as a row of totals."
    HIDDEN_DATA_READ = (
        "hidden-data-read",
        "Hidden or struck-out rows, or a hidden sheet, are read like the others.",
    )
    ROW_REPEATED = "row-repeated", "A row says the same as an earlier one."
    LISTED_AGAIN = (
        "listed-again",
        "An arc, an interval or a path stands twice with other figures, and both rows count.",
    )
    BAD_SETTING = "bad-setting", "A setting is unknown, has an unfit value, or is set in two ways."
    NEWER_FORMAT = "newer-format", "The workbook is in a later format than this program reads."

    # Cells
    CELL_BLANK = "cell-blank", "A cell that this row needs is blank."
    CELL_ERROR = (
        "cell-error",
        "A cell shows an error value, or a formula that was never calculated.",
    )
    CELLS_CONFLICT = "cells-conflict", "Two cells of one row cannot both be given."
    NOT_A_NAME = "not-a-name", "A cell cannot be a name."
    NOT_A_NUMBER = "not-a-number", "A cell is not a number."
    NOT_A_PROBABILITY = "not-a-probability", "A probability lies outside 0% to 100%."
    NOT_A_COUNT = (
        "not-a-count",
        "A number of observations is not a whole number, or is 0 where it cannot be.",
    )
    NOT_YES_OR_NO = "not-yes-or-no", "A cell is neither yes nor no."
    NOT_A_TIME = "not-a-time", "A cell is no date or time that can be read."
    NOT_A_PATH = "not-a-path", "A cell does not list the nodes of a path."
    NUMBER_IN_DOUBT = "number-in-doubt", "A number could be read in two ways."
    FIGURE_DOUBTED = (
        "figure-doubted",
        "A figure is used as it stands, but looks like a slip, such as 0.1% for 10%.",
    )
    NEGATIVE_VALUE = "negative-value", "A cost or a standard deviation is below 0."
    ENDS_SWAPPED = "ends-swapped", "A lower end is above its upper end."
    UNIT_UNFIT = "unit-unfit", "A figure has a unit that does not belong there."
    UNITS_MIXED = "units-mixed", "Costs are given in units that cannot be converted."
    UNIT_ASSUMED = "unit-assumed", "No unit is given, so one is assumed."
    UNIT_DOUBTED = "unit-doubted", "The coordinates contradict the unit of the lengths."

    # Names and the network
    NO_ARCS = "no-arcs", "The files hold no network and no log."
    UNKNOWN_NODE = "unknown-node", "The network has no node of this name."
    UNKNOWN_ARC = "unknown-arc", "The network has no arc between these nodes."
    UNKNOWN_NAME = "unknown-name", "No arc or path has this name."
    WRONG_DIRECTION = "wrong-direction", "The arc exists only in the other direction."
    NAME_IN_DOUBT = "name-in-doubt", "A name or a pair of nodes fits more than one thing."
    NAME_MISSPELT = (
        "name-misspelt",
        "A name in Arcs is probably a slip, from which other errors follow.",
    )
    NAMES_ALIKE = "names-alike", "Two places have names so alike that they may be one."
    ID_ROUNDED = "id-rounded", "A long id looks as if Excel had rounded it."
    ARC_WITHOUT_COST = "arc-without-cost", "Nothing is known of what an arc costs."
    FIGURES_TAKEN_AS_CERTAIN = (
        "figures-taken-as-certain",
        "Each arc has one figure, and nothing says how it varies.",
    )
    LINE_IN_PIECES = "line-in-pieces", "A line of a map is empty, or its parts do not meet."
    DIRECTION_ASSUMED = "direction-assumed", "The direction of some arcs is assumed."
    ZERO_IN_MATRIX = "zero-in-matrix", "A 0 in a square table is taken as a cost, or as no arc."
    LINKS_NOT_FOR_CARS = "links-not-for-cars", "Routes may use links that are not for cars."
    FAR_FROM_THE_MAP = "far-from-the-map", "A position lies far from every junction."
    MAP_PARTS_LEFT_OUT = (
        "map-parts-left-out",
        "Deleted streets, old versions or faulty turn rules of a map are not used.",
    )
    SPEED_LIMITS_ONLY = "speed-limits-only", "A map has no log beside it, so times are rough."
    NETWORKS_MIXED = "networks-mixed", "A street map and a list of arcs were opened together."

    # Observations
    PINGS_MATCHED = "pings-matched", "How many GPS pings were used, and why the others were not."
    LEGS_NOT_TIMED = (
        "legs-not-timed",
        "The pings do not show when some drives began or ended, so these are left out.",
    )
    POSITIONS_CONVERTED = (
        "positions-converted",
        "Latitude and longitude were swapped or scaled, so that they fit the map.",
    )
    ROUTE_ASSUMED = "route-assumed", "A journey gives only its ends, so its route is assumed."
    DATES_IN_DOUBT = "dates-in-doubt", "Dates could be day/month or month/day."
    TIMES_IN_UTC = "times-in-utc", "Times are in UTC, and no time zone is set."
    ZONE_ASSUMED = "zone-assumed", "A time zone's abbreviation is unknown, or has two meanings."
    HOUR_REPEATED = "hour-repeated", "A time lies in the hour that comes twice in autumn."
    STOPS_SORTED = "stops-sorted", "The stops of a trip are put in order by their clock times."
    TRIP_CANCELLED = "trip-cancelled", "A row is marked as cancelled or skipped, and is left out."
    WITHOUT_AN_END = "without-an-end", "A row lacks a place or a time at one end, and is left out."
    IMPOSSIBLE_TIME = (
        "impossible-time",
        "A leg ends before it begins, takes no time, or has no speed.",
    )
    TOO_MANY_FAULTY_ROWS = (
        "too-many-faulty-rows",
        "Over 5% of a log's rows are impossible, unless a column is not what it seems.",
    )
    OUTSIDE_RANGE = "outside-range", "An observation lies outside the min and max that Arcs states."
    BOUNDS_NOTHING = "bounds-nothing", "A row holds nothing that could bound a cost."
    COUNTS_DO_NOT_ADD_UP = (
        "counts-do-not-add-up",
        "The counts of one arc cannot all be of the same n observations.",
    )
    ROWS_CONTRADICT = "rows-contradict", "No distribution of costs fits these rows together."
    ROWS_DISAGREE = (
        "rows-disagree",
        "Rows differ by more than chance explains, and the worst is covered.",
    )
    ROWS_COPIED = "rows-copied", "A block of rows was pasted twice."
    DIRECTIONS_DIFFER = (
        "directions-differ",
        "The two directions of a two-way arc cost different amounts.",
    )
    SUSPECT_ROW = "suspect-row", "A figure lies far beyond all others of its arc or path."
    SAMPLES_IN_RUNS = "samples-in-runs", "Samples come in runs of alike values, and count for less."

    # Questions and answers
    WINDOW_EMPTY = "window-empty", "No row is for this window of time."
    BAD_RULE = "bad-rule", "A rule for choosing rows cannot be read."
    RULE_EMPTY = "rule-empty", "No row keeps a rule, or has one of its values."
    ROWS_EXCLUDED = "rows-excluded", "The setting exclude leaves rows out."
    FILTER_IS_ON = "filter-is-on", "A log's sheet has a filter on, or hides rows."
    ROWS_OUTSIDE_WINDOW = (
        "rows-outside-window",
        "Rows that say nothing of this window are left out.",
    )
    HOURS_DIFFER = "hours-differ", "The answer pools hours or periods that differ."
    LATELY_CHANGED = (
        "lately-changed",
        "A leg of the route has lately moved to another level, or keeps rising.",
    )
    LONG_UNOBSERVED = (
        "long-unobserved",
        "A leg of the route was last observed long before the log ends.",
    )
    POOR_RECORD = (
        "poor-record",
        "In this log, such promises were kept clearly less often than they say.",
    )
    FEW_TRIPS = (
        "few-trips",
        "An allowance rests on too few trips for its level, or on trips of other hours.",
    )
    CHAIN_OF_JOURNEYS = (
        "chain-of-journeys",
        "A pair is answered by joining up other rows, which may be whole journeys.",
    )
    NO_PROMISES = "no-promises", "There is no promised time to review."
    PROMISES_READ = "promises-read", "How the promised times were understood."
    JOBS_OR_HISTORY = "jobs-or-history", "A table could list jobs to plan, or past trips."
    JOBS_READ = "jobs-read", "How the columns of a list of jobs were understood."
    DEADLINE_TOO_LOW = "deadline-too-low", "The deadline is below the least possible cost."
    NEEDS_MORE_DATA = "needs-more-data", "The question needs data that the files do not hold."
    UNFIT_QUESTION = "unfit-question", "The question cannot be answered as it was put."
    BAD_LIMIT = "bad-limit", "A limit cannot be read, or Arcs has no such column of numbers."
    LIMIT_UNMET = "limit-unmet", "No route keeps the limits."
    UNKNOWN_SCENARIO = "unknown-scenario", "No row is for a scenario of this name."
    SCENARIO_READ = "scenario-read", "What a scenario adds to the base, or drops of it."
    WHAT_IF_UNFINISHED = (
        "what-if-unfinished",
        "A search for scenarios, a trade-off, a backup or weak links ended without a proof.",
    )
    FIRST_QUERY_ONLY = "first-query-only", "Only the first query is answered."
    PATHS_IGNORED = "paths-ignored", "The polynomial method ignores Paths."
    FEWER_ALTERNATIVES = (
        "fewer-alternatives",
        "The search stopped before all alternatives were found.",
    )
    SOLVER_REPLACED = "solver-replaced", "One solver failed, and the other was used."
    SOLVER_FAILED = "solver-failed", "A solver failed, which says nothing about the data."
    STOPPED = "stopped", "The work was stopped before there was an answer."
    WRONG_USAGE = "wrong-usage", "The command's arguments do not fit."
    NOT_WRITTEN = "not-written", "An output could not be written."
    WRITTEN_WITH_GAPS = "written-with-gaps", "An output was written, but could not show everything."


# The user can settle these by saying which column is which.
DOUBTS_ABOUT_COLUMNS = frozenset(
    [
        Code.TABLE_NOT_RECOGNISED,
        Code.HEADER_NOT_FOUND,
        Code.COLUMN_MISSING,
        Code.COLUMN_IN_DOUBT,
        Code.TOO_MANY_FAULTY_ROWS,
    ]
)
