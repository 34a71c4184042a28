"""The Samples sheet and logs: from their observations to the samples of arcs and of paths."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.logs.ends import NEEDS_A_MAP, prefer_positions, snap_ends
from drspp_gui.inputs.logs.implied import is_whole_trip
from drspp_gui.inputs.logs.legs import read_legs
from drspp_gui.inputs.logs.rows import Context, Observations, Rows
from drspp_gui.inputs.logs.scales import in_one_scale
from drspp_gui.inputs.logs.stops import read_stops
from drspp_gui.inputs.logs.wide import read_wide
from drspp_gui.inputs.sheets.journeys import assumed_routes, shared_among_streets, with_paths_for
from drspp_gui.inputs.sheets.paths import PathRows
from drspp_gui.inputs.sheets.references import read_directed_arcs
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed, names_its_rows
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.table_columns import headers_found
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, rank_within, row_codes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import MOST_ALIKE
from drspp_gui.model.names import counted, did_you_mean, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Origins
from drspp_gui.model.window import CLOCK_ONLY, DAY, UNSAID


def read_observations(tables: list[Table], context: Context) -> list[Observations]:
    found: list[Observations | None] = []
    known = context.known_places
    for table in tables:
        is_of_routes = is_timed(table.columns) and not (context.places and has_cost(table.columns))
        if not names_its_rows(table.columns) and not (is_of_routes and _has_no_end(table)):
            advice = (
                "Say which arc a row is about: add a column arc, or from and to. "
                f"{headers_found(table.titles)}"
            )
            context.log.add(
                "error",
                Code.COLUMN_MISSING,
                table.place(-1, min(table.columns.values(), default=0)),
                advice,
            )
        elif "node" in table.columns and not is_timed(table.columns):
            advice = f"A log of stops needs their times. {headers_found(table.titles)}"
            context.log.add(
                "error", Code.COLUMN_MISSING, table.place(-1, table.columns["node"]), advice
            )
        elif "from_lon" in table.columns and not (known and known.junctions):
            context.log.add(
                "error", Code.NO_ARCS, table.place(-1, table.columns["from"]), NEEDS_A_MAP
            )
        elif has_cost(table.columns):
            prefer_positions(table, context.network)
            rows = Rows(table, context)
            are_journeys = snap_ends(rows)
            observations = read_stops(rows) if "node" in rows else read_legs(rows)
            found.append(replace(observations, are_journeys=are_journeys))
            rows.report()
        else:
            found.append(read_wide(table, context))
    return list(filter(None, found))


def _has_no_end(table: Table) -> bool:
    return not {"from", "to"} & table.columns.keys()


def read_samples(
    logs: list[Observations],
    matched: list[Samples],
    network: Network,
    paths: PathRows,
    context: Context,
) -> tuple[Samples, Samples, PathRows]:
    """The samples of arcs, those of paths, and the paths with any whose route is assumed."""
    of_arcs: list[Samples] = []
    of_paths: list[Samples] = []
    states_unit: list[bool] = []
    for log in logs:
        cells = log.subjects
        path, is_trip = _read_path(cells, paths)
        walks = assumed_routes(log, is_trip, network, context)
        journey = np.full(len(cells), -1)
        journey[list(walks)] = np.arange(len(walks))
        is_trip |= journey >= 0
        arc, direction = read_directed_arcs(cells, network, ~is_trip)
        arc[is_trip] = -1
        if log.is_per_metre:
            log = _with_lengths(log, arc, is_trip, network)
        if walks and network.streets:
            journeys = _samples(log, journey, direction, context)
            unit = context.units.label
            of_arcs.append(shared_among_streets(journeys, list(walks.values()), network, unit))
            states_unit.append(log.states_unit)
        elif walks:
            path = np.where(journey >= 0, len(paths.paths) + journey, path)
            origins = cells.origins.take(journey >= 0)
            paths = with_paths_for(list(walks.values()), origins, paths, network)
        if (arc >= 0).any():
            of_arcs.append(_samples(log, arc, direction, context))
            states_unit.append(log.states_unit)
        if (path >= 0).any():
            of_paths.append(_samples(log, path, direction, context))
    of_arcs = _with_trips_apart([*matched, *in_one_scale(of_arcs, states_unit, context.log)])
    return _series(of_arcs, context), _series(of_paths, context), paths


def read_open_trips(logs: list[Observations], network: Network, context: Context) -> Samples:
    """Those on arcs that the network has."""
    parts = []
    for log in filter(None, (each.still_open for each in logs)):
        arc, direction = read_directed_arcs(log.subjects, network, np.ones(len(log.subjects), bool))
        parts.append(_samples(log, arc, direction, context))
    return Samples.joined(parts)


def _with_lengths(log: Observations, arc: Ints, is_trip: Bools, network: Network) -> Observations:
    metres = np.full(len(arc), np.nan) if network.metres is None else network.metres[arc]
    advice = "A speed needs the leg's length. Add a column such as length (km), here or in Arcs."
    cells = log.subjects
    if np.isnan(metres).all() and len(metres) > MOST_ALIKE:  # which is one fault, and not many
        cells.reject_header(Code.COLUMN_MISSING, advice)
    else:
        cells.reject(Code.CELL_BLANK, np.isnan(metres) & cells.ok | is_trip, "arc from", advice)
    return replace(log, value=log.value * metres[log.subject])


def _samples(log: Observations, subject: Ints, direction: Ints, context: Context) -> Samples:
    """Of the rows whose subject is not -1."""
    count = len(log.value)
    when = context.periods.numbers(log.subjects.names("when"))
    when[when == UNSAID] = log.precision
    samples = Samples(
        subject.astype(np.int32)[log.subject],
        _in_working_days(log, context) if context.clock.has_days_off else log.value,
        constant(1, count, float),
        _spread(direction.astype(np.int8), log.subject),
        log.column,
        Origins(log.subjects.origins.sources, constant(0, count), log.row),
        log.time,
        _spread(when, log.subject),
        log.trip,
    )
    return samples.take(samples.subject >= 0)


def _in_working_days(log: Observations, context: Context) -> Floats:
    """A figure with no date, or with no unit of its own, is taken to be in them already."""
    if not log.states_unit or log.precision == CLOCK_ONLY:
        return log.value
    worked = context.clock.between(log.time, np.round(log.time + log.value * DAY, 3))
    return np.where(np.isnan(log.time), log.value, np.round(worked, 9))


def _with_trips_apart(parts: list[Samples]) -> list[Samples]:
    """Each log numbers its own trips."""
    apart = parts[:1]
    first = 0
    for part in parts[1:]:
        first = max(first, int(apart[-1].trip.max(initial=-1)) + 1)
        apart.append(replace(part, trip=np.where(part.trip >= 0, part.trip + first, -1)))
    return apart


def _spread(of_subject: Ints, subject: Ints) -> Ints:
    is_uniform = (of_subject == of_subject[0]).all()
    return np.broadcast_to(of_subject[0], len(subject)) if is_uniform else of_subject[subject]


def _series(parts: list[Samples], context: Context) -> Samples:
    """Gaps keep their place in time, and are then dropped."""
    samples = Samples.joined(_each_once(parts, context))
    if not samples.is_dated.all():
        period = (rank_within(samples.subject) + 1) / np.bincount(samples.subject)[samples.subject]
        samples = replace(samples, period=period)
    return samples.take(~np.isnan(samples.value))


def _each_once(parts: list[Samples], context: Context) -> list[Samples]:
    """A timestamped row that stands in two files counts once. Within one, it may be two vans."""

    def codes(samples: Samples) -> Ints:
        code = row_codes([samples.subject, samples.time, np.round(samples.value, 6)])
        return code + rank_within(np.unique(code, return_inverse=True)[1]).astype(np.int64)

    kept = parts[:1]
    for part in parts[1:]:
        dated = part.is_dated
        if dated.any():
            first = part.time[dated].min()
            last = part.time[dated].max()
            earlier = Samples.joined(
                [each.take((each.time >= first) & (each.time <= last)) for each in kept]
            )
            repeated = dated & (
                np.isin(codes(part), codes(earlier)) if len(earlier.value) else False
            )
            if repeated.any():
                message = (
                    f"{counted(int(repeated.sum()), 'row')} here also "
                    f"{'stands' if repeated.sum() == 1 else 'stand'} in an earlier file or sheet. "
                    "Each counts once."
                )
                place = part.place(int(repeated.argmax()))
                context.log.add("info", Code.ROW_REPEATED, place, message)
                rows = np.unique(part.origins.row[repeated])
                context.account.leave_out(Fate.REPEAT, len(rows), place)
                part = part.take(~repeated)
        kept.append(part)
    return kept


def _read_path(cells: Cells, rows: PathRows) -> tuple[Ints, Bools]:
    first: dict[str, int] = {}
    unclear = [-2]
    for row, name in enumerate(rows.paths.names):
        if name and rows.shape[first.setdefault(name_key(name), row)] != rows.shape[row]:
            unclear.append(first[name_key(name)])
    names = cells.names("name")
    names_arc = cells.given("arc", "from", "to")
    by_name = is_whole_trip(cells)
    path = names.look_up(first)
    path = np.where(cells.given("path") & by_name, cells.names("path").look_up(first), path)

    def unknown(row: int) -> str:
        advice = did_you_mean(names[row], rows.paths.names, "For an arc, use the column arc.")
        return f"Paths has no row named {quoted(names[row])}. {advice}"

    cells.reject(Code.UNKNOWN_NAME, by_name & names.given & (path < 0), "name", unknown)
    cells.reject(
        Code.CELLS_CONFLICT,
        names_arc & ~by_name & (path >= 0),
        "name",
        "This row names an arc and a path. Keep one.",
    )
    shared = "Paths rows with different paths share this name. Rename one of them."
    cells.reject(Code.NAME_IN_DOUBT, np.isin(path, unclear), "name", shared)
    return np.where(cells.ok & by_name, path, -1), by_name
