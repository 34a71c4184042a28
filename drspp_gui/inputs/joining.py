"""Read many files with the same header as one log, since each table costs time to understand.

The reading must not depend on that, so what is settled file by file keeps files apart:

1. A row that stands in two files counts once. Files that share one go into different logs.
2. A file may be in another unit. Files whose costs differ in scale go into different logs.
3. So do those that write the month first, where others write the day first.
4. A file that ends in a total or a note is read alone, as is one that cannot be read.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.grid import Coded, Grid
from drspp_gui.inputs.formats.limits import MOST_LOG_ROWS, UnreadableFileError
from drspp_gui.inputs.formats.pieces import Fetched, PieceReader
from drspp_gui.inputs.jobs.roles import JOBS
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.sources import Source, as_one_log
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.identify import log_roles
from drspp_gui.inputs.tables.log_roles import names_its_rows
from drspp_gui.inputs.text.moments import Written, read_moments
from drspp_gui.inputs.text.numbers import numbers_among, plain_numbers
from drspp_gui.model.arrays import Floats, Ints, row_codes
from drspp_gui.model.control import Control
from drspp_gui.model.names import compact, name_key
from drspp_gui.model.window import DAY

MOST_APART = 12  # files of one header, each of which the window then shows
_SUBJECTS = ("arc", "from", "to", "name", "path", "node")
_MOMENTS = ("timestamp", "departure", "date", "clock")
_FIGURES = ("value", "speed", "lat", "lon", "year", "month", "day", "hour", "minute")
_ROWS_FOR_A_SCALE = 25
_STEP_OF_SCALE = 30  # half of the least factor between two units
_MOST_CELLS_OF_A_NOTE = 2

# From a file's stem and its first rows, to whether it is a log. It gives the user's roles to them.
LogTest = Callable[[str, Grid], bool]
_Columns = Mapping[str, Coded]  # by role


class _Log(NamedTuple):
    kind: tuple[int, int]
    keys: set[int]  # of its rows that also stand in other files
    files: list[Source]


def with_logs_joined(
    sources: Sequence[Source], decoder: Decoder, is_log: LogTest, control: Control
) -> dict[Source, Source | None]:
    """What takes the place of each source that is joined. A log takes that of its first file."""
    files = [source for source in sources if source.piece and not _is_named_otherwise(source)]
    replacements: dict[Source, Source | None] = {}
    if len(files) <= MOST_APART:
        return replacements
    with ExitStack() as lifetime:
        for alike in _with_the_same_header(files, PieceReader(replace(decoder), lifetime, control)):
            own = replace(decoder)
            titles = _titles_by_role(as_one_log(alike, control), own, is_log)
            if titles:
                for group in _groups(alike, titles, PieceReader(own, lifetime, control)):
                    replacements |= dict.fromkeys(group)
                    replacements[group[0]] = as_one_log(group, control, own)
    return replacements


def _is_named_otherwise(source: Source) -> bool:
    assert source.piece is not None
    names = source.stem, source.piece.sheet
    return any(
        sheet_named(name) not in (None, SAMPLES) or compact(name) == compact(JOBS) for name in names
    )


def _with_the_same_header(files: Sequence[Source], reader: PieceReader) -> list[list[Source]]:
    by_layout = defaultdict(list)
    for file in files:
        assert file.piece is not None
        with suppress(UnreadableFileError):
            layout = reader.layout(file.piece)
            if layout and not _is_named_otherwise(file):  # its sheet's name is known by now
                by_layout[layout].append(file)
    return [alike for alike in by_layout.values() if len(alike) > MOST_APART]


def _titles_by_role(log: Source, decoder: Decoder, is_log: LogTest) -> dict[str, object]:
    """Nothing, unless it is a dated log whose rows say all that their files' names would."""
    heads: list[Grid] = []

    def keep(head: Grid) -> bool:
        heads.append(head)
        return True

    with suppress(UnreadableFileError):
        log.open(decoder, keep)
    if not heads or not is_log(log.stem, heads[0]) or find_header(heads[0], SAMPLES)[0]:
        return {}
    roles = log_roles(heads[0])
    is_a_track_a_file = "lat" in roles and "vehicle" not in roles
    if is_a_track_a_file or not (names_its_rows(roles) and _is_dated(heads[0], roles)):
        return {}
    return {role: heads[0].cells[0, index] for role, index in roles.items()}


def _is_dated(head: Grid, roles: Mapping[str, int]) -> bool:
    """Without dates, the order of the rows and the ends of the files say something."""
    timed = [roles[role] for role in (*_MOMENTS, "arrival") if role in roles]
    return "day" in roles or bool(read_moments(head.cells[1:, timed].ravel()).has_date.any())


def _groups(
    files: Sequence[Source], titles: Mapping[str, object], reader: PieceReader
) -> list[list[Source]]:
    """A file that is in none is read alone."""
    fetched = dict(_read_ahead(files, titles, reader))
    if not 0 < sum(len(own.rows) for own in fetched.values()) <= MOST_LOG_ROWS:
        return []
    roles = _compared(titles)
    by_file = {
        file: {role: own.columns[titles[role]] for role in roles}
        for file, own in fetched.items()
        if len(own.rows)
    }
    logs: list[_Log] = []
    for file, kind, keys in zip(by_file, *_traits(list(by_file.values())), strict=True):
        if _ends_in_a_note(by_file[file]):
            continue
        log = next((own for own in logs if own.kind == kind and own.keys.isdisjoint(keys)), None)
        if log is None:
            log = _Log(kind, set(), [])
            logs.append(log)
        log.keys.update(keys)
        log.files.append(file)
    for log in logs[:1]:  # a day without rows fits anywhere
        log.files.extend(file for file in fetched if file not in by_file)
    return [log.files for log in logs]


def _compared(roles: Collection[str]) -> list[str]:
    """Those that give a row's leg, its time and its cost."""
    compared = [role for role in roles if role in (*_SUBJECTS, *_MOMENTS, *_FIGURES)]
    does_without_arrival = "value" in roles and any(role in roles for role in _MOMENTS)
    return compared + ["arrival"] * ("arrival" in roles and not does_without_arrival)


def _traits(files: Sequence[_Columns]) -> tuple[list[tuple[int, int]], list[list[int]]]:
    """Each file's scale and order of dates, and the keys of the rows that it shares."""
    whole = {role: Coded.joined([own[role] for own in files]).distinct() for role in files[0]}
    file = np.repeat(np.arange(len(files)), list(map(_row_count, files)))
    timed = [role for role in (*_MOMENTS, "arrival") if role in whole]
    written = {role: read_moments(whole[role].values) for role in timed}
    orders = _month_comes_first(whole, written, file, len(files))
    kinds = list(zip(_scales(files), orders, strict=True))
    return kinds, _shared_rows(_row_keys(whole, written), file, len(files))


def _row_count(columns: _Columns) -> int:
    return len(next(iter(columns.values())).code)


def _read_ahead(
    files: Sequence[Source], titles: Mapping[str, object], reader: PieceReader
) -> Iterator[tuple[Source, Fetched]]:
    for file in files:
        assert file.piece is not None
        with suppress(UnreadableFileError):
            file.piece.at_hand = reader.columns(file.piece, list(titles.values()))
            yield file, file.piece.at_hand


def _row_keys(columns: _Columns, written: Mapping[str, Written]) -> Ints:
    """The same for a row however it is spelt. Rows that differ seldom share one."""
    figures = []
    for role, column in columns.items():
        known = np.full(len(column.values), np.nan)
        if role in written:
            known = _seconds(written[role])
        elif role in _FIGURES:
            known = np.round(plain_numbers(column.values), 6)
        unknown = np.flatnonzero(np.isnan(known))
        known[unknown] = [hash(name_key(cell)) for cell in column.objects(unknown).tolist()]
        figures.append(known[column.code])
    return row_codes(figures)


def _seconds(moments: Written) -> Floats:
    """NaN for a cell with neither a date nor a time."""
    days, _ = moments.days("auto")
    days = np.where(np.isnan(days), np.fmin(moments.day, moments.american_day), days)
    return np.where(np.isnan(days), moments.clock, days * DAY + np.nan_to_num(moments.clock))


def _shared_rows(keys: Ints, file: Ints, file_count: int) -> list[list[int]]:
    """For each file, the keys that another has too."""
    order = np.argsort(keys, kind="stable")
    is_shared = (np.diff(keys[order]) == 0) & (np.diff(file[order]) != 0)
    rows = np.flatnonzero(np.isin(keys, keys[order[1:][is_shared]]))
    ends = np.searchsorted(file[rows], np.arange(1, file_count))
    return [own.tolist() for own in np.split(keys[rows], ends)]


def _scales(files: Sequence[_Columns]) -> list[int]:
    """How many steps each file's costs lie from those of most."""
    usual = np.array([_usual_cost(columns) for columns in files])
    if np.isnan(usual).all():
        return [0] * len(files)
    steps: Floats = np.log(usual / np.nanmedian(usual)) / math.log(_STEP_OF_SCALE)
    return [round(step) for step in np.nan_to_num(steps).tolist()]


def _usual_cost(columns: _Columns) -> float:
    if "value" not in columns:
        return np.nan
    column = columns["value"]
    cells = column.objects(column.code[:: 1 + len(column.code) // _ROWS_FOR_A_SCALE])
    costs = plain_numbers(cells)
    if np.isnan(costs).all():
        costs = numbers_among(cells.tolist(), likely_decimal_comma=True)
    return float(np.median(costs[costs > 0])) if (costs > 0).any() else np.nan


def _month_comes_first(
    columns: _Columns, written: Mapping[str, Written], file: Ints, file_count: int
) -> list[int]:
    """1 or -1 where a file shows which way it is, and the files differ in that. Else 0."""
    votes = np.zeros(file_count)
    for role, moments in written.items():
        vote = np.isnan(moments.day).astype(float) - np.isnan(moments.american_day)
        votes += np.bincount(file, vote[columns[role].code], file_count)
    do_differ = votes.min() < 0 < votes.max()
    return [int(sign) for sign in np.sign(votes * do_differ).tolist()]


def _ends_in_a_note(columns: _Columns) -> bool:
    for row in reversed(range(_row_count(columns))):
        filled = sum(column.cell(row) != "" for column in columns.values())
        if filled:
            return filled <= min(_MOST_CELLS_OF_A_NOTE, len(columns) - 1)
    return False
