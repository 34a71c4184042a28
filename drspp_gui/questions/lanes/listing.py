"""The lanes of one window's rows: what happened on each, and what to plan on."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from drspp_gui.histories.differences import Trips, nearest_rank, trend
from drspp_gui.histories.selection import Group
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.street_names import block_name
from drspp_gui.questions.lanes.answer import Lane
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.federal import federal_ratios

_SHORTEST_BLOCK = 50  # metres; the times of shorter ones are mostly noise
_LANES_AT_ONCE = 100
_ROWS_AT_ONCE = 25_000


class Travelled(NamedTuple):
    """The rows of one lane."""

    name: str
    walk: Walk | None  # None for a path that is a sum of terms
    samples: Samples  # of all lanes
    rows: Ints
    key: tuple[int, bool]  # its arc, or the number of arcs plus its path; and whether backwards

    @property
    def time(self) -> Floats:
        """NaN without a date."""
        return np.where(self.samples.is_dated[self.rows], self.samples.time[self.rows], np.nan)

    @property
    def cost(self) -> Floats:
        return self.samples.value[self.rows]

    def named(self, network: Network, group: Group = ()) -> LaneName:
        stops = tuple(self.walk.nodes.tolist()) if self.walk else ()
        has_ends = network.has_places and bool(stops)
        is_a_block = len(stops) == 2 and network.is_known_by_streets
        return LaneName(
            name=self.name,
            source=network.nodes[stops[0]] if has_ends else None,
            target=network.nodes[stops[-1]] if has_ends else None,
            group=dict(group),
            _stops=stops,
            _label=block_name(network, self.walk) if is_a_block and self.walk else self.name,
        )

    def with_open_trips(self, problem: Problem) -> Samples:
        """Its own rows, and then those of the problem that have not arrived."""
        subject, is_backwards = self.key
        still_open = problem.open_trips.take(problem.open_trips.rows_of(subject))
        still_open = still_open.take((still_open.direction < 0) == is_backwards)
        arrived = self.samples.take(self.rows)
        return Samples.joined([arrived, still_open]) if len(still_open.value) else arrived


def travelled(problem: Problem) -> Iterator[Travelled]:
    """Each direction of a two-way arc is a lane of its own."""
    network = problem.network
    samples = problem.arc_samples
    is_lane = samples.counts(network.arc_count) > 0
    if network.streets and network.metres is not None:
        is_lane &= network.metres >= _SHORTEST_BLOCK
    for arc in np.flatnonzero(is_lane).tolist():
        rows = samples.rows_of(arc)
        ends = np.array([network.tail[arc], network.head[arc]])
        is_backwards = (samples.direction[rows] < 0) & (ends[0] != ends[1])
        for way, nodes in ((False, ends), (True, ends[::-1])):
            is_own = is_backwards == way
            if is_own.any():
                walk = Walk(nodes, np.array([arc]))
                yield Travelled(_name(network, walk), walk, samples, rows[is_own], (arc, way))
    paths = problem.paths
    trips = problem.path_samples
    for path in np.flatnonzero(trips.counts(len(paths))).tolist():
        nodes = np.array(paths.nodes[path], np.int64)
        along = Walk(nodes, network.match_ends(nodes[:-1], nodes[1:])[0]) if len(nodes) else None
        key = network.arc_count + path, False
        yield Travelled(paths.labels[path], along, trips, trips.rows_of(path), key)


def in_batches(lanes: Iterable[Travelled]) -> Iterator[list[Travelled]]:
    """As many as can have their promises made at once."""
    batch: list[Travelled] = []
    rows = 0
    for lane in lanes:
        batch.append(lane)
        rows += len(lane.rows)
        if len(batch) == _LANES_AT_ONCE or rows > _ROWS_AT_ONCE:
            yield batch
            batch = []
            rows = 0
    if batch:
        yield batch


def _name(network: Network, walk: Walk) -> str:
    arc = int(walk.arcs[0])
    own = network.arc_names[arc]
    if network.streets:
        own = network.street_of(arc) or own
    ends = " → ".join(network.nodes[node] for node in walk.nodes.tolist())
    if not network.has_places:
        return own
    return f"{own} ({ends})" if own else ends


def described(lane: Travelled, problem: Problem, last_day: float | None) -> Lane:
    trips = Trips.of(lane.cost, lane.time)
    in_order = trips.cost
    usual, p80, p90, p95 = (nearest_rank(in_order, percent) for percent in (50, 80, 90, 95))
    return Lane(
        **vars(lane.named(problem.network)),
        trips=len(in_order),
        days=len(trips.dates) or None,
        mean=float(in_order.mean()),
        usual=usual,
        p80=p80,
        p90=p90,
        p95=p95,
        lottr=p80 / usual if usual > 0 else None,
        tttr=p95 / usual if usual > 0 else None,
        federal=federal_ratios(lane.samples, lane.rows, problem),
        trend=None if last_day is None else trend(trips, last_day),
        _trips=trips,
    )
