"""Parquet, through DuckDB, a column at a time. Its first row counts as row 2, below the names."""

import datetime
import glob
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats.grid import HEAD_ROWS, BadCell, Coded, Grid, head_rows, marked
from drspp_gui.inputs.formats.limits import (
    MOST_ROWS,
    UnreadableFileError,
    check_log_size,
    check_size,
)
from drspp_gui.inputs.formats.parquet_types import Kind, Selected, selected_columns
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

MARK = b"PAR1"
_SECONDS_BETWEEN_LOOKS = 0.05
_FEW_ROWS = 20_000  # which are quicker to fetch as they are than coded
_LONGEST_DURATION = datetime.timedelta.max.days * 86_400
_DAMAGED = "This file is damaged, or was not saved completely."
_BEYOND_THE_CLOCK = (
    "This file stores durations as times of day, as fastparquet does, and not all of them fit into "
    'a day. Save it with engine="pyarrow", or with its durations as numbers.'
)


@contextmanager
def connected() -> Iterator[Any]:
    """It downloads nothing, and writes nothing."""
    import duckdb

    offline = {
        "autoinstall_known_extensions": "false",
        "autoload_known_extensions": "false",
        "temp_directory": "",
    }
    with duckdb.connect(config=dict(offline)) as connection:
        connection.execute("SET enable_progress_bar = false")
        yield connection


def relation_of(connection: Any, path: Path) -> Any:
    """DuckDB would take folders named a=b for columns."""
    return connection.read_parquet(_pattern(path), hive_partitioning=False)


def _pattern(path: Path) -> str:
    """DuckDB takes [, * and ? in a name for a pattern."""
    return glob.escape(str(path.resolve()))


@dataclass(frozen=True)
class ParquetFile:
    path: Path
    titles: list[str]
    selected: list[Selected]
    row_count: int

    @classmethod
    def at(cls, path: Path, connection: Any) -> Self:
        relation = relation_of(connection, path)
        selected = selected_columns(connection, _pattern(path), list(map(str, relation.types)))
        [(row_count,)] = relation.aggregate("count(*)").fetchall()
        check_log_size(row_count)
        return cls(path, relation.columns, selected, row_count)

    def grid(self, connection: Any, only_head: bool) -> Grid:
        most_rows = head_rows(len(self.titles), HEAD_ROWS) if only_head else MOST_ROWS + 1
        count = min(self.row_count, most_rows)
        check_size(count, count * len(self.titles))
        with self._explaining_failure(Control()):
            columns = _fetched(relation_of(connection, self.path).limit(count), self.selected)
        cells = zip(*(column.objects()[column.code].tolist() for column in columns), strict=True)
        grid = Grid.from_rows([self.titles, *cells])
        if self.row_count > count:
            grid.bulk = partial(self._read, grid)
            grid.expected_rows = self.row_count
        return grid

    def _read(
        self, head: Grid, header_row: int, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        try:
            with connected() as connection:
                return self.columns(connection, numbers, control)
        except UnreadableFileError as error:
            raise error.in_file(head.file) from None

    def columns(
        self, connection: Any, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        """The rows' numbers, and these columns, which are counted from 1."""
        wanted = [self.selected[number - 1] for number in numbers]
        with self._explaining_failure(control):
            relation = relation_of(connection, self.path)
            if self.row_count <= _FEW_ROWS:
                columns = _fetched(relation, wanted)
            else:
                columns = self._one_by_one(connection, relation, wanted, control)
        return np.arange(2, len(columns[0].code) + 2, dtype=np.int32), columns

    def _one_by_one(
        self, connection: Any, relation: Any, wanted: Sequence[Selected], control: Control
    ) -> list[Coded]:
        relation.create_view("log")
        columns: list[Coded] = []
        with _interrupted_on_cancel(connection, control):
            for selected in wanted:
                control.step(f"Reading {self.path.name}: {len(columns) / len(wanted):.0%}")
                if selected.kind is Kind.TEXT:
                    columns.append(_coded_by_duckdb(connection, selected.sql))
                else:
                    columns += _fetched(relation, [selected])
        return columns

    @contextmanager
    def _explaining_failure(self, control: Control) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            control.check()
            kind = type(error).__name__
            if isinstance(error, MemoryError) or "OutOfMemory" in kind:
                raise MemoryError from error
            if "InvalidInput" in kind and any(own.is_stored_as_a_clock for own in self.selected):
                raise UnreadableFileError(Code.FILE_UNSUPPORTED, _BEYOND_THE_CLOCK) from error
            raise UnreadableFileError(Code.FILE_DAMAGED, _DAMAGED) from error


@contextmanager
def _interrupted_on_cancel(connection: Any, control: Control) -> Iterator[None]:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            if control.cancel.is_set():
                connection.interrupt()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _fetched(relation: Any, wanted: Sequence[Selected]) -> list[Coded]:
    listed = ", ".join(f"{each.sql} AS c{number}" for number, each in enumerate(wanted))
    arrays = relation.project(listed).fetchnumpy().values()
    return [_coded(values, each.kind) for values, each in zip(arrays, wanted, strict=True)]


def _coded(values: NDArray[Any], kind: Kind) -> Coded:
    if kind is Kind.TEXT:
        texts = Coded.of(np.ma.filled(values.astype(object, copy=False), ""))
        return Coded(_marked(texts.values), texts.code)
    is_time = kind in (Kind.LOCAL_TIME, Kind.UTC_TIME)
    values = np.ma.filled(values, np.datetime64("NaT") if is_time else np.nan)
    if kind is Kind.SECONDS:
        seconds, code = np.unique(values, return_inverse=True)
        durations = np.fromiter(map(_duration, seconds.tolist()), object, len(seconds))
        return Coded(durations, code.astype(np.int32))
    is_new = np.ones(len(values), bool)  # runs share a cell
    is_new[1:] = values[1:] != values[:-1]
    cells = _spelt_in_utc(values[is_new]) if kind is Kind.UTC_TIME else values[is_new]
    return Coded(cells, np.cumsum(is_new, dtype=np.int32) - 1)


def _duration(seconds: float) -> object:
    if seconds != seconds:
        return ""
    if abs(seconds) > _LONGEST_DURATION:
        return BadCell("(too long)")
    return datetime.timedelta(seconds=seconds)


def _spelt_in_utc(moments: NDArray[Any]) -> NDArray[Any]:
    texts = np.strings.add(moments.astype("datetime64[ms]").astype("S23"), b"Z")
    texts[np.isnat(moments)] = b""
    return texts


def _marked(texts: NDArray[Any]) -> NDArray[np.object_]:
    return np.fromiter(map(marked, texts), object, len(texts))


def _coded_by_duckdb(connection: Any, selected: str) -> Coded:
    def fetch(query: str) -> Any:
        return next(iter(connection.execute(query).fetchnumpy().values()))

    text = f"coalesce({selected}, '')"
    connection.execute("DROP TYPE IF EXISTS cells")
    connection.execute(f"CREATE TYPE cells AS ENUM (SELECT DISTINCT {text} FROM log)")
    values = fetch("SELECT unnest(enum_range(NULL::cells))::VARCHAR")
    code = fetch(f"SELECT enum_code({text}::cells) FROM log")
    return Coded(_marked(values), code if code.itemsize < 4 else code.astype(np.int32))
