"""The Paths and Terms sheets."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from drspp_gui.inputs.sheets.references import read_arcs
from drspp_gui.inputs.slips.averages import as_a_total, warn_of_averages
from drspp_gui.inputs.slips.restated import warn_of_restated
from drspp_gui.inputs.tables.cells import Cells, distinct
from drspp_gui.inputs.tables.duplicates import repeated_rows
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.text.routes import path_arcs, path_nodes
from drspp_gui.model.arrays import Bools, Floats, Ints, lies_outside, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, TroubleError
from drspp_gui.model.names import did_you_mean, figure, name_key, quoted, span_text
from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.model.observations import PATH_NUMBERS, ObservedPaths, Terms
from drspp_gui.model.origin import Origins

_Listed = dict[str, dict[str | None, list[tuple[int, float]]]]  # by name, and then by file


@dataclass(frozen=True, eq=False)
class PathRows:
    paths: ObservedPaths
    ok: Bools
    shape: Ints  # the same for rows that sum the same arcs


def read_paths(
    sheets: list[Cells],
    term_sheets: list[Cells],
    network: Network,
    periods: Periods,
    log: FindingLog,
    control: Control,
) -> PathRows:
    when = np.concatenate([no_ints(), *(periods.numbers(cells.names("when")) for cells in sheets)])
    listed = _read_terms(term_sheets, sheets, network, log)
    names: list[str] = []
    labels: list[str] = []
    nodes: list[tuple[int, ...]] = []
    sums: list[tuple[tuple[int, float], ...]] = []
    for cells in sheets:
        for name, label, own_nodes, terms in _read_sums(cells, listed, network, control):
            names.append(name)
            labels.append(label)
            nodes.append(own_nodes)
            sums.append(tuple(sorted(terms)))
    numbers = np.hstack([np.empty((len(PATH_NUMBERS), 0)), *map(_read_numbers, sheets)])
    ok = np.concatenate([np.empty(0, bool), *(cells.ok for cells in sheets)])
    origins = Origins.joined([cells.origins for cells in sheets])
    shape = distinct(sums)[1]

    states_a_range = ok & ~np.isnan(numbers[-2:]).all(axis=0)
    identity = np.where(states_a_range, shape, -1 - np.arange(len(ok)))
    repeated_rows([identity, when, *numbers], origins, "It states the same range again.", log)
    for column, values in zip(PATH_NUMBERS[-2:], numbers[-2:], strict=True):
        warn_of_restated((identity, when), column, values, origins, log)
    control.check()
    numbers[:, ~ok] = np.nan
    sound = list(itertools.compress(sums, ok))
    path = np.repeat(np.flatnonzero(ok), np.fromiter(map(len, sound), np.int64))
    arc, weight = np.fromiter(itertools.chain.from_iterable(sound), (float, 2), len(path)).T
    control.check()
    summed = Terms.summed(path, arc.astype(np.int64), weight)
    n, mean, stdev, mean_min, mean_max = numbers
    paths = ObservedPaths(
        tuple(names),
        tuple(labels),
        summed,
        n,
        mean,
        stdev,
        mean_min,
        mean_max,
        origins,
        when,
        tuple(nodes),
    )
    return PathRows(paths, ok, shape)


def _read_terms(
    sheets: list[Cells], path_sheets: list[Cells], network: Network, log: FindingLog
) -> _Listed:
    """A faulty term has the arc -1."""
    listed: _Listed = defaultdict(lambda: defaultdict(list))
    takes_terms: dict[str, bool] = {}
    for cells in path_sheets:
        for name, has_path in zip(cells.raw("name"), cells.given("path"), strict=True):
            takes_terms[name_key(name)] = takes_terms.get(name_key(name), False) or not has_path

    def homeless(name: str) -> str:
        if name_key(name) in takes_terms:
            return f"The Paths row {quoted(name)} has a path already. Clear it to use Terms."
        advice = did_you_mean(name, takes_terms, "Add it there, with a blank path.")
        return f"Paths has no row named {quoted(name)}. {advice}"

    def read(cells: Cells) -> None:
        names = cells.required_names("name")
        arcs = read_arcs(cells, network)
        weights = np.nan_to_num(cells.numbers("weight"), nan=1)
        keys = [name_key(name) for name in names.tolist()]
        unused = np.array([bool(key) and not takes_terms.get(key) for key in keys], bool)
        cells.reject(Code.UNKNOWN_NAME, unused, "name", lambda row: homeless(names[row]))
        ok = cells.ok
        columns = [distinct(keys)[1][ok], arcs[ok], weights[ok]]
        repeated_rows(columns, cells.origins.take(ok), "The arc counts twice in the sum.", log)
        for key, arc, weight in zip(keys, np.where(ok, arcs, -1), weights, strict=True):
            listed[key][cells.table.grid.file].append((int(arc), float(weight)))

    for sheet in sheets:
        read(sheet)
    return listed


def _read_sums(
    cells: Cells, listed: _Listed, network: Network, control: Control
) -> list[tuple[str, str, tuple[int, ...], list[tuple[int, float]]]]:
    """Each row's name, label, nodes, and arcs with their weights."""
    names = cells.names("name").tolist()
    texts = cells.names("path").tolist()
    unreadable = cells.unreadable("path")
    rows = []
    troubles: dict[int, TroubleError] = {}
    for row, (name, text) in enumerate(zip(names, texts, strict=True)):
        control.check()
        label = name
        terms = []
        nodes = []
        if text:
            try:
                nodes = path_nodes(text, network)
                terms = [(arc, 1.0) for arc in path_arcs(nodes, network).tolist()]
                stops = [network.nodes[node] for node in nodes]
                label = name or " → ".join(
                    stops if len(stops) < 7 else [*stops[:3], "…", stops[-1]]
                )
            except UnknownNameError as error:
                troubles[row] = error
        elif name and listed.get(name_key(name)):
            by_file = listed[name_key(name)]
            # Next month's workbook may repeat the terms, which must not double them.
            terms = by_file.get(cells.table.grid.file) or [
                term for in_file in by_file.values() for term in in_file
            ]
            cells.ok[row] &= all(arc >= 0 for arc, _ in terms)
        elif not unreadable[row]:
            advice = "Give a path such as A > B > C, or name this row and list its Terms."
            troubles[row] = TroubleError(Code.CELL_BLANK, advice)
        rows.append((name, label, tuple(nodes), terms))
    cells.reject_each(troubles, "path name")
    return rows


def _read_numbers(cells: Cells) -> Floats:
    n, _, stdev, mean_min, mean_max = numbers = np.array([cells.numbers(c) for c in PATH_NUMBERS])
    observed = cells.given("mean")
    stated = cells.given("mean_min", "mean_max")
    cells.reject(
        Code.CELLS_CONFLICT,
        observed & stated,
        "mean",
        "Give n and mean, or mean_min and mean_max: not both in one row.",
    )
    cells.reject(
        Code.CELL_BLANK,
        observed & ~stated & ~cells.given("n"),
        "n mean",
        "A mean needs n: how many trips it averages. For a known value, use mean_min and mean_max.",
    )
    cells.reject(
        Code.CELL_BLANK,
        ~observed & ~stated & cells.given("n", "stdev"),
        "mean n",
        "Give the trips' mean as well.",
    )
    cells.reject(
        Code.NOT_A_COUNT, observed & (n == 0), "n", "n is 0. Give at least 1, or remove the row."
    )
    cells.reject(
        Code.NEGATIVE_VALUE, stdev < 0, "stdev", "A standard deviation cannot be negative."
    )
    cells.reject(
        Code.ENDS_SWAPPED,
        mean_min > mean_max,
        "mean_min",
        lambda row: (
            f"{figure(mean_min[row])} is above mean_max {figure(mean_max[row])}. Swap them?"
        ),
    )
    ignored = ~observed & stated & cells.given("n", "stdev")
    cells.say(
        "warning", Code.CELL_IGNORED, ignored, "n stdev", "n and stdev are ignored without a mean."
    )
    n[~observed] = stdev[~observed] = np.nan
    return numbers


def checked_against_supports(
    rows: PathRows, sampled: Ints, network: Network, log: FindingLog
) -> PathRows:
    paths = rows.paths
    least, greatest = paths.support(network)
    outside = lies_outside(paths.mean, least, greatest)

    def advice(row: int) -> str:
        total = as_a_total(paths.mean[row], paths.n[row], least[row], greatest[row])
        return total or "Correct the mean, or the arcs."

    log.add_alike(
        "error",
        Code.OUTSIDE_RANGE,
        np.flatnonzero(outside),
        lambda row: paths.origins.place(row, "mean"),
        lambda row: (
            f"Trips cannot average {figure(paths.mean[row])}: by Arcs, each costs "
            f"{span_text(least[row], greatest[row])}. {advice(row)}"
        ),
    )
    blank = np.isnan([paths.mean, paths.mean_min, paths.mean_max]).all(axis=0)
    informative = np.append(rows.shape[~blank], rows.shape[np.flatnonzero(np.bincount(sampled))])
    log.add_alike(
        "warning",
        Code.BOUNDS_NOTHING,
        np.flatnonzero(rows.ok & ~np.isin(rows.shape, informative)),
        lambda row: paths.origins.place(row, "mean", "mean_max"),
        lambda row: "This row has no mean, no range and no samples, so it bounds nothing.",
    )
    ok = rows.ok & ~outside & (least <= greatest)
    warn_of_averages(paths, ok, least, greatest, log)
    return PathRows(paths.blanked(~ok), ok, rows.shape)
