"""Parquet, through DuckDB, a column at a time. Its first row counts as row 2, below the names."""

import glob
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from drspp_gui.inputs.formats.grid import HEAD_ROWS, Coded, Grid, marked, typed_cell
from drspp_gui.inputs.formats.limits import (
    MOST_ROWS,
    UnreadableFileError,
    check_log_size,
    check_size,
)
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

_DIGITS_OF_A_DOUBLE = 15
_SECONDS_BETWEEN_LOOKS = 0.05


@contextmanager
def _table(path: Path) -> Iterator[Any]:
    """A connection with the file as its view `log`. It downloads nothing, and writes nothing."""
    import duckdb

    offline = {
        "autoinstall_known_extensions": "false",
        "autoload_known_extensions": "false",
        "temp_directory": "",
    }
    with duckdb.connect(config=dict(offline)) as connection:
        connection.execute("SET enable_progress_bar = false")
        # DuckDB takes [, * and ? in a name for a pattern, and folders named a=b for columns.
        connection.read_parquet(
            glob.escape(str(path.resolve())), hive_partitioning=False
        ).create_view("log")
        yield connection


def _selected(number: int, kind: str) -> str:
    """By position, so that no header enters the SQL. Whole numbers may be long ids, so stay
    text."""
    column = f"#{number}"
    decimal = re.fullmatch(r"DECIMAL\((\d+), ?(\d+)\)", kind)
    if kind == "TIMESTAMP WITH TIME ZONE":
        return f"strftime(make_timestamp(epoch_us({column})), '%Y-%m-%dT%H:%M:%S.%gZ')"
    if re.fullmatch(r"TIMESTAMP\w*", kind):
        return f"{column}::TIMESTAMP"
    if kind == "FLOAT":
        return f"{column}::VARCHAR::DOUBLE"  # or 0.1 would be 0.10000000149
    if kind == "DOUBLE" or (decimal and int(decimal[1]) <= _DIGITS_OF_A_DOUBLE):
        return f"{column}::DOUBLE"
    if decimal and int(decimal[2]):
        return f"rtrim(rtrim({column}::VARCHAR, '0'), '.')"
    return f"{column}::VARCHAR"


def _grid(path: Path, most_rows: int) -> Grid:
    with _table(path) as connection:
        view = connection.view("log")
        columns = [_selected(number, str(kind)) for number, kind in enumerate(view.types, 1)]
        (count,) = connection.execute("SELECT count(*) FROM log").fetchone()
        check_log_size(count)
        check_size(min(count, most_rows), min(count, most_rows) * len(columns))
        rows = connection.execute(
            f"SELECT {', '.join(columns)} FROM log LIMIT {most_rows}"
        ).fetchall()
        grid = Grid.from_rows([view.columns, *(list(map(typed_cell, row)) for row in rows)])
    if count > most_rows:
        grid.bulk = partial(_read, path, columns, grid)
        grid.expected_rows = count
    return grid


def head_of(path: Path) -> Grid:
    return _grid(path, HEAD_ROWS)


def whole(path: Path) -> Grid:
    return _grid(path, MOST_ROWS + 1)


def _read(
    path: Path,
    selected: list[str],
    head: Grid,
    header_row: int,
    numbers: Sequence[int],
    control: Control,
) -> tuple[Ints, list[Coded]]:
    columns = []
    finished = threading.Event()
    with _table(path) as connection:

        def interrupt_on_cancel() -> None:
            while not finished.wait(_SECONDS_BETWEEN_LOOKS):
                if control.cancel.is_set():
                    connection.interrupt()

        watcher = threading.Thread(target=interrupt_on_cancel)
        watcher.start()
        try:
            for done, number in enumerate(numbers):
                control.step(f"Reading {head.file}: {done / len(numbers):.0%}")
                columns.append(_column(connection, selected[number - 1], f"cells_{done}"))
        except Exception as error:
            control.check()
            if isinstance(error, MemoryError) or "OutOfMemory" in type(error).__name__:
                raise MemoryError from error
            message = "This file is damaged, or was not saved completely."
            raise UnreadableFileError(Code.FILE_DAMAGED, message).in_file(head.file) from error
        finally:
            finished.set()
            watcher.join()
    return np.arange(2, len(columns[0].code) + 2, dtype=np.int32), columns


def _column(connection: Any, selected: str, name: str) -> Coded:
    def fetch(query: str) -> Any:
        return next(iter(connection.execute(query).fetchnumpy().values()))

    if selected.endswith(("DOUBLE", "TIMESTAMP")):
        values = fetch(f"SELECT {selected} FROM log")
        values = np.ma.filled(
            values, np.nan if selected.endswith("DOUBLE") else np.datetime64("NaT")
        )
        code = np.cumsum(
            np.append(False, values[1:] != values[:-1]), dtype=np.int32
        )  # runs share a cell
        return Coded(values[np.diff(code, prepend=-1) > 0], code)
    connection.execute(
        f"CREATE TYPE {name} AS ENUM (SELECT DISTINCT coalesce({selected}, '') FROM log)"
    )
    values = fetch(f"SELECT unnest(enum_range(NULL::{name}))::VARCHAR")
    code = fetch(f"SELECT enum_code(coalesce({selected}, '')::{name}) FROM log")
    cells = np.fromiter(map(marked, values), object, len(values))
    return Coded(cells, code if code.itemsize < 4 else code.astype(np.int32))
