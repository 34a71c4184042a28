"""From the tables that were found to a problem: first the network, then what was seen on it."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError, out_of_memory
from drspp_gui.inputs.further_columns import log_columns
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.logs.implied import implied_arcs, implied_paths
from drspp_gui.inputs.logs.named_routes import are_named_routes, route_arcs
from drspp_gui.inputs.logs.rows import Context, Observations
from drspp_gui.inputs.networks.arcs import read_network, report_unranged, with_figures
from drspp_gui.inputs.networks.lookalikes import warn_of_lookalike_nodes
from drspp_gui.inputs.networks.new_arcs import with_new_arcs
from drspp_gui.inputs.networks.nodes import listed_places, with_positions
from drspp_gui.inputs.scenario_tables import Tables
from drspp_gui.inputs.schema.sheets import SHEETS
from drspp_gui.inputs.sheets.intervals import read_intervals
from drspp_gui.inputs.sheets.paths import checked_against_supports, read_paths
from drspp_gui.inputs.sheets.promises import read_promises
from drspp_gui.inputs.sheets.queries import read_queries
from drspp_gui.inputs.sheets.samples import read_observations, read_open_trips, read_samples
from drspp_gui.inputs.sheets.scenarios import read_scenario
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.table_columns import headers_found
from drspp_gui.inputs.tables.units import MixedTimesError, UnitLedger, in_cost_unit
from drspp_gui.inputs.text.rules import read_exclusions
from drspp_gui.model.clock import Clock
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.places import PlaceList
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings
from drspp_gui.model.window import Almanac

_Sheets = dict[str, list[Cells]]


@dataclass(frozen=True, eq=False)
class Material:
    tables: dict[str, list[Table]]  # by their sheet's name
    scenarios: dict[str, Tables]  # by their names
    maps: list[Grid]
    promises: list[Grid]
    holidays: list[int]  # as days since 1970
    log: FindingLog
    control: Control
    hints: Hints

    @property
    def changed_arcs(self) -> list[Table]:
        return [table for own in self.scenarios.values() for table in own.get("Arcs", ())]


def problem_from(material: Material, settings: Settings) -> Problem | None:
    try:
        return _problem(material, settings)
    except MixedTimesError:
        return problem_from(material, replace(settings, unit="min"))
    except UnreadableFileError as error:
        material.log.add("error", error.code, Place(error.file), str(error))
    except MemoryError:
        material.log.add("error", Code.TOO_LARGE, Place(), str(out_of_memory()))
    return None


def _problem(material: Material, settings: Settings) -> Problem | None:
    log = material.log
    control = material.control
    units = UnitLedger(settings.unit, log)
    periods = Periods()
    sheets = _as_cells(material.tables, units, log)
    given = _given_network(material, sheets, settings, units)
    names, degrees = listed_places([] if given else sheets["Nodes"])
    listed = PlaceList(names, degrees) if names else None
    clock = Clock(settings.unit, tuple(sorted(set(material.holidays))))
    memory = material.hints.memory
    context = Context(settings, units, periods, log, control, given, memory, listed, clock)
    network, logs, matched = _read_logs(material, sheets, context)
    if not network.arc_count:
        return None
    if network.has_places and not material.maps:
        warn_of_lookalike_nodes(network, log)
    path_sheets = sheets["Paths"] + implied_paths([each.subjects for each in logs], sheets["Paths"])
    paths = read_paths(path_sheets, sheets["Terms"], network, periods, log, control)
    arc_samples, path_samples, paths = read_samples(logs, matched, network, paths, context)
    open_trips = read_open_trips(logs, network, context)
    del logs, matched  # they may be large
    paths = checked_against_supports(paths, path_samples.subject, network.as_stated(), log)
    problem = Problem(
        network,
        read_intervals(sheets["Intervals"], network, settings, periods, log),
        paths.paths,
        arc_samples,
        path_samples.about(paths.ok),
        settings=replace(settings, unit=settings.unit or units.label),
        unclear_dates=next(iter(context.unclear_dates), None),
        account=context.account,
        open_trips=open_trips,
        columns=log_columns(context.layouts, settings.date_order),
    )
    problem = _without_unusable_arcs(with_figures(problem, log), material)
    as_the_base = UnitLedger(problem.settings.unit, log)  # a scenario must not change the unit
    scenario_rows = tuple(
        read_scenario(
            name, _as_cells(own, as_the_base, log), problem.network, settings, periods, log
        )
        for name, own in material.scenarios.items()
    )
    first_day, last_day = map(int, problem.days_covered or (0, 0))
    almanac = Almanac(tuple(periods.known), first_day, last_day, clock.holidays)
    problem = replace(problem, almanac=almanac, scenarios=scenario_rows)
    return replace(
        problem,
        queries=read_queries(sheets["Queries"], problem, log),
        exclusions=read_exclusions(settings.exclude, almanac),
        promises=read_promises(material.promises, problem),
    )


def _as_cells(tables: Tables, units: UnitLedger, log: FindingLog) -> _Sheets:
    return {
        sheet.name: [Cells(table, units, log) for table in tables.get(sheet.name, ())]
        for sheet in SHEETS
    }


def _given_network(
    material: Material, sheets: _Sheets, settings: Settings, units: UnitLedger
) -> Network | None:
    if material.maps:
        from drspp_gui.inputs.osm.network import street_network  # most inputs have no map

        key = (
            settings.travel_mode,
            *(grid.map_file and grid.map_file.digest for grid in material.maps),
        )
        read = partial(street_network, material.maps, settings.travel_mode, material.control)
        network, left_out = material.hints.memory.recall("map", key, read)
        if any(left_out):
            place = Place(material.maps[0].file if len(material.maps) == 1 else None)
            material.log.add("info", Code.MAP_PARTS_LEFT_OUT, place, left_out.notice())
        assert network.figure is not None
        figure = in_cost_unit(network.figure, units, network.origins.place(0))
        network = replace(network, figure=figure)
    elif sheets["Arcs"]:
        network = read_network(sheets["Arcs"], sheets["Nodes"], material.log)
        network = with_new_arcs(
            network, sheets["Arcs"], sheets["Nodes"], material.changed_arcs, material.log
        )
    else:
        return None
    return with_positions(network, sheets["Nodes"], sheets["Arcs"])


def _read_logs(
    material: Material, sheets: _Sheets, context: Context
) -> tuple[Network, list[Observations], list[Samples]]:
    """With the network, which they may have to imply, and the samples from matched pings."""
    tables = material.tables["Samples"]
    of_pings = [table for table in tables if "lat" in table.columns]
    logs = read_observations([table for table in tables if table not in of_pings], context)
    network = context.network
    matched: list[Samples] = []
    if of_pings:
        from drspp_gui.inputs.sheets.gps import read_gps  # SciPy's k-d tree is slow to import

        driven = read_gps(of_pings, sheets["Nodes"], context)
        network = driven.network
        matched = driven.samples
        logs += driven.visits
    if network is None:
        subjects = [observations.subjects for observations in logs]
        has_places = bool(sheets["Paths"] or of_pings) or not are_named_routes(tables)
        arcs = implied_arcs(subjects, sheets["Paths"]) if has_places else route_arcs(subjects)
        network = read_network(arcs, [], material.log)
        if has_places and network.arc_count:
            network = with_new_arcs(network, arcs, [], material.changed_arcs, material.log)
        network = replace(network, has_places=has_places)
        if network.arc_count:
            network = with_positions(network, sheets["Nodes"], [])
    return network, logs, matched


def _without_unusable_arcs(problem: Problem, material: Material) -> Problem:
    network = problem.network
    advice = " ".join(headers_found(table.titles) for table in material.tables["Arcs"][:1])
    has_samples = problem.sample_count > 0
    unranged = problem.unranged()
    is_open = ~np.isin(np.arange(network.arc_count), list(network.shut))
    report_unranged(network, unranged & is_open, has_samples, advice, material.log)
    stated = network.as_stated()
    return problem.without_arcs(unranged | ~(stated.support_min <= stated.support_max))
