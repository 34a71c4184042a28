"""The Samples sheet and logs: from their observations to the samples of arcs and of paths."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.logs.implied import is_whole_trip
from drspp_gui.inputs.logs.rows import Context
from drspp_gui.inputs.logs.shapes import Observations, read_log
from drspp_gui.inputs.logs.wide import read_wide
from drspp_gui.inputs.sheets.paths import PathRows
from drspp_gui.inputs.sheets.references import read_directed_arcs
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.table import Table, headers_found
from drspp_gui.model.arrays import Bools, Ints, constant, rank_within, row_codes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import counted, did_you_mean, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Origins
from drspp_gui.model.window import UNSAID


def read_observations(tables: list[Table], context: Context) -> list[Observations]:
    found: list[Observations | None] = []
    for table in tables:
        if (
            not {"arc", "name", "path", "node"} & table.columns.keys()
            and not {"from", "to"} <= table.columns.keys()
        ):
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
        elif has_cost(table.columns):
            found.append(read_log(table, context))
        else:
            found.append(read_wide(table, context))
    return list(filter(None, found))


def read_samples(
    logs: list[Observations], network: Network, paths: PathRows, context: Context
) -> tuple[Samples, Samples]:
    """The samples of arcs, and those of paths."""
    of_arcs: list[Samples] = []
    of_paths: list[Samples] = []
    for log in logs:
        cells = log.subjects
        count = len(log.value)
        path, is_trip = _read_path(cells, paths)
        arc, direction = read_directed_arcs(cells, network, ~is_trip)
        arc[is_trip] = -1
        value = log.value
        if log.is_per_metre:
            metres = np.full(len(arc), np.nan) if network.metres is None else network.metres[arc]
            advice = (
                "A speed needs the leg's length. Add a column such as length (km), here or in Arcs."
            )
            cells.reject(Code.CELL_BLANK, np.isnan(metres) & cells.ok | is_trip, "arc from", advice)
            value = value * metres[log.subject]
        when = context.periods.numbers(cells.names("when"))
        when[when == UNSAID] = log.precision
        origins = Origins(cells.origins.sources, constant(0, count), log.row)
        for subject, parts in ((arc, of_arcs), (path, of_paths)):
            if (subject >= 0).any():
                own = subject.astype(np.int32)[log.subject]
                ways = _spread(direction.astype(np.int8), log.subject)
                whens = _spread(when, log.subject)
                samples = Samples(
                    own,
                    value,
                    constant(1, count, float),
                    ways,
                    log.column,
                    origins,
                    log.time,
                    whens,
                    log.trip,
                )
                parts.append(samples.take(own >= 0))
    return _series(of_arcs, context.log), _series(of_paths, context.log)


def _spread(of_subject: Ints, subject: Ints) -> Ints:
    is_uniform = (of_subject == of_subject[0]).all()
    return np.broadcast_to(of_subject[0], len(subject)) if is_uniform else of_subject[subject]


def _series(parts: list[Samples], log: FindingLog) -> Samples:
    """Gaps keep their place in time, and are then dropped."""
    samples = Samples.joined(_each_once(parts, log))
    if not samples.is_dated.all():
        period = (rank_within(samples.subject) + 1) / np.bincount(samples.subject)[samples.subject]
        samples = replace(samples, period=period)
    return samples.take(~np.isnan(samples.value))


def _each_once(parts: list[Samples], log: FindingLog) -> list[Samples]:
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
                log.add("info", Code.ROW_REPEATED, part.place(int(repeated.argmax())), message)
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
