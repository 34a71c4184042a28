"""Parquet, through DuckDB, a column at a time. Its first row counts as row 2, below the names."""

import glob
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from drspp_gui.inputs.formats.grid import Coded, Grid
from drspp_gui.inputs.formats.limits import MOST_ROWS, UnreadableFileError, check_size
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

_HEAD_ROWS = 2_000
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
    if kind.startswith("TIMESTAMP") and "ZONE" in kind:
        return f"strftime(make_timestamp(epoch_us(#{number})), '%Y-%m-%dT%H:%M:%S.%gZ')"
    if kind.startswith("TIMESTAMP"):
        return f"#{number}::TIMESTAMP"
    if kind == "FLOAT":
        return f"#{number}::VARCHAR::DOUBLE"  # or 0.1 would be 0.10000000149
    return (
        f"#{number}::DOUBLE"
        if kind == "DOUBLE" or kind.startswith("DECIMAL")
        else f"#{number}::VARCHAR"
    )


def _grid(path: Path, most_rows: int) -> Grid:
    with _table(path) as connection:
        view = connection.view("log")
        columns = [_selected(number, str(kind)) for number, kind in enumerate(view.types, 1)]
        (count,) = connection.execute("SELECT count(*) FROM log").fetchone()
        check_size(min(count, most_rows), min(count, most_rows) * len(columns))
        rows = connection.execute(
            f"SELECT {', '.join(columns)} FROM log LIMIT {most_rows}"
        ).fetchall()
        grid = Grid.from_rows(
            [view.columns, *(["" if c is None or c != c else c for c in row] for row in rows)]
        )
    if count > most_rows:
        grid.bulk = partial(_read, path, columns, grid)
        grid.expected_rows = count
    return grid


def head_of(path: Path) -> Grid:
    return _grid(path, _HEAD_ROWS)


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
        (watcher).start()
        try:
            for done, number in enumerate(numbers):
                control.step(f"Reading {head.file}: {done / len(numbers):.0%}")
                columns.append(_column(connection, selected[number - 1], f"cells_{done}"))
        except Exception as error:
            control.check()
            refused = UnreadableFileError(
                Code.FILE_DAMAGED, "This file is damaged, or was not saved completely."
            )
            refused.file = head.file
            raise refused from error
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
    return Coded(np.asarray(values, object), code if code.itemsize < 4 else code.astype(np.int32))
