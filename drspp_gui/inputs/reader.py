"""From files to a problem, with everything that is wrong with them found in one pass."""

import itertools
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace

from drspp_gui.inputs.assembly import Material, problem_from
from drspp_gui.inputs.causes import with_causes_first
from drspp_gui.inputs.collect import Input, collect
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import MOST_ROWS
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.jobs_or_history import doubts_about_late_tables
from drspp_gui.inputs.logs.fitting_unit import lasts_for_days
from drspp_gui.inputs.logs.named_routes import take_ends_from_names, take_names_for_routes
from drspp_gui.inputs.logs.readings import find_log
from drspp_gui.inputs.networks.matrices import is_matrix, matrix_tables
from drspp_gui.inputs.scenario_tables import take_out_scenarios
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import (
    ARCS,
    HOLIDAYS,
    PROMISES,
    SAMPLES,
    SHEETS,
    Sheet,
    first_format_of,
)
from drspp_gui.inputs.sheets.holidays import read_holidays
from drspp_gui.inputs.sheets.settings import read_settings
from drspp_gui.inputs.tables.find_table import find_table, stated_format, without_totals
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.public_holidays import public_holidays
from drspp_gui.model.arrays import without_garbage_collection
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, InputError, Place, gravest_first
from drspp_gui.model.names import name_key
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Overrides
from drspp_gui.model.units import is_working_days


@dataclass(frozen=True, eq=False)
class Reading:
    """After errors, `problem` holds the sound rows: fit only for finding contradictions."""

    problem: Problem | None
    findings: tuple[Finding, ...]
    grids: tuple[Grid, ...]
    tables: tuple[Table, ...] = ()  # the grids as they were understood


def read_files(
    paths: Sequence[Input], overrides: Overrides, hints: Hints, control: Control
) -> Reading:
    hints = replace(hints, encoding=overrides.get("encoding", ""))
    with without_garbage_collection(), ExitStack() as unpacked:
        found = collect(paths, hints, unpacked, control)
        control.step("Checking the cells")
        reading = read_grids(found.sheets, overrides, found.log, found.complete, control, hints)
    problem = reading.problem and replace(
        reading.problem, inputs=tuple(found.inputs), job_sheets=tuple(found.job_sheets)
    )
    doubts = doubts_about_late_tables(problem, found.sheets, hints) if problem else []
    findings = gravest_first([*reading.findings, *doubts]) if doubts else reading.findings
    return replace(reading, problem=problem, findings=findings, grids=tuple(found.shown))


def read_grids(
    sheets: Sequence[tuple[Sheet, Grid]],
    overrides: Overrides,
    log: FindingLog,
    complete: bool = True,
    control: Control | None = None,
    hints: Hints | None = None,
) -> Reading:
    grids = tuple(grid for _, grid in sheets)
    tables: dict[str, list[Table]] = {sheet.name: [] for sheet in SHEETS}
    maps = [grid for grid in grids if grid.map_file]
    matrices = [grid for sheet, grid in sheets if sheet is ARCS and is_matrix(grid)]
    logs, promises, days_off = (
        [grid for sheet, grid in sheets if sheet is kind] for kind in (SAMPLES, PROMISES, HOLIDAYS)
    )
    read_later = matrices + maps + logs + promises + days_off
    for sheet, grid in (each for each in sheets if each[1] not in read_later):
        errors = log.error_count
        table = find_table(grid, sheet, log)
        if table is not None and len(table):
            tables[sheet.name].append(table)
        # Without these, every reference to them would be reported as well.
        complete &= table is not None or log.error_count == errors or sheet.name != "Arcs"
    try:
        settings = read_settings(tables["Settings"], overrides, log)
    except InputError as error:
        return Reading(None, error.findings, grids)
    tables["Samples"] = list(filter(None, (find_log(grid, settings, log) for grid in logs)))
    _drop_totals(tables, log)
    tables["Arcs"] += matrix_tables(matrices, log)
    for name, found in tables.items():
        if sum(map(len, found)) > MOST_ROWS:
            log.add(
                "error",
                Code.TOO_LARGE,
                Place(found[-1].grid.file, name),
                f"The limit is {MOST_ROWS:,} rows.",
            )
            complete = False
    hints = hints or Hints()
    _ignore_columns_of_later_formats(tables, hints, log)
    understood = tuple(itertools.chain(*tables.values()))
    scenarios = take_out_scenarios(tables, bool(maps), log)
    if maps and tables["Arcs"]:
        message = "This lists arcs, and a street map is open too. Open only one of the two."
        log.add("error", Code.NETWORKS_MIXED, tables["Arcs"][0].place(-1, 0), message)
        complete = False
    problem = None
    if complete and (maps or tables["Arcs"] or tables["Samples"]):
        if not (maps or tables["Arcs"] or tables["Paths"]):
            take_names_for_routes(tables["Samples"])
            take_ends_from_names(tables["Samples"])
        is_open = hints.may_fit_the_unit and not settings.unit and not maps
        if is_open and lasts_for_days(tables, settings):
            settings = replace(settings, unit="days")
        _of_this_format(promises, tables, log, "Only a review reads this sheet")
        if not ("holidays" in overrides or is_working_days(settings.unit)):
            days_off = _of_this_format(days_off, tables, log, "This sheet is ignored")
        holidays = public_holidays(settings.holidays)
        for grid in days_off:
            holidays += read_holidays(grid, settings.date_order, log)
        control = control or Control()
        material = Material(tables, scenarios, maps, promises, holidays, log, control, hints)
        problem = problem_from(material, settings)
    if problem is None and not log.error_count:
        arcs = next((grid for sheet, grid in sheets if sheet.name == "Arcs"), None)
        first = Place(grids[0].file if grids else None)
        place = (
            first if arcs is None else Place(arcs.file, arcs.name, f"A{(arcs.header_row or 1) + 1}")
        )
        advice = (
            "List them on a sheet named Arcs, under from, to, min and max. Or open a log with from "
            "and to."
        )
        advice = "Open the log of trips beside these promises." if promises else advice
        log.add("error", Code.NO_ARCS, place, f"There are no arcs. {advice}")
    if log.error_count and logs:
        _suggest_promises(tables["Arcs"], log)
    findings = with_causes_first(log, problem) if problem else log.findings
    return Reading(problem, findings, grids, understood)


def _suggest_promises(networks: list[Table], log: FindingLog) -> None:
    for grid in (table.grid for table in networks if not sheet_named(table.grid.name)):
        if "planned" in find_header(grid, PROMISES)[1]:
            message = "This is read as Arcs. If it lists promised times, name the sheet Promises."
            log.add("warning", Code.PROMISES_READ, Place(grid.file, grid.name), message)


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


def _of_this_format(
    grids: list[Grid], tables: dict[str, list[Table]], log: FindingLog, fate: str
) -> list[Grid]:
    """An earlier format let a sheet of such a name hold anything."""
    formats = {table.grid.file: stated_format(table.grid) for table in tables["Settings"]}
    ignored = [grid for grid in grids if (formats.get(grid.file) or 4) < 4]
    for grid in ignored:
        message = f"{fate} in format {formats[grid.file]}. It came with format_version 4."
        log.add("info", Code.SHEET_IGNORED, Place(grid.file, grid.name), message)
    return [grid for grid in grids if grid not in ignored]


def _ignore_columns_of_later_formats(
    tables: dict[str, list[Table]], hints: Hints, log: FindingLog
) -> None:
    """An earlier format let such a column hold anything."""
    formats = {table.grid.file: stated_format(table.grid) for table in tables["Settings"]}
    is_kept = {"timestamp"}  # it marks a log
    is_kept |= {"scenario", "closed"} if hints.wants_scenarios else set()
    for table in itertools.chain(*tables.values()):
        own = formats.get(table.grid.file)
        for name in [name for name in table.columns if name not in is_kept]:
            first = first_format_of(table.sheet, name)
            if own is not None and own < first:
                advice = f"This column is ignored in format {own}. "
                advice += f"To use it, set format_version to {first}."
                log.add(
                    "info", Code.COLUMN_IGNORED, table.place(-1, table.columns.pop(name)), advice
                )
