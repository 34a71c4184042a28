"""Open the input files, gather their sheets, and say which files are not used."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.frames import Frames
from drspp_gui.inputs.formats.grid import Grid, Stored
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.hints import Hints, signature
from drspp_gui.inputs.jobs.roles import JOBS, is_list_of_jobs
from drspp_gui.inputs.jobs_or_history import lists_of_jobs
from drspp_gui.inputs.joining import with_logs_joined
from drspp_gui.inputs.known_sheets import SHEET_NAMES, known_sheets
from drspp_gui.inputs.logs.fetching import report_unread_parts, warn_of_unread
from drspp_gui.inputs.networks import gmns
from drspp_gui.inputs.networks.segment_codes import describes_segments, name_arcs_as_logs_do
from drspp_gui.inputs.schema.choices import by_single_headers
from drspp_gui.inputs.schema.sheets import SAMPLES, Sheet
from drspp_gui.inputs.side_sheets import take_side_sheets
from drspp_gui.inputs.sources import Source, nothing_to_read, sources_in
from drspp_gui.inputs.tables.identify import log_roles, lone_sheet
from drspp_gui.inputs.tables.log_roles import has_cost, names_its_rows
from drspp_gui.inputs.tables.table_columns import headers_found
from drspp_gui.inputs.waypoints import with_waypoints_settled
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.names import compact, name_key, quoted
from drspp_gui.model.problem import InputFile

Input = Path | Frames
_AN_ANSWER = (
    "This is an answer as DRSPP writes them, and those are not read from a folder or a zip. To use "
    "it as data, open the file itself."
)


class _Entry(NamedTuple):
    path: Input  # that the user opened
    source: Source


class _Unread(NamedTuple):
    container: Input
    name: str
    error: UnreadableFileError


@dataclass(eq=False)
class Collected:
    sheets: list[tuple[Sheet, Grid]] = field(default_factory=list)
    shown: list[Grid] = field(default_factory=list)  # as the files have them, understood or not
    inputs: list[InputFile] = field(default_factory=list)
    job_sheets: list[JobSheet] = field(default_factory=list)
    in_use: set[Input] = field(default_factory=set)  # those that hold data
    unread: list[_Unread] = field(default_factory=list)
    complete: bool = True  # whether every file that the user named could be read
    log: FindingLog = field(default_factory=FindingLog)


def collect(
    paths: Sequence[Input], hints: Hints, unpacked: ExitStack, control: Control
) -> Collected:
    """The files of a zip can be read until `unpacked` is closed."""
    found = _collect(paths, hints, unpacked, control)
    if any(grid.rival_reading for grid in found.shown):  # the other files may spell the same names
        sure = (grid.cells[:5000].ravel() for grid in found.shown if not grid.rival_reading)
        names = {name for cells in sure for name in map(str, cells) if not name.isascii()}
        if names:
            found = _collect(paths, replace(hints, names=hints.names | names), unpacked, control)
    for grid in found.shown:
        if grid.rival_reading:
            advice = (
                "If that is wrong, save the file as CSV UTF-8, or name its code page: --set "
                "encoding=cp1250."
            )
            found.log.add(
                "info",
                Code.ENCODING_GUESSED,
                Place(grid.file),
                f"This file does not say its code page. {grid.rival_reading} {advice}",
            )
    titles = {
        name_key(cell) for grid in found.shown if hints.roles for cell in grid.cells[:50, :200].flat
    }
    chosen = by_single_headers(hints.roles, titles) if found.shown else {}
    for header in (header for header in chosen if header not in titles):
        found.log.add(
            "error",
            Code.COLUMN_MISSING,
            Place(),
            f"No column is headed {quoted(header)}. {headers_found(found.shown[0].titles)}",
        )
    return found


@dataclass(frozen=True, eq=False)
class _Opened:
    path: Input  # that the user opened
    source: Source
    sheets: list[tuple[Sheet, Grid]]  # to read
    shown: list[Grid]
    digest: str


def _collect(
    paths: Sequence[Input], hints: Hints, unpacked: ExitStack, control: Control
) -> Collected:
    found = Collected()
    labels = _labels(paths)
    listed = [
        entry
        for path, label in zip(paths, labels, strict=True)
        for entry in _entries(path, label, found, unpacked, control)
    ]
    sources = [entry.source for entry in listed]
    decoder = Decoder(hints.names, hints.encoding)
    joined = with_logs_joined(sources, decoder, partial(_is_long_log, hints), control)
    books: list[_Opened] = []
    for entry in listed:
        source = joined.get(entry.source, entry.source)
        book = source and _opened(source, entry.path, hints, found, control)
        if isinstance(entry.path, Path) and not entry.source.is_member and found.complete:
            is_alone = source is entry.source
            digest = book.digest if book and is_alone else entry.source.digest()
            found.inputs.append(InputFile(entry.path.resolve(), entry.source.label, digest))
        if book:
            _add_unless_a_copy(book, books, found.log)
    books = _without_jobs(_without_stray_series(books), hints, found)
    found.sheets = [each for book in books for each in book.sheets]
    found.shown[:0] = [grid for book in books for grid in book.shown]
    _report_strangers([book for book in books if not book.sheets], found)
    _report_unread(found)
    found.sheets = with_waypoints_settled(found.sheets, found.log)
    found.inputs.sort(key=lambda file: labels.index(file.name))
    name_arcs_as_logs_do(found.sheets)
    return found


def _add_unless_a_copy(book: _Opened, books: list[_Opened], log: FindingLog) -> None:
    twin = next((other for other in books if book.sheets and _is_copy(book, other)), None)
    if twin:
        message = f"This is the same as {twin.source.label}, and is read once."
        log.add("warning", Code.FILE_REPEATED, Place(book.source.label), message)
    else:
        books.append(book)


def _labels(paths: Sequence[Input]) -> list[str]:
    """Namesakes are told apart by their folders, and frames by their order."""
    names = {path: path.name or Path(str(path)).resolve().name for path in paths}
    namesakes = Counter(names.values())

    def label(number: int, path: Input) -> str:
        if namesakes[names[path]] == 1:
            return names[path]
        return str(path) if isinstance(path, Path) else f"{path.name} {number}"

    return [label(number, path) for number, path in enumerate(paths, 1)]


def _without_stray_series(books: list[_Opened]) -> list[_Opened]:
    """Beside a log of places, a folder's dated figures are as likely fuel prices as routes."""
    logs = {signature(g): g for book in books for sheet, g in book.sheets if sheet is SAMPLES}
    if len(logs) < 2:
        return books
    unnamed = {headers for headers, grid in logs.items() if not names_its_rows(log_roles(grid))}

    def is_stray(book: _Opened) -> bool:
        is_series = all(signature(grid) in unnamed for _, grid in book.sheets)
        return book.source.is_member and is_series and len(unnamed) < len(logs)

    return [replace(book, sheets=[]) if is_stray(book) else book for book in books]


def _without_jobs(books: list[_Opened], hints: Hints, found: Collected) -> list[_Opened]:
    on_disk = [each for book in books if isinstance(book.path, Path) for each in book.sheets]
    lists = lists_of_jobs(on_disk, hints, found.log)
    kept = []
    for book in books:
        for grid in (grid for _, grid in book.sheets if grid in lists):
            assert isinstance(book.path, Path)
            found.job_sheets.append(JobSheet(book.path.absolute(), book.source.stem, grid.name))
        sheets = [(sheet, grid) for sheet, grid in book.sheets if grid not in lists]
        if sheets or not book.sheets:
            kept.append(replace(book, sheets=sheets))
        else:
            found.shown += book.shown
    return kept


def _entries(
    path: Input, label: str, found: Collected, unpacked: ExitStack, control: Control
) -> list[_Entry]:
    if isinstance(path, Frames):
        book = path.book()
        if _take_out_jobs(book, label, found.log):
            message = "Give the frame of jobs to plan itself, and not to load."
            found.log.add("warning", Code.SHEET_IGNORED, Place(label, JOBS), message)
        return [_Entry(path, Source(label, path.name, lambda decoder, is_log: (book, label)))]
    try:
        with opening.reporting_damage():
            sources, container = sources_in(path, label, unpacked, control)
    except UnreadableFileError as error:
        _refuse(label, error, found)
        return []
    if container:
        found.inputs.append(container.record)
        found.unread += [_Unread(path, name, error) for name, error in container.unread.items()]
        for name in container.answers:
            found.log.add("info", Code.FILE_IGNORED, Place(name), _AN_ANSWER)
        if not (sources or container.unread):
            _refuse(label, nothing_to_read(), found)
    return [_Entry(path, source) for source in sources]


def _opened(
    source: Source, path: Input, hints: Hints, found: Collected, control: Control
) -> _Opened | None:
    """`path` is what the user opened."""
    control.step(f"Reading {source.label}")
    decoder = Decoder(hints.names, hints.encoding)
    try:
        with opening.reporting_damage():
            book, digest = source.open(decoder, partial(_is_long_log, hints, source.stem))
            has_jobs = isinstance(path, Path) and _take_out_jobs(book, source.label, found.log)
            beside = take_side_sheets(book, source.label, hints)
            sheets, shown = known_sheets(book, source.stem, source.label, hints, found.log)
            sheets += beside
            shown += [grid for _, grid in beside]
    except UnreadableFileError as error:
        if source.is_member:
            found.unread.append(_Unread(path, error.file or source.label, error))
        else:
            _refuse(source.label, error, found)
        return None
    if has_jobs and isinstance(path, Path):
        found.job_sheets.append(JobSheet(path.absolute()))
    if sheets or has_jobs:
        found.in_use.add(path)
    for _, grid in sheets:
        if source.addresses:
            grid.stored = Stored(source.addresses, digest, hints.names, hints.encoding)
        grid.may_be_left_out = source.is_member
        report_unread_parts(grid, found.log)
    return (
        None if has_jobs and not (book or sheets) else _Opened(path, source, sheets, shown, digest)
    )


def _take_out_jobs(book: opening.Book, label: str, log: FindingLog) -> bool:
    """Whether it had a list of them. They are never history."""
    for name in [name for name in book if compact(name) == compact(JOBS)]:
        book[name] = cache(book[name])
        if is_list_of_jobs(book[name]()):
            del book[name]
            message = "This lists jobs to plan, and is no part of the log."
            log.add("info", Code.SHEET_IGNORED, Place(label, name), message)
            return True
    return False


def _refuse(label: str, error: UnreadableFileError, found: Collected) -> None:
    found.log.add("error", error.code, Place(error.file or label), str(error))
    found.complete = False


def _report_unread(found: Collected) -> None:
    """Such a file does not stop the others in its folder. With no others, it is an error."""
    for path, name, error in found.unread:
        if path in found.in_use:
            warn_of_unread(name, str(error), found.log)
        else:
            _refuse(name, error, found)


def _report_strangers(strangers: list[_Opened], found: Collected) -> None:
    """Files with no sheet of the format. A folder or a zip may well hold some."""
    is_gmns = gmns.prepare(found.sheets, [g for book in strangers for g in book.shown], found.log)
    for book in strangers:
        if is_gmns and all(map(gmns.is_of_the_format, book.shown)):
            continue
        place = Place(book.source.label)
        seen = headers_found(book.shown[0].titles) if book.shown else "It holds no cells."
        if book.shown and describes_segments(book.shown[0], found.sheets):
            message = "This file is not used: it describes the log's segments, but not their ends."
            found.log.add("info", Code.FILE_IGNORED, place, message)
            continue
        if book.source.is_member and found.sheets:
            message = f"This file is not used: it is neither a network nor a log. {seen}"
            found.log.add("warning", Code.FILE_IGNORED, place, message)
            continue
        message = Code.TABLE_NOT_RECOGNISED.meaning
        advice = f"Or name the sheet, or a CSV file itself, one of: {', '.join(SHEET_NAMES)}."
        found.log.add("error", Code.TABLE_NOT_RECOGNISED, place, f"{message} {seen} {advice}")
        found.complete = False


def _is_long_log(hints: Hints, stem: str, grid: Grid) -> bool:
    return lone_sheet(hints.applied_to(grid), stem) is SAMPLES and has_cost(log_roles(grid))


def _is_copy(book: _Opened, other: _Opened) -> bool:
    """A copy that was saved again has other bytes. A lone row may well agree by chance."""
    if [sheet for sheet, _ in book.sheets] != [sheet for sheet, _ in other.sheets]:
        return False
    if book.digest == other.digest:
        return True
    grids = [grid for _, grid in book.sheets]
    other_grids = [grid for _, grid in other.sheets]
    if any(grid.bulk or grid.map_file for grid in grids + other_grids):  # their rows are not here
        return False
    pairs = zip(grids, other_grids, strict=True)
    is_equal = all(np.array_equal(grid.cells, twin.cells) for grid, twin in pairs)
    return is_equal and sum(len(grid.cells) - 1 for grid in grids) > 1
