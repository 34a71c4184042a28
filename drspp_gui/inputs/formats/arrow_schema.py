"""The Arrow types that pyarrow, polars and R note in a Parquet file, as a FlatBuffer in base 64."""

import base64
import struct
from dataclasses import dataclass
from typing import NamedTuple

_CONTINUATION = b"\xff\xff\xff\xff"
_UNITS = ("s", "ms", "us", "ns")
_DEFAULT_UNIT = 1
# Numbers from Arrow's Message.fbs and Schema.fbs: two types, and the slots of their tables.
_TIMESTAMP = 10
_DURATION = 18
_MESSAGE_HEADER = 2
_SCHEMA_FIELDS = 1
_FIELD_NAME = 0
_FIELD_KIND = 2
_FIELD_TYPE = 3
_DURATION_UNIT = 0
_TIMESTAMP_ZONE = 1


class TimeColumns(NamedTuple):
    duration_units: dict[str, str]  # by the column's name
    without_a_zone: set[str]  # timestamps


@dataclass(frozen=True)
class _Table:
    buffer: bytes
    start: int

    def _read(self, form: str, position: int) -> int:
        return int(struct.unpack_from(f"<{form}", self.buffer, position)[0])

    def _position(self, slot: int) -> int | None:
        index = self.start - self._read("i", self.start)
        entry = 4 + 2 * slot
        offset = self._read("H", index + entry) if entry < self._read("H", index) else 0
        return self.start + offset if offset else None

    def _target(self, slot: int) -> int | None:
        position = self._position(slot)
        return None if position is None else position + self._read("I", position)

    def number(self, slot: int, form: str, default: int = 0) -> int:
        position = self._position(slot)
        return default if position is None else self._read(form, position)

    def text(self, slot: int) -> str:
        start = self._target(slot)
        if start is None:
            return ""
        return self.buffer[start + 4 : start + 4 + self._read("I", start)].decode()

    def table(self, slot: int) -> "_Table":
        start = self._target(slot)
        if start is None:
            raise ValueError("A table of the Arrow schema is missing.")
        return _Table(self.buffer, start)

    def tables(self, slot: int) -> list["_Table"]:
        start = self._target(slot)
        if start is None:
            return []
        entries = range(start + 4, start + 4 + 4 * self._read("I", start), 4)
        return [_Table(self.buffer, entry + self._read("I", entry)) for entry in entries]


def time_columns(encoded: bytes) -> TimeColumns:
    buffer = base64.b64decode(encoded).removeprefix(_CONTINUATION)[4:]  # after its length
    message = _Table(buffer, int.from_bytes(buffer[:4], "little"))
    found = TimeColumns({}, set())
    for field in message.table(_MESSAGE_HEADER).tables(_SCHEMA_FIELDS):
        kind = field.number(_FIELD_KIND, "B")
        if kind == _DURATION:
            unit = field.table(_FIELD_TYPE).number(_DURATION_UNIT, "h", _DEFAULT_UNIT)
            found.duration_units[field.text(_FIELD_NAME)] = _UNITS[unit]
        elif kind == _TIMESTAMP and not field.table(_FIELD_TYPE).text(_TIMESTAMP_ZONE):
            found.without_a_zone.add(field.text(_FIELD_NAME))
    return found
