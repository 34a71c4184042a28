"""The three kinds of data, and the pages that the window has for each."""

from enum import Enum, auto

from drspp_gui.model.problem import Problem


class Kind(Enum):
    RANGES = auto()  # with counts and averages
    LEGS = auto()  # a log of them, or streets and pings
    JOURNEYS = auto()  # a log of whole ones

    @classmethod
    def of(cls, problem: Problem | None) -> "Kind":
        if problem is None:
            return cls.RANGES
        network = problem.network
        if not network.has_places or not (network.has_roads or problem.queries):
            return cls.JOURNEYS
        has_a_log = problem.sample_count and network.max_inferred.any()
        return cls.LEGS if has_a_log or problem.has_timestamps or network.streets else cls.RANGES


_ROUTE = "Legs", "On time"
_WHAT_IF = (
    *("Scenarios", "Trade-off", "Weak links", "Backup"),
    *("Alternatives", "Bad days", "Compare", "All pairs"),
)
_EVIDENCE = "Why", "Measure next", "Confidence", "Backtest", "Data"

# Each place and its pages, in order. A page is left out where it does not apply, and so is a place
# that has none. The window opens on the first page.
PLACES: dict[Kind, dict[str, tuple[str, ...]]] = {
    Kind.RANGES: {
        "Route": _ROUTE,
        "When to leave": ("By hour",),
        "What if": _WHAT_IF,
        "Review": ("Review",),
        "Plan": ("Plan",),
        "Evidence": _EVIDENCE,
    },
    Kind.LEGS: {
        "Route": _ROUTE,
        "When to leave": ("By hour",),
        "Lanes": ("Review", "Lanes", "Changes"),
        "What if": _WHAT_IF,
        "Plan": ("Plan",),
        "Evidence": _EVIDENCE,
    },
    Kind.JOURNEYS: {
        "Lanes": ("Review", "Lanes"),
        "When to leave": ("By hour",),
        "Changes": ("Changes",),
        "Plan": ("Plan",),
        "Evidence": ("Backtest", "On time", "Data"),
    },
}
