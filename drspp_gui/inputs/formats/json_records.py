"""Records in JSON or JSON Lines, as a table. The first counts as row 2, below the keys."""

import json
import re
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import Grid, typed_cell
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.codes import Code
from drspp_gui.model.names import quoted

_START = re.compile(r"\s*(\{|\[\s*[{\[\]])")  # a CSV file may start with [From]
_BETWEEN = re.compile(r"[\s\x1e]*")
_LONGEST_LIST = 200  # characters that are kept of it, to be shown


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def check_length(file: BinaryIO, bytes_a_character: int) -> None:
    file.seek(limits.MOST_JSON_BYTES * bytes_a_character)
    if file.read(1):
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"This file is beyond the limit of {limits.MOST_JSON_BYTES / 1e6:,.0f} MB for JSON "
            "records. Export it as CSV or Parquet, or as one file a month.",
        )


def documents_of(text: str) -> list[Any]:
    """One for a JSON file, and one a line for JSON Lines."""
    try:
        return list(_documents(text))
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        message = f"This file is damaged, or was not saved completely: {error}."
        raise UnreadableFileError(Code.FILE_DAMAGED, message) from None


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False)
    position = len(text) - len(text.lstrip())
    while position < len(text):
        document, end = decoder.raw_decode(text, position)
        if isinstance(document, dict):  # or each line would keep its own copy of every key
            document = {sys.intern(key): value for key, value in document.items()}
        yield document
        gap = _BETWEEN.match(text, end)
        position = gap.end() if gap else end


def _too_deep() -> UnreadableFileError:
    message = f"This JSON file is nested too deeply: the limit is {limits.MOST_JSON_DEPTH} levels."
    return UnreadableFileError(Code.TOO_LARGE, message)


def read(documents: list[Any]) -> Grid:
    is_whole_file = len(documents) == 1 or all(isinstance(each, list) for each in documents)
    records = documents
    if is_whole_file:
        records = [record for document in documents for record in _records_in(document)]
    if not records:
        raise UnreadableFileError(Code.FILE_EMPTY, "This JSON file holds no records.")
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise UnreadableFileError(
                Code.FILE_UNSUPPORTED,
                f"Record {number:,} of this JSON file is {quoted(record)}. Each should have named "
                'fields, as in {"from": "Depot", "to": "Port", "minutes": 40}.',
            )
        fields = list(_fields(record))
        record.clear()  # in place, since a copy of all records would double the memory
        record.update(fields)
    grid = Grid.from_records(records)
    grid.row_numbers += 1
    return grid


def _records_in(document: Any) -> list[Any]:
    """A web service wraps its records in an object. pandas has several layouts of its own."""
    if isinstance(document, list):
        if document and all(isinstance(row, list) for row in document):
            return _under(document[0], document[1:])
        return document
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _under(document["columns"], document["data"])
    lists = list(_lists_of_records(document))
    if lists:
        return max(lists, key=len)
    if document and all(isinstance(column, list) for column in document.values()):
        return _under(list(document), list(zip(*document.values(), strict=False)))
    if document and all(isinstance(inner, dict) for inner in document.values()):
        first = next(iter(document.values()))
        if not all(key.isdecimal() for key in first):
            return list(document.values())
        return [{name: column.get(row) for name, column in document.items()} for row in first]
    return [document]


def _under(titles: list[Any], rows: list[Any]) -> list[Any]:
    return [
        row if isinstance(row, dict) else dict(zip(map(str, titles), row, strict=False))
        for row in rows
    ]


def _lists_of_records(document: dict[str, Any], depth: int = 1) -> Iterator[list[Any]]:
    if depth > limits.MOST_JSON_DEPTH:
        raise _too_deep()
    for value in document.values():
        if isinstance(value, dict):
            yield from _lists_of_records(value, depth + 1)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield value


def _fields(record: dict[str, Any], above: str = "", depth: int = 1) -> Iterator[tuple[str, Any]]:
    """{"start": {"name": "Depot"}} has the field start.name."""
    if depth > limits.MOST_JSON_DEPTH:
        raise _too_deep()
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{above}{key}.", depth + 1)
        else:
            yield sys.intern(above + key), _cell(value)


def _cell(value: object) -> object:
    if isinstance(value, list):
        return str(value)[:_LONGEST_LIST] if value else ""
    return typed_cell(value)
