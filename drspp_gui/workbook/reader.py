"""From files to a problem, with everything that is wrong with them found in one pass."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, InputError, Place
from drspp_gui.model.names import name_key
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Overrides, Settings
from drspp_gui.workbook.cells import Cells
from drspp_gui.workbook.collect import collect
from drspp_gui.workbook.grid import Grid
from drspp_gui.workbook.limits import MOST_ROWS
from drspp_gui.workbook.schema import SHEETS, Sheet
from drspp_gui.workbook.sheets.arcs import read_network, report_unranged
from drspp_gui.workbook.sheets.intervals import read_intervals
from drspp_gui.workbook.sheets.lookalikes import warn_of_lookalike_nodes
from drspp_gui.workbook.sheets.nodes import read_coordinates
from drspp_gui.workbook.sheets.paths import checked_against_supports, read_paths
from drspp_gui.workbook.sheets.queries import read_queries
from drspp_gui.workbook.sheets.samples import read_samples
from drspp_gui.workbook.sheets.settings import read_settings
from drspp_gui.workbook.table import Table, find_table, without_totals
from drspp_gui.workbook.units import UnitLedger


@dataclass(frozen=True, eq=False)
class Reading:
    """After errors, `problem` holds the sound rows: fit only for finding contradictions."""

    problem: Problem | None
    findings: tuple[Finding, ...]
    grids: tuple[Grid, ...]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Millions of new cells would set it off again and again, and none is garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_files(paths: Sequence[Path], overrides: Overrides, control: Control) -> Reading:
    log = FindingLog()
    with _without_garbage_collection():
        sheets, inputs, complete = collect(paths, log, control)
        control.step("Checking the cells")
        reading = read_grids(sheets, overrides, log, complete)
    if reading.problem is None:
        return reading
    return replace(reading, problem=replace(reading.problem, inputs=tuple(inputs)))


def read_grids(
    sheets: Sequence[tuple[Sheet, Grid]],
    overrides: Overrides,
    log: FindingLog,
    complete: bool = True,
) -> Reading:
    grids = tuple(grid for _, grid in sheets)
    tables: dict[str, list[Table]] = {sheet.name: [] for sheet in SHEETS}
    for sheet, grid in sheets:
        errors = log.error_count
        if (table := find_table(grid, sheet, log)) is not None and len(table):
            tables[sheet.name].append(table)
        # Without these, every reference to them would be reported as well.
        complete &= table is not None or log.error_count == errors or sheet.name != "Arcs"
    _drop_totals(tables, log)
    try:
        settings = read_settings(tables["Settings"], overrides, log)
    except InputError as error:
        return Reading(None, error.findings, grids)
    for name, found in tables.items():
        if sum(map(len, found)) > MOST_ROWS:
            log.add("error", Place(found[-1].grid.file, name), f"The limit is {MOST_ROWS:,} rows.")
            complete = False
    problem = _problem(tables, settings, log) if complete and tables["Arcs"] else None
    if problem is None and not log.error_count:
        arcs = next((grid for sheet, grid in sheets if sheet.name == "Arcs"), None)
        first = Place(grids[0].file if grids else None)
        place = (
            first if arcs is None else Place(arcs.file, arcs.name, f"A{(arcs.header_row or 1) + 1}")
        )
        advice = "List them on a sheet named Arcs, under from, to, min and max."
        log.add("error", place, f"There are no arcs. {advice}")
    return Reading(problem, log.findings, grids)


def _drop_totals(tables: dict[str, list[Table]], log: FindingLog) -> None:
    def is_a_name(label: str) -> bool:
        return any(
            name_key(label) in map(name_key, set(table.cells[:, index]))
            for table in tables["Arcs"] + tables["Terms"] + tables["Paths"]
            for name, index in table.columns.items()
            if name in ("arc", "from", "to", "name") and table.sheet.name in settled
        )

    settled: list[str] = []
    for name in ("Arcs", "Terms", "Paths", "Intervals", "Samples", "Queries", "Nodes"):
        known = is_a_name if name != "Terms" else lambda label: False
        tables[name] = [without_totals(table, known, log) for table in tables[name]]
        settled.append(name)


def _problem(tables: dict[str, list[Table]], settings: Settings, log: FindingLog) -> Problem | None:
    units = UnitLedger(settings.unit, log)
    cells = {name: [Cells(table, units, log) for table in found] for name, found in tables.items()}
    network = read_network(cells["Arcs"], log)
    if not network.arc_count:
        return None
    warn_of_lookalike_nodes(network, log)
    paths = read_paths(cells["Paths"], cells["Terms"], network, log)
    arc_samples, path_samples = read_samples(cells["Samples"], network, paths)
    paths = checked_against_supports(paths, path_samples.subject, network.as_stated(), log)
    path_samples = path_samples.take(paths.ok[path_samples.subject])
    intervals = read_intervals(cells["Intervals"], network, settings, log)
    queries = read_queries(cells["Queries"], network, log)
    network = replace(network, coordinates=read_coordinates(cells["Nodes"], network))
    settings = replace(settings, unit=units.label)
    problem = Problem(network, intervals, paths.paths, arc_samples, path_samples, queries, settings)
    report_unranged(network, unranged := problem.unranged(), log)
    stated = network.as_stated()
    return problem.without_arcs(unranged | ~(stated.support_min <= stated.support_max))
