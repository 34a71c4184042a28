"""The workbook format: the one table behind the reader, the templates and the manual."""

from dataclasses import dataclass
from typing import Literal

from drspp_gui.model.options import DEPENDENCES, METHODS, SOLVERS
from drspp_gui.model.settings import Settings

Kind = Literal["name", "text", "cost", "probability", "whole", "number", "flag", "moment", "any"]
NUMERIC: tuple[Kind, ...] = ("cost", "probability", "whole", "number")


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str
    synonyms: str = ""  # without spaces or punctuation, and the likeliest first
    required: bool = False
    in_template: bool = True

    @property
    def spellings(self) -> list[str]:
        return [self.name.replace("_", ""), *self.synonyms.split()]


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    help: str
    columns: tuple[Column, ...]
    synonyms: str = ""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Setting:
    name: str
    help: str
    choices: tuple[str, ...] = ()

    @property
    def default(self) -> object:
        return getattr(Settings(), self.name)


_FROM = "origin start tail source orig src"
_TO = "destination end head target dest dst"
_ARC = "arcname arcid link linkid linkname edge edgeid segment segmentid tmc"
_LOWER = "minimum lower lowerbound lowerlimit lo lowest lb"
_UPPER = "maximum upper upperbound upperlimit hi highest ub"
_N = "samplesize observations nobs numberobservations trips ntrips numbertrips samples"


def _either_order(stems: str, ends: str) -> str:
    pairs = [(stem, end) for stem in stems.split() for end in ends.split()]
    return " ".join(f"{stem}{end} {end}{stem}" for stem, end in pairs)


_MEAN_MIN = _either_order("mean average avg", f"min low {_LOWER}")
_MEAN_MAX = _either_order("mean average avg", f"max high {_UPPER}")

_AN_ARC = (
    Column("arc", "name", "The arc's name in Arcs. Or leave it blank, and give from and to.", _ARC),
    Column("from", "name", "Where the arc starts.", _FROM),
    Column("to", "name", "Where the arc ends.", _TO),
)

_WHEN = Column(
    "when", "text", "The period that this row is for: a name such as AM peak, a window, or always."
)
_LENGTH = "distance dist len km miles metres meters kilometres kilometers"


def _further(name: str, kind: Kind, help: str, synonyms: str = "") -> Column:
    """A column that is read, but left out of the templates."""
    return Column(name, kind, help, synonyms, in_template=False)


_UNIT = _further("unit", "text", "The unit of this row's costs.", "units uom timeunit costunit")


def _moment_headers(words: str) -> str:
    """Start and End alone are places, unless their cells say otherwise."""
    alone = " ".join(word for word in words.split() if word not in ("start", "end"))
    return f"{alone} {_either_order(words, 'time datetime timestamp at date ts zeit')}"


def _end_position(end: str, words: str, axis: str, spellings: str) -> Column:
    return _further(f"{end}_{axis}", "number", "", _either_order(words, spellings))


_END_POSITIONS = tuple(
    _end_position(end, f"{end} {words}", axis, spellings)
    for end, words in (("from", _FROM), ("to", _TO))
    for axis, spellings in (
        ("x", "x"),
        ("y", "y"),
        ("lon", "lon lng long longitude"),
        ("lat", "lat latitude"),
    )
)

# fmt: off
ARCS = Sheet(
    "Arcs",
    "One row for each link of the network, with the range that its cost never leaves. Further "
    "columns of numbers, such as toll, can be given a limit.",
    (
        Column("arc", "name", "A name, needed only to tell parallel arcs apart.",
               f"{_ARC} id name"),
        Column("from", "name", "Where the arc starts.", _FROM, required=True),
        Column("to", "name", "Where the arc ends.", _TO, required=True),
        Column("min", "cost", "The least it can cost: 0 or more. Blank: inferred from its samples.",
               f"{_LOWER} low best bestcase"),
        Column("max", "cost", "The most it can cost. Blank: inferred from its samples.",
               f"{_UPPER} high worst worstcase"),
        Column("two_way", "flag", "yes if it can be travelled in both directions, at one cost.",
               "bothways bidirectional bothdirections undirected 2way istwoway"),
        Column("mean_min", "cost", "If known: over many trips it averages at least this.",
               _MEAN_MIN),
        Column("mean_max", "cost", "If known: over many trips it averages at most this.",
               _MEAN_MAX),
        Column("scenario", "text", "For a what-if, such as Flood: this row then replaces the arc's "
               "own. Blank: the base."),
        Column("closed", "flag", "yes if no route may use it."),
        _further("oneway", "flag", "The opposite of two_way. -1 is one way, against from and to.",
                 "isoneway"),
        _further("directed", "flag", "Like oneway, but blank is one way.", "isdirected"),
        _further("direction", "flag", "Directed or Undirected.", "type dir edgetype"),
        _further("cost", "cost", "One figure, or a range such as 10-15, in place of min and max.",
                 "traveltime time duration freeflowtime fftime fftt ftime vdffftt value weight "
                 "minutes seconds hours range timerange"),
        _further("reverse_cost", "cost", "The figure for the way back. Negative: there is none.",
                 "costreverse backwardcost reversetime"),
        _further("length", "number", "With speed, or a log of speeds. Give the unit in the header.",
                 _LENGTH),
        _further("speed", "number", "With length, in place of cost.",
                 "freespeed freeflowspeed speedkph kmh kph mph speedlimit maxspeed"),
        _further("geometry", "text", "Its shape on the map, as a WKT LINESTRING.",
                 "wkt geom thegeom"),
        _further("street", "text", "The name to show for it, which other arcs may share.",
                 "streetname"),
        _further("from_street", "text", "The name to show for its start, in place of an id.",
                 "startstreet fromstreetname"),
        _further("to_street", "text", "The same for its end.", "endstreet tostreetname"),
        _UNIT,
        *_END_POSITIONS,
    ),
    "arc edges links link features",
)
INTERVALS = Sheet(
    "Intervals",
    "How often an arc's cost falls in an interval: as a probability range, or as a count.",
    (
        *_AN_ARC,
        Column("low", "cost", "The interval's low end. Blank: the arc's min.", f"{_LOWER} min"),
        Column("high", "cost", "The interval's high end. Blank: the arc's max.", f"{_UPPER} max"),
        Column("p_min", "probability", "The probability is at least this. Blank: 0%.",
               _either_order("p prob probability chance", f"min low {_LOWER}")),
        Column("p_max", "probability", "The probability is at most this. Blank: 100%.",
               _either_order("p prob probability chance", f"max high {_UPPER}")),
        Column("p", "probability", "The exact probability, in place of p_min and p_max.",
               "probability prob chance", in_template=False),
        Column("count", "whole",
               "In place of probabilities: how many observations fell in the interval.",
               "counts hits frequency occurrences"),
        Column("n", "whole", "How many observations there were in all.", f"{_N} outof total"),
        _WHEN,
        _further("scenario", "text", "Its rows replace the arc's intervals. Blank: the base."),
        _UNIT,
    ),
    "interval",
)
PATHS = Sheet(
    "Paths",
    "What whole trips cost on average: as observed, or as a known range.",
    (
        Column("name", "name", "A name, needed if Terms or Samples refer to it.", "pathname id"),
        Column("path", "text", "The nodes in order: Depot > North gate > Port.", "route nodes"),
        Column("n", "whole", "How many trips were observed.", f"{_N} count"),
        Column("mean", "cost", "What one of them cost on average, from start to end.",
               "average avg meantotal averagetotal"),
        Column("stdev", "cost", "Their standard deviation, if known. It can tighten the bound.",
               "standarddeviation sd std stddev"),
        Column("mean_min", "cost", "In place of n and mean: the expected total is at least this.",
               _MEAN_MIN),
        Column("mean_max", "cost", "In place of n and mean: the expected total is at most this.",
               _MEAN_MAX),
        _WHEN,
        _further("scenario", "text", "The only scenario that this row holds in. Blank: the base."),
        _UNIT,
    ),
    "path",
)
TERMS = Sheet(
    "Terms",
    "The arcs that a Paths row sums, when its path is blank.",
    (
        Column("name", "name", "The name of the Paths row.", "pathname path", required=True),
        *_AN_ARC,
        Column("weight", "number",
               "What the arc's cost is multiplied by; it may be negative. Blank: 1.",
               "coefficient coef factor multiplier"),
    ),
    "term",
)
SAMPLES = Sheet(
    "Samples",
    "Raw observations, or a log: one a row, or with no value column, one a column.",
    (
        *_AN_ARC,
        Column("name", "name", "In place of an arc: the name of a Paths row.", "pathname"),
        Column("value", "cost", "One observed cost. Blank: a gap.",
               "cost duration traveltime journeytime triptime transittime drivetime drivingtime "
               "elapsed elapsedtime timetaken runtime runningtime dauer fahrzeit reisezeit "
               "duree duracion durata duur reistijd rejsetid restid"),
        Column("timestamp", "moment",
               "When the leg or trip began. Without it, list the oldest first.",
               "datetime dateandtime ts unixtime epoch measuredat recordedat zeitstempel "
               "zeitpunkt horodatage fechahora tidspunkt"),
        _WHEN,
        _further("path", "text", "In place of an arc: a whole trip's nodes, A > B > C.", "route"),
        _further("date", "moment", "The day, where the other columns hold only clock times.",
                 "servicedate tripdate datum fecha data dato jour"),
        _further("clock", "moment", "The time of day, beside a date.",
                 "timeofday uhrzeit heure hora ora klokkeslat"),
        _further("departure", "moment", "With arrival, in place of value.",
                 _moment_headers("departure depart departed dep start started begin pickup "
                                 "out left abfahrt salida partenza vertrek")),
        _further("arrival", "moment", "When the leg ended, or the stop was reached.",
                 _moment_headers("arrival arrive arrived arr end ended finish finished dropoff "
                                 "ankunft arrivee llegada arrivo aankomst")),
        _further("speed", "number",
                 "With a length, in place of value. Give the unit in the header.",
                 "avgspeed averagespeed meanspeed velocity kmh kph mph geschwindigkeit vitesse "
                 "velocidad"),
        _further("length", "number", "The leg's length, unless Arcs has it.", _LENGTH),
        _further("trip", "name", "The same throughout one journey. Successive stops make a leg.",
                 "tripid tripno tripnumber journey journeyid run runid tour tourid fahrt"),
        _further("node", "name", "In a log of stops: the place.",
                 "stop stopid stopname station location place checkpoint site haltestelle"),
        _further("sequence", "number", "In a log of stops: their order within the trip.",
                 "stopsequence seq stopseq stoporder"),
        _further("passing", "moment", "In a log of stops: filled where the trip only passes."),
        _further("lat", "number", "In a GPS log: the latitude, or both degrees in one cell."),
        _further("lon", "number", "In a GPS log: its longitude."),
        _further("vehicle", "name", "In a GPS log: whose ping it is, with or without trip."),
        _further("from_lon", "number", "The start's longitude, where from holds its latitude."),
        _further("to_lon", "number", "The same for the end."),
        _further("status", "text", "Rows that say cancelled, skipped or the like are left out."),
        _further("arrival_date", "moment", "The day of the arrival, if it has its own column."),
        _further("planned", "cost", "How long the trip was planned or promised to take."),
        _further("planned_departure", "moment", "When it was to leave."),
        _further("planned_arrival", "moment", "When it was to arrive."),
        _further("planned_departure_date", "moment", "Its day, if that has its own column."),
        _further("planned_arrival_date", "moment", "The same for the arrival."),
        _further("group", "text", "What the window first splits lanes by, such as a carrier."),
        _further("zone", "text", "The time zone of the row's times, such as America/Chicago."),
        _further("arrival_zone", "text", "The arrival's time zone, if it may be another."),
        *(_further(part, "whole", "Part of a date or a time that is spread over columns.")
          for part in ("year", "month", "day", "hour", "minute")),
        _UNIT,
    ),
    "sample",
)

QUERIES = Sheet(
    "Queries",
    "The routes to find.",
    (
        Column("name", "name", "A name for the report.", "query queryname id"),
        Column("source", "name", "Where the route starts.", f"from {_FROM}", required=True),
        Column("target", "name", "Where the route ends.", f"to {_TO}", required=True),
        Column("avoid", "text",
               "Nodes and arcs to keep off, with commas between: Tunnel, Depot > Market.",
               "exclude without closed"),
        Column("when", "text", "The window: Mon-Fri 07:00-09:00, or the name of a period."),
        Column("via", "text", "Stops to call at, in order: Market, Stadium."),
        Column("arrive_by", "text",
               "The time to be there, such as 09:00. The window then gives only the days."),
        Column("where", "text", "The rows of the log that it is about: Carrier=Alder."),
        _further("limits", "text", "The most that columns of Arcs may add up to: toll=150; km=400.",
                 "limit"),
        _further("scenario", "text", "The scenario that it is about. Blank: the base."),
        _further("any_order", "flag", "yes to call at the stops in the best order."),
    ),
    "query",
)
NODES = Sheet(
    "Nodes",
    "Where each node is. Beside a street map or GPS pings: the places that you go to.",
    (
        Column("node", "name", "The node's name in Arcs, or a name of your own.",
               "name id nodeid place site customer depot location stop", required=True),
        Column("x", "number", "Its position from left to right.", "easting xcoord xcoordinate"),
        Column("y", "number", "Its position from bottom to top.", "northing ycoord ycoordinate"),
        Column("lon", "number", "Longitude, in place of x.", "longitude lng long", False, False),
        Column("lat", "number", "Latitude, in place of y.", "latitude", False, False),
        _further("through", "flag", "no for a zone: routes may start and end here, but not pass."),
    ),
    "node",
)
SETTINGS = Sheet(
    "Settings",
    "Choices that apply to the whole workbook.",
    (
        Column("setting", "name", "The setting's name.", "name key parameter option", True),
        Column("value", "any", "Its value. Blank: the default.", required=True),
    ),
    "setting",
)
PROMISES = Sheet(
    "Promises",
    "The time that is promised on each lane. A further column is one of the log, such as carrier.",
    (
        Column("from", "name", "Where the lane starts.", _FROM),
        Column("to", "name", "Where it ends.", _TO),
        Column("name", "name", "In place of from and to: the lane's name.",
               f"lane route path arc {_ARC}"),
        Column("planned", "cost", "How long a trip is promised to take.",
               "promise sla target "
               + _either_order("planned promised scheduled agreed contracted sla target",
                               "time duration transit transittime traveltime runningtime leadtime")
               + " promised scheduled transittime transit leadtime "
               "traveltime runningtime duration time days hours minutes"),
        Column("when", "text", "The window that it is for. Blank: any time."),
        Column("where", "text", "Rules for the trips that it is for: Tonnes>=9."),
        Column("since", "moment", "The first date of the trips that it is for.",
               "validfrom effectivefrom effectivedate"),
    ),
)
HOLIDAYS = Sheet(
    "Holidays",
    "Your own days off, beside the public ones of the setting holidays.",
    (Column("date", "moment", "A day on which nobody works.", "dates day holidaydate datum"),),
)
# fmt: on
DATE_PARTS = ("year", "month", "day")
CLOCK_PARTS = ("hour", "minute")
# Roles in a log that a header alone does not give.
TOLD_BY_CELLS: tuple[str, ...] = (
    "status",
    "arrival_date",
    "zone",
    "arrival_zone",
    *DATE_PARTS,
    *CLOCK_PARTS,
)
PLANNED_MOMENTS = ("planned_departure", "planned_arrival")
PLANNED_ROLES = ("planned", *PLANNED_MOMENTS, *(f"{role}_date" for role in PLANNED_MOMENTS))
TOLD_BY_CELLS += ("lat", "lon", "vehicle", "from_lon", "to_lon", "group", "passing", *PLANNED_ROLES)
SHEETS = (ARCS, INTERVALS, PATHS, TERMS, SAMPLES, QUERIES, NODES, SETTINGS)
SIDE_SHEETS = (PROMISES, HOLIDAYS)  # which only some questions need
GUIDE = "DRSPP guide"  # the templates' instructions, passed over in silence

_LATER_COLUMNS = {"when": 2, "via": 2, "timestamp": 2, "arrive_by": 3, "where": 4}
_LATER_COLUMNS |= dict.fromkeys(("scenario", "closed", "limits", "any_order"), 4)


def first_format_of(sheet: Sheet, column: str) -> int:
    if sheet is ARCS and column in ("mean_min", "mean_max"):
        return 4
    return _LATER_COLUMNS.get(column, 1)


KNOWN_SETTINGS = (
    Setting("format_version", "The version of the workbook format. Leave it as it is."),
    Setting("confidence", "The probability that all bounds estimated from data hold together."),
    Setting(
        "dependence",
        "For allowances from ranges and intervals. any: the legs may all go badly on the same "
        "trip. independent: one bad leg says nothing about the others, so less is needed.",
        DEPENDENCES,
    ),
    Setting(
        "method",
        "polynomial is instant, and ignores Paths. mip uses Paths, and always runs the solver. "
        "auto gives the answer of mip by the quickest way.",
        tuple(METHODS),
    ),
    Setting("solver", "The solver of the MIP method. Both give the same optimum.", tuple(SOLVERS)),
    Setting("time_limit", "The seconds that one query's search may take. Blank: no limit."),
    Setting(
        "gap",
        "A search may stop once no route can be better by more than this share, such as 1%. Its "
        "route is then not proven best.",
    ),
    Setting(
        "bounds",
        "How observations become bounds. hoeffding is the paper's rule, and its results are "
        "fixed. tight gives narrower bounds, and may improve in later releases.",
        ("tight", "hoeffding"),
    ),
    Setting(
        "shared_endpoint",
        "Where intervals touch (0–50, 50–70), a cost of exactly 50 counts in the upper one, as "
        "in a histogram, or in both.",
        ("one", "both"),
    ),
    Setting(
        "sample_order",
        "time: runs of alike samples count for less under tight bounds. independent: the order "
        "of the samples means nothing.",
        ("time", "independent"),
    ),
    Setting(
        "unit",
        "A label for costs, such as min or EUR. Time cells are read in this unit. Under working "
        "days, a trip's weekends and holidays do not count.",
    ),
    Setting("when", "The window of queries that have none, such as Mon-Fri 07:00-09:00."),
    Setting("where", "The rows of a log that questions are about: Carrier=Alder; Tonnes>=9."),
    Setting(
        "exclude",
        "Rows of a log that count for nothing, by dates and rules: 2026-06-01..2026-06-07; "
        "Carrier=Test.",
    ),
    Setting("holidays", "Whose public holidays count, as a code such as DE or US-CA."),
    Setting(
        "timezone",
        (
            "The clock that windows refer to, such as Europe/Copenhagen. Timestamps with an "
            "offset, and Unix times, are converted to it. Blank: the clock as written."
        ),
    ),
    Setting(
        "date_order",
        "How to read 03/04/2026. auto settles it from the whole column, and otherwise asks.",
        ("auto", "dmy", "mdy"),
    ),
    Setting("spread", "An arc with a single figure costs from that figure to this many times it."),
    Setting(
        "encoding",
        "The code page of text files that are not Unicode, such as cp1250. Give it with --set. "
        "Blank: told from the names.",
    ),
    Setting(
        "horizon", "For how many days after a dated log's end its estimates are meant to hold."
    ),
    Setting(
        "suspect_rows",
        "What to do with a lone figure far beyond all others of its arc, such as a logger's 9999.",
        ("set_aside", "keep"),
    ),
    Setting(
        "bad_rows",
        "What to do if over 5% of a log's rows are impossible. skip goes on without them, and "
        "still counts and names them.",
        ("refuse", "skip"),
    ),
    Setting(
        "routing",
        "direct: each row of a log is a whole journey, and a pair with rows is answered from them. "
        "chain: rows are legs that a route may join up. auto tells them apart.",
        ("auto", "direct", "chain"),
    ),
    Setting(
        "travel_mode",
        "Which streets of a map may be used, and which way.",
        ("car", "bicycle", "foot"),
    ),
    Setting("radius", "A GPS ping within this many metres of a place in Nodes is a visit to it."),
)
