"""Samples with one column an observation. The headers may be timestamps."""

import numpy as np

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.logs.clocks import on_the_local_clock
from drspp_gui.inputs.logs.rows import SUBJECT_ROLES, Context, Observations, Rows
from drspp_gui.inputs.logs.timing import read_times
from drspp_gui.inputs.schema.headers import compact
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import (
    NO_OBSERVATION,
    are_unlike,
    could_be_cost,
    is_another_quantity,
)
from drspp_gui.inputs.tables.table import Table, headers_found
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import UNCLEAR_DATES
from drspp_gui.model.names import quoted
from drspp_gui.model.window import DATE_ONLY, DAY, UNSAID


def read_wide(table: Table, context: Context) -> Observations | None:
    cells = Cells(table, context.units, context.log)
    rows = Rows(table, context)
    columns = _observed_columns(cells)
    titles = table.titles[columns]
    if not columns or (rows.is_timed and are_unlike(titles.tolist())):
        code = Code.COLUMN_MISSING
        trouble = "Samples needs a column headed value, or columns of numbers."
        if columns:
            code = Code.COLUMN_IN_DOUBT
            trouble = "Several columns could hold the cost."
        cells.reject_header(code, f"{trouble} {headers_found(table.titles, 'value')}")
        return None
    value = cells.block(columns, "cost").ravel()
    time, precision = _times(rows, titles, columns)
    value[np.repeat(rows.is_out, len(columns))] = np.nan
    rows.report()
    named = {name: (name, rows.columns[name]) for name in SUBJECT_ROLES if name in rows}
    subjects, subject = rows.subjects(named, rows.numbers)
    column = np.tile(table.grid.column_numbers[columns], len(table))
    subject = np.repeat(subject, len(columns))
    row = np.repeat(rows.numbers, len(columns))
    return Observations(
        subjects, subject, value, time, precision, row, column, np.full(len(row), -1)
    )


def _times(rows: Rows, titles: Objects, columns: list[int]) -> tuple[Floats, int]:
    """From the headers, from the rows, or a date from one and a clock time from the other."""
    times = read_times(rows)
    start = times.start
    precision = times.precision
    settings = rows.context.settings
    written = read_moments(titles)
    is_number = np.array(
        [isinstance(title, int | float) or str(title).isdigit() for title in titles], bool
    )
    time = np.repeat(start.local if start else np.full(len(rows.numbers), np.nan), len(columns))
    if start and precision == DATE_ONLY and (~np.isnan(written.clock) & ~written.has_date).all():
        return time + np.tile(written.clock, len(rows.numbers)), UNSAID
    if start or is_number.any() or not written.has_date.all():
        return time, precision
    days, is_unclear = written.days(settings.date_order)
    if is_unclear:
        place = rows.table.place(-1, columns[0])
        rows.context.unclear_dates.append(place)
        rows.context.log.add("warning", Code.DATES_IN_DOUBT, place, UNCLEAR_DATES)
    local, _ = on_the_local_clock(
        days * DAY + np.nan_to_num(written.clock), written.offset, settings.timezone
    )
    return np.tile(local, len(rows.numbers)), UNSAID if (written.clock > 0).any() else DATE_ONLY


def _observed_columns(cells: Cells) -> list[int]:
    """The further columns that hold numbers, leaving out dates, notes, summaries and other
    quantities."""
    table = cells.table
    columns = []
    ignored = []
    for index in table.others:
        sample = table.cells[table.filled[:, index], index][:20]
        is_no_cost = NO_OBSERVATION.fullmatch(compact(table.titles[index])) or is_another_quantity(
            table.titles[index], table.headers[index]
        )
        if not is_no_cost and (not len(sample) or any(map(could_be_cost, sample))):
            columns.append(index)
        elif len(sample):
            ignored.append(index)
    cells.log.add_alike(
        "warning",
        Code.COLUMN_IGNORED,
        ignored,
        lambda index: table.place(-1, index),
        lambda index: f"The column {quoted(table.titles[index])} is ignored: it is no observation.",
    )
    return columns
