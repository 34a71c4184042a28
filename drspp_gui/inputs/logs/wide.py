"""Samples with one column an observation, or a date and one column a route."""

import re

import numpy as np

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.logs.clocks import on_the_local_clock
from drspp_gui.inputs.logs.rows import SUBJECT_ROLES, Context, Observations, Rows
from drspp_gui.inputs.logs.timing import read_times
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import words_of
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import (
    NO_OBSERVATION,
    are_unlike,
    could_be_cost,
    is_another_quantity,
    is_timed,
    names_its_rows,
)
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.table_columns import headers_found
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import UNCLEAR_DATES
from drspp_gui.model.names import compact, name_text, quoted
from drspp_gui.model.window import DATE_ONLY, DAY, UNSAID


def read_wide(table: Table, context: Context) -> Observations | None:
    cells = Cells(table, context.units, context.log)
    rows = Rows(table, context)
    columns, ignored = _observed_columns(table)
    titles = table.titles[columns]
    is_of_routes = not names_its_rows(table.columns)
    if not columns or (rows.is_timed and not is_of_routes and are_unlike(titles.tolist())):
        code = Code.COLUMN_MISSING
        trouble = "Samples needs a column headed value, or columns of numbers."
        if rows.is_timed:
            trouble = "No column gives a trip's cost as a value, or both its start and its end."
        if columns:
            code = Code.COLUMN_IN_DOUBT
            trouble = "Several columns could hold the cost."
        cells.reject_header(code, f"{trouble} {headers_found(table.titles, 'value')}")
        return None
    cells.log.add_alike(
        "warning",
        Code.COLUMN_IGNORED,
        ignored,
        lambda index: table.place(-1, index),
        lambda index: f"The column {quoted(table.titles[index])} is ignored: it is no observation.",
    )
    if is_of_routes:  # a sensor that was down may leave a word for it
        table.filled[:, columns] &= ~np.vectorize(is_missing, [bool])(table.cells[:, columns])
    value = cells.block(columns, "cost").ravel()
    time, precision = _times(rows, titles, columns)
    value[np.repeat(rows.is_out, len(columns))] = np.nan
    rows.report()
    subjects, subject = _routes(cells, columns) if is_of_routes else _subjects(rows, len(columns))
    return Observations(
        subjects,
        subject,
        value,
        time,
        precision,
        row=np.repeat(rows.numbers, len(columns)),
        column=np.tile(table.grid.column_numbers[columns], len(table)),
        trip=np.full(len(value), -1),
    )


def _subjects(rows: Rows, column_count: int) -> tuple[Cells, Ints]:
    named = {name: (name, rows.columns[name]) for name in SUBJECT_ROLES if name in rows}
    subjects, subject = rows.subjects(named, rows.numbers)
    return subjects, np.repeat(subject, column_count)


def _routes(cells: Cells, columns: list[int]) -> tuple[Cells, Ints]:
    """Each is named by its header, without a unit in brackets."""
    table = cells.table
    names = [name_text(table.titles[column]) for column in columns]
    for index, column in enumerate(columns):
        if table.headers[column].unit:
            names[index] = re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]$", "", names[index])
    header_rows = np.full(len(columns), table.grid.header_row or 1)
    routes = table.derived(SAMPLES, {"arc": (columns[0], np.array(names, object))}, header_rows)
    return Cells(routes, cells.units, cells.log), np.tile(np.arange(len(columns)), len(table))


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


def _observed_columns(table: Table) -> tuple[list[int], list[int]]:
    """The further columns that hold observations, and those of dates, notes and the like."""
    columns = []
    ignored = []
    is_of_legs = is_timed(table.columns) and names_its_rows(table.columns)
    for index in table.others:
        sample = table.cells[table.filled[:, index], index][:20]
        is_no_cost = NO_OBSERVATION.fullmatch(compact(table.titles[index])) or is_another_quantity(
            table.titles[index], table.headers[index]
        )
        is_a_delay = is_of_legs and words_of(str(table.titles[index])) & vocabulary.NOT_THE_TRIP
        if not (is_no_cost or is_a_delay) and (not len(sample) or any(map(could_be_cost, sample))):
            columns.append(index)
        elif len(sample):
            ignored.append(index)
    return columns, ignored
