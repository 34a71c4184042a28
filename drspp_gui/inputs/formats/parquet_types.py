"""What each column of a Parquet file holds. Its maker's notes say more than its type does."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from drspp_gui.inputs.formats.arrow_schema import TimeColumns, time_columns

_DIGITS_OF_A_DOUBLE = 15
_IN_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_PANDAS_DURATION = re.compile(r"(?:timedelta64|duration)\[(s|ms|us|ns)\]")
_SPARK_DURATION = re.compile(r"interval (day|hour|minute|second)")
_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    LOCAL_TIME = auto()
    UTC_TIME = auto()
    SECONDS = auto()


class Selected(NamedTuple):
    """By position, so that no header enters the SQL."""

    sql: str
    kind: Kind
    is_stored_as_a_clock: bool = False  # a duration that DuckDB cannot read from 24 hours on


def selected_columns(connection: Any, pattern: str, types: Sequence[str]) -> list[Selected]:
    """`types` are those that DuckDB gives the columns of the file that `pattern` names."""
    schema = connection.execute(
        "SELECT name, type, num_children FROM parquet_schema(?)", [pattern]
    ).fetchall()
    notes = connection.execute("SELECT key, value FROM parquet_kv_metadata(?)", [pattern])
    noted = _noted(dict(notes.fetchall()))
    columns = list(_top_level(schema))
    has_int96 = any(stored == "INT96" for _, stored in columns)
    keeps_local_clocks = has_int96 and _is_from_impala(connection, pattern)
    selected = []
    for number, (kind, (name, stored)) in enumerate(zip(types, columns, strict=True), 1):
        if stored == "INT96" and not keeps_local_clocks and name not in noted.without_a_zone:
            selected.append(Selected(f"#{number}::TIMESTAMP", Kind.UTC_TIME))
        else:
            selected.append(_selected(f"#{number}", kind, noted.duration_units.get(name)))
    return selected


def _top_level(schema: list[tuple[str, str, int | None]]) -> Iterator[tuple[str, str]]:
    """Each column's name and stored type. The schema lists its root first, and nested fields."""
    nested = 0
    for name, stored, children in schema[1:]:
        if nested:
            nested -= 1
        else:
            yield name, stored
        nested += children or 0


def _is_from_impala(connection: Any, pattern: str) -> bool:
    query = "SELECT created_by FROM parquet_file_metadata(?)"
    [(maker,)] = connection.execute(query, [pattern]).fetchall()
    return str(maker).startswith("impala")


def _noted(notes: Mapping[bytes, bytes]) -> TimeColumns:
    if b"ARROW:schema" in notes:
        return time_columns(notes[b"ARROW:schema"])
    noted = TimeColumns({}, set())
    for column in json.loads(notes.get(b"pandas", b"{}")).get("columns", ()):
        name = column.get("field_name") or column.get("name")
        duration = _PANDAS_DURATION.match(str(column.get("numpy_type")))
        if duration:
            noted.duration_units[name] = duration[1]
        elif column.get("pandas_type") == "datetime":
            noted.without_a_zone.add(name)
    for field in json.loads(notes.get(_SPARK_SCHEMA, b"{}")).get("fields", ()):
        if _SPARK_DURATION.match(str(field["type"])):
            noted.duration_units[field["name"]] = "us"
    return noted


def _selected(column: str, kind: str, duration_unit: str | None) -> Selected:
    """Whole numbers may be long ids, so they stay text."""
    decimal = re.fullmatch(r"DECIMAL\((\d+), ?(\d+)\)", kind)
    if duration_unit and kind == "BIGINT":
        return Selected(f"{column}::DOUBLE / {_IN_A_SECOND[duration_unit]}", Kind.SECONDS)
    if duration_unit and kind.startswith("TIME"):  # as fastparquet stores it
        seconds = f"epoch({column}::TIME)"
        if duration_unit == "s":  # which some of its releases store as if they were microseconds
            seconds = f"if({seconds} % 1 = 0, {seconds}, round({seconds} * 1e6))"
        return Selected(seconds, Kind.SECONDS, is_stored_as_a_clock=True)
    if kind == "INTERVAL":
        return Selected(f"epoch({column})", Kind.SECONDS)
    if kind == "TIMESTAMP WITH TIME ZONE":
        return Selected(f"make_timestamp(epoch_us({column}))", Kind.UTC_TIME)
    if re.fullmatch(r"TIMESTAMP\w*", kind):
        return Selected(f"{column}::TIMESTAMP", Kind.LOCAL_TIME)
    if kind == "FLOAT":  # through text, or 0.1 would be 0.10000000149
        return Selected(f"{column}::VARCHAR::DOUBLE", Kind.NUMBER)
    if kind == "DOUBLE" or (decimal and int(decimal[1]) <= _DIGITS_OF_A_DOUBLE):
        return Selected(f"{column}::DOUBLE", Kind.NUMBER)
    if decimal and int(decimal[2]):
        return Selected(f"rtrim(rtrim({column}::VARCHAR, '0'), '.')", Kind.TEXT)
    return Selected(f"{column}::VARCHAR", Kind.TEXT)
