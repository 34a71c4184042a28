"""Journeys that give only their ends. Each is taken to have followed its likeliest route.

That is the paper's observation of a path. A street map has far too many arcs for the MIP, so there
each journey's time is shared among its streets instead.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.limits import check_log_size
from drspp_gui.inputs.logs.rows import Context, Observations
from drspp_gui.inputs.sheets.paths import PathRows
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.model.arrays import Bools, Floats, Ints, spans, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import counted, quoted
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import PATH_NUMBERS, ObservedPaths, Samples, Terms
from drspp_gui.model.origin import Origins
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import ALWAYS
from drspp_gui.streets.likeliest import likeliest_walks

_SHARE_OF_JOURNEYS = 0.25  # fewer rows between unjoined places are more likely slips
_ROUNDS = 12
_IMAGINED_JOURNEYS = 2  # over each street, at the pace that is usual against its figure


def assumed_routes(
    log: Observations, is_trip: Bools, network: Network, context: Context
) -> dict[int, Walk]:
    """For each of the log's subjects that is such a journey."""
    routing = context.settings.routing
    cells = log.subjects
    if context.network is None or routing == "chain" or not (cells.has("from") and cells.has("to")):
        return {}
    quiet = Cells(cells.table, cells.units, FindingLog())
    tail, head = (quiet.names(end).look_up(network.node_by_key) for end in ("from", "to"))
    is_pair = (tail >= 0) & (head >= 0) & (tail != head) & ~is_trip & ~cells.given("arc")
    is_apart = is_pair & (network.match_ends(tail, head)[1] == 0)
    if not is_apart.any():
        return {}
    rows = np.bincount(log.subject, minlength=len(cells))
    is_unjoined = is_apart & (network.match_ends(head, tail)[1] == 0)
    is_plain = log.are_journeys or network.streets or routing == "direct"
    if not is_plain and rows[is_unjoined].sum() < _SHARE_OF_JOURNEYS * rows.sum():
        return {}
    subjects = np.flatnonzero(is_apart)
    found = likeliest_walks(network, tail[subjects], head[subjects], context.control)
    walks = {int(each): walk for each, walk in zip(subjects, found, strict=True) if walk}
    if walks:
        first, walk = next(iter(walks.items()))
        count = counted(int(rows[list(walks)].sum()), "journey")
        example = quoted(" → ".join(network.nodes[node] for node in walk.nodes.tolist()))
        route = "the quickest" if network.streets else f"the cheapest, here {example}"
        message = (
            f"Only the ends are known of {count}, so the route is assumed: {route}. If drivers "
            "went another way, their times are put on the wrong arcs."
        )
        cells.log.add("warning", Code.ROUTE_ASSUMED, cells.origins.place(first, "from"), message)
    return walks


def with_paths_for(
    walks: Sequence[Walk], origins: Origins, rows: PathRows, network: Network
) -> PathRows:
    """A further row of Paths for each walk."""
    paths = rows.paths
    count = len(walks)
    arcs = np.concatenate([walk.arcs for walk in walks])
    path = np.repeat(np.arange(count), [len(walk.arcs) for walk in walks]) + len(paths)
    ends = ([network.nodes[node] for node in walk.nodes[[0, -1]]] for walk in walks)
    blanks = {name: np.append(getattr(paths, name), [np.nan] * count) for name in PATH_NUMBERS}
    longer = ObservedPaths(
        names=paths.names + ("",) * count,
        labels=paths.labels + tuple(f"{start} → {end} (route assumed)" for start, end in ends),
        terms=Terms.joined([paths.terms, Terms.summed(path, arcs, np.ones(len(arcs)))]),
        origins=Origins.joined([paths.origins, origins]),
        when=np.append(paths.when, [ALWAYS] * count),
        nodes=paths.nodes + tuple(tuple(walk.nodes.tolist()) for walk in walks),
        **blanks,
    )
    shapes = np.append(rows.shape, len(paths) + np.arange(count))
    return PathRows(longer, np.append(rows.ok, [True] * count), shapes)


def shared_among_streets(
    journeys: Samples, walks: Sequence[Walk], network: Network, unit: str
) -> Samples:
    """A journey's `subject` is its place among the walks."""
    assert network.figure is not None
    journeys = journeys.take(~np.isnan(journeys.value))
    arcs = np.concatenate([walk.arcs for walk in walks])
    tails = np.concatenate([walk.nodes[:-1] for walk in walks])
    sizes = np.array([len(walk.arcs) for walk in walks])
    share = _shares(journeys, arcs, sizes, network.figure)
    starts = np.cumsum(sizes) - sizes
    behind = np.cumsum(share) - share - np.repeat(np.arange(len(walks)), sizes)
    check_log_size(sizes[journeys.subject].sum())
    journey, step = spans(starts[journeys.subject], sizes[journeys.subject])
    legs = journeys.take(journey)
    return replace(
        legs,
        subject=arcs[step].astype(np.int32),
        value=legs.value * share[step],
        direction=np.where(network.tail[arcs] == tails, 1, -1).astype(np.int8)[step],
        time=legs.time + legs.value * behind[step] * seconds_in(unit),
        trip=journey,
    )


def _shares(journeys: Samples, arcs: Ints, sizes: Ints, figure: Floats) -> Floats:
    """Each street's part of its walk. One that slow journeys have in common gets more."""
    walk = np.repeat(np.arange(len(sizes)), sizes)
    used, street = np.unique(arcs, return_inverse=True)
    count = journeys.counts(len(sizes)).astype(float)[walk]
    total = total_by(journeys.subject, journeys.value, len(sizes))[walk]
    usual = figure[used] * journeys.value.sum() / (count @ figure[arcs]) + 1e-12
    cost = usual
    for _ in range(_ROUNDS):
        share: Floats = cost[street] / total_by(walk, cost[street])[walk]
        seen = total_by(street, share * total) + _IMAGINED_JOURNEYS * usual
        cost = seen / (total_by(street, count) + _IMAGINED_JOURNEYS)
    return share
