"""A scenario's rows of Arcs, Intervals and Paths."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.networks.arc_columns import read_arc_column
from drspp_gui.inputs.networks.arc_costs import read_costs, read_means
from drspp_gui.inputs.networks.arcs import read_network
from drspp_gui.inputs.networks.lengths import read_lengths
from drspp_gui.inputs.sheets.intervals import read_intervals
from drspp_gui.inputs.sheets.paths import checked_against_supports, read_paths
from drspp_gui.inputs.sheets.references import read_arcs
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.duplicates import first_alike
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Severity
from drspp_gui.model.names import did_you_mean, figure, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.scenarios import ArcChanges, ScenarioRows
from drspp_gui.model.settings import Settings

Sheets = Mapping[str, list[Cells]]


def with_new_arcs(
    network: Network, base: Sheets, scenarios: Iterable[Sheets], log: FindingLog
) -> Network:
    """They come last and are absent from the base, so that all scenarios number arcs alike."""
    known: set[tuple[str, ...]] = set()
    adding = []
    for cells in (cells for sheets in scenarios for cells in sheets["Arcs"]):
        is_new = _is_new_arc(cells, network, known)
        if is_new.any():
            adding.append(Cells(cells.table.only(is_new), cells.units, log))
    if not adding:
        return network
    whole = read_network([*base["Arcs"], *adding], base["Nodes"], log)
    for node in range(len(network.nodes), len(whole.nodes)):
        name = whole.nodes[node]
        advice = did_you_mean(name, network.nodes, "")
        message = f"The base has no node {quoted(name)}, so this scenario adds it. {advice}".strip()
        severity: Severity = "warning" if advice else "info"
        log.add(severity, Code.SCENARIO_READ, whole.first_mention(node), message)
    absent = frozenset(range(network.arc_count, whole.arc_count))
    whole = whole.with_zero_costs(np.arange(whole.arc_count) >= network.arc_count)
    return replace(whole, closed=absent, absent=absent)


def _is_new_arc(cells: Cells, network: Network, known: set[tuple[str, ...]]) -> Bools:
    """Only the first row that gives an arc is new. `known` gains those."""
    is_new = cells.given("from") & cells.given("to") & ~cells.flags("closed")
    columns = (cells.names(column).tolist() for column in ("arc", "from", "to"))
    for row, names in enumerate(zip(*columns, strict=True)):
        name, *ends = map(name_key, names)
        tail, head = map(network.node_by_key.get, ends)
        is_joined = min(tail, head) >= 0 and bool(network.arcs_between(tail, head))
        key = (name,) if name else tuple(ends)
        is_new[row] &= key not in known and not (name in network.arc_by_key if name else is_joined)
        if is_new[row]:
            known.add(key)
    return is_new


def read_scenario(
    name: str, sheets: Sheets, base: Network, settings: Settings, periods: Periods, log: FindingLog
) -> ScenarioRows:
    parts = [_changes(cells, base, settings) for cells in sheets["Arcs"]]
    changes = ArcChanges.joined(parts)
    figures = {
        column.title: np.concatenate(
            [no_floats(), *(_figures(cells, column.title) for cells in sheets["Arcs"])]
        )
        for column in base.columns
        if column.role not in ("min", "max")
    }
    is_sound = np.concatenate([no_bools(), *(cells.ok for cells in sheets["Arcs"])])
    is_sound &= _is_first_for_its_arc(changes, list(figures.values()), log)
    figures = {title: own[is_sound] for title, own in figures.items()}
    rows = ScenarioRows(name, changes.take(is_sound), figures)
    network = rows.network_from(base)
    intervals = read_intervals(sheets["Intervals"], network, settings, periods, log)
    log.add_alike(
        "error",
        Code.ARC_WITHOUT_COST,
        np.flatnonzero(network.is_inferred[intervals.arc]),
        intervals.origins.place,
        lambda row: (
            f"In {quoted(name)} this arc's samples no longer count, and its range came from them. "
            "Give it a min and a max, in a row of Arcs for this scenario."
        ),
    )
    paths = read_paths(sheets["Paths"], sheets["Terms"], network, periods, log, Control())
    paths = checked_against_supports(paths, no_ints(), network.as_stated(), log)
    return replace(rows, intervals=intervals, paths=paths.paths)


def _changes(cells: Cells, base: Network, settings: Settings) -> ArcChanges:
    arcs = _arcs_meant(cells, base)
    is_closed = cells.flags("closed")
    least, greatest, single, _ = read_costs(cells, read_lengths(cells, [])[1])
    is_single = np.isnan(least) & np.isnan(greatest)
    least = np.where(is_single, single, least)
    greatest = np.where(is_single, single * (settings.spread or 1), greatest)
    has_range = ~np.isnan(least) | ~np.isnan(greatest) | cells.given("mean_min", "mean_max")
    is_costless = np.isin(arcs, list(base.closed))
    has_range = (has_range | is_costless) & ~is_closed & cells.ok
    stated = base.as_stated()
    least = np.where(np.isnan(least), stated.support_min[arcs], least)
    base_max = np.where(is_costless, np.inf, stated.support_max[arcs])
    greatest = np.where(np.isnan(greatest), base_max, greatest)
    cells.reject(
        Code.CELL_BLANK,
        has_range & np.isinf(greatest),
        "max cost",
        "The base states no max for this arc. Give the most that it can cost in this scenario.",
    )
    cells.reject(
        Code.ENDS_SWAPPED,
        has_range & (least > greatest),
        "min max",
        lambda row: (
            f"With the blank end taken from the base, min {figure(least[row])} is above max "
            f"{figure(greatest[row])}. Give both."
        ),
    )
    means = read_means(cells, least, greatest)
    least[~has_range] = greatest[~has_range] = np.nan
    return ArcChanges(arcs, is_closed, least, greatest, means, cells.origins)


def _arcs_meant(cells: Cells, base: Network) -> Ints:
    """A row's ends mean an arc of the base, or else the one that a scenario adds between them."""
    arcs = read_arcs(cells, replace(base, absent=_beside_others(base)))
    is_two_way = cells.flags("two_way")
    cells.reject(
        Code.CELLS_CONFLICT,
        (arcs >= 0) & cells.given("two_way") & (is_two_way != base.two_way[arcs]),
        "two_way",
        lambda row: (
            f"This row is about {base.arc_label(arcs[row])}, and a scenario cannot change its "
            "direction. Leave this blank, with a row for each arc that changes."
        ),
    )
    return arcs


def _beside_others(base: Network) -> frozenset[int]:
    return frozenset(
        arc for arc in base.absent if base.arcs_between(base.tail[arc], base.head[arc])
    )


def _figures(cells: Cells, title: str) -> Floats:
    column = read_arc_column(cells, title)
    cells.log.add_troubles(
        "error", np.flatnonzero(column.faults), column.origins.place, column.faults.__getitem__
    )
    return column.values


def _is_first_for_its_arc(changes: ArcChanges, figures: list[Floats], log: FindingLog) -> Bools:
    """Both directions of a two-way arc may well be listed, if they say the same."""
    rows = np.arange(len(changes.arc))
    if not len(rows):
        return no_bools()
    first = first_alike([changes.arc])
    cells = [changes.arc, changes.is_closed, changes.least, changes.greatest, *changes.means.T]
    log.add_alike(
        "error",
        Code.LISTED_AGAIN,
        np.flatnonzero((first_alike([*cells, *figures]) != first) & (changes.arc >= 0)),
        changes.origins.place,
        lambda row: (
            f"{changes.origins.place(first[row]).address} already changes this arc in the same "
            "scenario. Keep one of the two rows."
        ),
    )
    is_first: Bools = first == rows
    return is_first
