"""The answer to one query."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import at_most
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query, calls_along
from drspp_gui.model.window import Shifts, Window

Status = Literal["optimal", "time_limit", "gap", "cancelled", "unreachable"]
Basis = Literal["stated", "statistical", "estimated"]
Side = Literal["just under", "exactly", "just over"]
FEW_OBSERVATIONS = 10
OPTIMALITY_GAP = 1e-6
NEXT_TO_ZERO = 1e-300  # stands for a cost just over 0
_LONGEST_LINK = 60  # metres
SILENT_TAIL = (
    "The data say nothing about the tail: this figure is just the sum of the legs' max. Samples, "
    "or intervals near the max, would lower it."
)


@dataclass(frozen=True)
class Step:
    """One term of the sum that gives an allowance. The first is the usual cost."""

    name: str
    amount: float


@dataclass(frozen=True)
class SlowHour:
    """The hour of leaving that needs the greatest allowance."""

    when: str
    allowance: float


@dataclass(frozen=True)
class PossibleCost:
    """One cost of a distribution. Beside an interval's end, it lies a hair to that side."""

    cost: float
    probability: float
    side: Side


@dataclass(frozen=True, kw_only=True)
class Leg:
    """One arc of a route, in the direction travelled."""

    source: str
    target: str
    arc: str  # its name, or blank
    support: tuple[float, float]
    mean_range: tuple[float, float]  # by the evidence on this arc alone
    worst_case_mean: float  # in the scenario that is worst for the whole route's average
    worst_case: float  # its share of the route's `worst_case`
    parallel: bool = False  # whether other arcs join the same nodes
    samples: int = 0  # of this arc alone
    inferred: bool = False  # whether `support` is our inference
    thin: bool = False  # inferred from few observations, of the arc or of trips over it
    street: str = ""  # its name on a map, or blank
    metres: float | None = None
    distribution: tuple[PossibleCost, ...] = field(default=(), repr=False)  # with `worst_case_mean`
    _index: int = field(repr=False)  # outside the public API; see `arcs_of`


@dataclass(frozen=True, kw_only=True)
class Route(Tabular):
    """A route and what is guaranteed of it. The figures are None if there is no route."""

    nodes: list[str] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list, repr=False)
    worst_case: float | None = None  # of the expected cost, or of the CVaR if one was asked for
    mean_range: tuple[float, float] | None = None
    basis: Basis = "stated"
    usual: float | None = None  # the median trip, where a log gives one
    valid_until: str | None = None  # the last date that an estimate from a log is meant for
    metres: float | None = None  # where all its legs have a length
    streets: list[str] = field(default_factory=list, repr=False)  # their names, in order
    totals: dict[str, float] = field(default_factory=dict)  # of the columns that have a limit
    split_evenly: bool = False  # the data fix `worst_case`, but not each leg's share of it
    _is_on_a_map: bool = field(default=False, repr=False)  # so its nodes mean nothing to a reader

    def _rows(self) -> Iterable[object]:
        return self.legs

    def _caption(self) -> str:
        if self.worst_case is None:
            return "No route."
        return f"{' → '.join(self.nodes)}. Worst case {at_most(self.worst_case)} ({self.basis})."


@dataclass(frozen=True, kw_only=True)
class Result(Route):
    """The best route found between two nodes, and how far it is proven."""

    source: str
    target: str
    status: Status
    method: str
    name: str = ""
    avoid: list[str] = field(default_factory=list)
    via: list[str] = field(default_factory=list)  # in the order in which they are called at
    any_order: bool = field(default=False, repr=False)  # whether that order was ours to choose
    limits: dict[str, float] = field(default_factory=dict, repr=False)
    scenario: str | None = field(default=None, repr=False)  # None for the base
    when: str | None = None
    where: list[str] = field(default_factory=list, repr=False)  # the rules that its rows keep
    leaving: str | None = None  # the hours that the figures are for, given a time to arrive by
    days: int | None = None  # on which its legs were observed; None without timestamps
    observations: int = 0  # of its legs, and of trips over them
    solver: str | None = None
    solver_log: str = field(default="", repr=False, compare=False)  # blank if nothing was searched
    lower_bound: float | None = None  # on every route's `worst_case`; 0 if no better is known
    proven: bool = False  # that no route is better, given all the evidence
    cvar: float | None = None
    confidence: float | None = None  # None when no bound was estimated from data, or none is earned
    unit: str = ""
    alternatives: list[Route] = field(default_factory=list, repr=False)
    assumptions: list[str] = field(default_factory=list, repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)
    _query: Query = field(repr=False)
    _order: tuple[int, ...] = field(default=(), repr=False)
    _options: Options = field(default_factory=Options, repr=False, compare=False)
    _labels: list[str] = field(default_factory=list, repr=False)  # of source, via and target
    _is_for_being_on_time: bool = field(default=False, repr=False)  # rather than on average
    _window: Window | None = field(default=None, repr=False)
    _shifts: Shifts = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.proven and not is_proven(self.worst_case, self.lower_bound):
            raise ValueError("A result is proven only if its lower bound meets its worst case.")


def stopped_by(control: Control) -> Status:
    return "cancelled" if control.cancel.is_set() else "time_limit"


def is_proven(worst_case: float | None, lower_bound: float | None) -> bool:
    if worst_case is None or lower_bound is None:
        return False
    return worst_case - lower_bound <= OPTIMALITY_GAP * abs(worst_case)


# The positions of arcs and nodes may change between releases, so results keep them private.


def arcs_of(route: Route) -> list[int]:
    return [leg._index for leg in route.legs]  # noqa: SLF001


def is_on_a_map(route: Route) -> bool:
    return route._is_on_a_map  # noqa: SLF001


def is_for_being_on_time(result: Result) -> bool:
    return result._is_for_being_on_time  # noqa: SLF001


def stop_labels(result: Result) -> list[str]:
    """The source, the stops and the target, as people know them."""
    return result._labels  # noqa: SLF001


def query_of(result: Result) -> Query:
    return result._query  # noqa: SLF001


def as_ordered(result: Result) -> Query:
    """Its query, with the stops in the order that was chosen."""
    query = query_of(result)
    return query.in_order(result._order) if query.any_order else query  # noqa: SLF001


def options_of(result: Result) -> Options:
    return result._options  # noqa: SLF001


def window_of(result: Result) -> Window | None:
    return result._window  # noqa: SLF001


def shifts_of(result: Result) -> Shifts:
    return result._shifts  # noqa: SLF001


def walk_of(route: Route, network: Network) -> Walk:
    nodes = [network.node(name) for name in route.nodes]
    return Walk(np.array(nodes, np.int64), np.array(arcs_of(route), np.int64))


def subtotals(result: Result) -> list[tuple[str, int, float]]:
    """Each stop after the start, the legs before it, and their share of the worst case."""
    calls = calls_along([result.source, *result.via, result.target], result.nodes)
    totals = [0.0, *itertools.accumulate(leg.worst_case for leg in result.legs)]
    return [(result.nodes[count], count, totals[count]) for count in calls[1:]]


def legs_along(
    walk: Walk,
    network: Network,
    means: tuple[Floats, Floats],
    mean: Floats,
    cost: Floats,
    seen: tuple[Ints, Floats],
    distribution: Callable[[int, float], tuple[PossibleCost, ...]],
) -> list[Leg]:
    """`seen` counts each arc's own samples, and all the observations that bear on it."""
    inferred = network.is_inferred
    metres = (
        np.full(len(walk.arcs), np.nan) if network.metres is None else network.metres[walk.arcs]
    )
    ways = network.match_ends(walk.nodes[:-1], walk.nodes[1:])[1]
    return [
        Leg(
            source=network.nodes[walk.nodes[step]],
            target=network.nodes[walk.nodes[step + 1]],
            arc=network.arc_names[arc],
            support=(float(network.support_min[arc]), float(network.support_max[arc])),
            mean_range=(float(means[0][arc]), float(means[1][arc])),
            worst_case_mean=float(mean[arc]),
            worst_case=float(cost[arc]),
            parallel=bool(ways[step] > 1),
            samples=int(seen[0][arc]),
            inferred=bool(inferred[arc]),
            thin=bool(inferred[arc] and seen[1][arc] < FEW_OBSERVATIONS),
            street=network.street_of(arc),
            metres=float(metres[step]) if metres[step] >= 0 else None,
            distribution=distribution(arc, float(mean[arc])),
            _index=arc,
        )
        for step, arc in enumerate(walk.arcs.tolist())
    ]


def sketch(walk: Walk, network: Network) -> Route:
    """Enough of a route to name it and to draw it. Its legs have no figures."""
    blank = np.broadcast_to(np.nan, network.arc_count)
    unseen = np.broadcast_to(0, network.arc_count)
    return Route(
        nodes=[network.nodes[node] for node in walk.nodes.tolist()],
        legs=legs_along(walk, network, (blank, blank), blank, blank, (unseen, unseen), _no_costs),
        metres=network.metres_along(walk.arcs),
        streets=network.streets_along(walk),
        _is_on_a_map=network.is_known_by_streets,
    )


def _no_costs(arc: int, mean: float) -> tuple[PossibleCost, ...]:
    return ()


def by_street(route: Route) -> list[list[Leg]]:
    """Legs along one street go together. So does a short unnamed link with the street before it."""
    parts: list[list[Leg]] = []
    for street, run in itertools.groupby(route.legs, lambda leg: leg.street):
        legs = list(run)
        is_a_link = not street and sum(leg.metres or 0 for leg in legs) < _LONGEST_LINK
        if parts and (is_a_link or parts[-1][0].street == street):
            parts[-1] += legs
        else:
            parts.append(legs)
    return parts


def unanswered(query: Query, problem: Problem, order: Sequence[int] | None = None) -> Result:
    via = query.via if order is None else tuple(order)
    return Result(
        _query=query,
        _order=via,
        _is_on_a_map=problem.network.is_known_by_streets,
        _labels=list(map(problem.network.node_label, [query.source, *via, query.target])),
        name=query.name,
        source=problem.network.nodes[query.source],
        target=problem.network.nodes[query.target],
        avoid=query.avoided_names(problem.network),
        via=[problem.network.nodes[stop] for stop in via],
        any_order=query.any_order,
        limits={limit.column: limit.most for limit in query.limits},
        scenario=query.scenario.name or None,
        when=query.when.text if query.when else None,
        where=[rule.text for rule in query.where],
        unit=problem.settings.unit,
        status="cancelled",
        method="",
    )


def is_sum_of_maxima(route: Route) -> bool:
    least = sum(leg.support[0] for leg in route.legs)
    greatest = sum(leg.support[1] for leg in route.legs)
    return least < greatest and (route.worst_case or 0) >= greatest * (1 - 1e-9)
