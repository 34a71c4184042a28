"""Any column of the logs, as labels and a code for each row. It is read when first asked for."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import compact, did_you_mean, loose_key, name_key, quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Origins
from drspp_gui.model.planned import Plans, Schedule, SheetKey, planned_at, schedule_at

BLANK = 0  # the code of a blank cell, and of a row whose table lacks the column

_SECONDS_BETWEEN_LOOKS = 0.05
_MOST_LISTED = 25


class CodedColumn(NamedTuple):
    labels: list[str]  # in their natural order, so "" is the first. Some may have no row here
    code: Ints  # each row's place among them
    numbers: Floats  # of each label; NaN if it is no number


@dataclass(frozen=True, eq=False)
class WholeColumn:
    """One column in all the logs that have it."""

    labels: list[str]
    numbers: Floats
    codes: Mapping[SheetKey, Ints]  # by the number of the row that an origin names
    days: Floats  # of each label that has a date, since 1970
    clocks: Floats  # in seconds

    @cached_property
    def keys(self) -> NDArray[np.object_]:
        return np.array([loose_key(name_key(label)) for label in self.labels], object)

    def codes_at(self, origins: Origins) -> Ints:
        code = np.full(len(origins.row), BLANK, np.int32)
        for number, source in enumerate(origins.sources):
            by_row = self.codes.get((source.file, source.sheet))
            if by_row is not None:
                rows = origins.source == number if len(origins.sources) > 1 else slice(None)
                code[rows] = by_row.take(origins.row[rows], mode="clip")
        return code


ColumnReader = Callable[[str, Control], WholeColumn]


class LogColumns:
    """Titles match whatever their case, spaces and punctuation."""

    def __init__(
        self,
        titles: Iterable[str] = (),
        offered: Iterable[str] = (),
        read: ColumnReader | None = None,
        plans: Mapping[SheetKey, Plans] | None = None,
        group: str = "",
        hidden: Mapping[SheetKey, Ints] | None = None,
    ) -> None:
        self.titles = _each_once(titles)
        self.offered = _each_once(offered)  # those with no other use, and so worth a split
        self.group = group  # the one that the user chose to split by
        self._read = read
        self._plans = plans or {}
        self._hidden = hidden or {}  # the numbers of the rows that a spreadsheet does not show
        self._known: dict[str, WholeColumn] = {}
        self._reading = threading.Lock()

    def __reduce__(self) -> tuple[type["LogColumns"], tuple[object, ...]]:
        """A lock cannot be copied."""
        parts = self.titles, self.offered, self._read, self._plans, self.group, self._hidden
        return LogColumns, parts

    def has(self, title: str) -> bool:
        return compact(title) in map(compact, self.titles)

    @property
    def planned_roles(self) -> list[str]:
        return _each_once(role for plans in self._plans.values() for role in plans.by_role)

    def planned(self, samples: Samples) -> dict[str, Floats]:
        """By role: what was planned for each of these trips."""
        return planned_at(self._plans, samples.origins)

    def schedule(self, samples: Samples) -> Schedule:
        return schedule_at(self._plans, samples.origins)

    def is_hidden(self, samples: Samples) -> Bools:
        origins = samples.origins
        is_hidden = np.zeros(len(origins.row), bool)
        for number, source in enumerate(origins.sources):
            rows = self._hidden.get((source.file, source.sheet), ())
            is_hidden |= (origins.source == number) & np.isin(origins.row, rows)
        return is_hidden

    def coded(self, title: str, samples: Samples, control: Control) -> CodedColumn:
        whole = self.whole(title, control)
        return CodedColumn(whole.labels, whole.codes_at(samples.origins), whole.numbers)

    def whole(self, title: str, control: Control) -> WholeColumn:
        """Raises InputError if no log has the column, or if its file has changed since loading."""
        return self._known.get(compact(title)) or self._read_once(title, control)

    def _read_once(self, title: str, control: Control) -> WholeColumn:
        if self._read is None or not self.has(title):
            listed = ", ".join(map(quoted, self.titles[:_MOST_LISTED]))
            advice = did_you_mean(title, self.titles, listed and f"The headers are {listed}.")
            message = f"No log has a column {quoted(title)}. {advice}"
            raise refusal(Code.COLUMN_MISSING, message.strip())
        while not self._reading.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            control.check()
        try:
            key = compact(title)
            if key not in self._known:
                self._known[key] = self._read(title, control)
            return self._known[key]
        finally:
            self._reading.release()


def _each_once(titles: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, titles)))
