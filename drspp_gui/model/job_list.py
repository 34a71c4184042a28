"""A list of trips that have yet to be made, as the user wrote it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.finding import Finding
from drspp_gui.model.window import DAY

# What a plan adds to the user's table. The second and the third are followed by their unit.
ADDED_COLUMNS = ("Leave by", "Allow", "Slack", "Chance", "Remark", "Why that allowance")


@dataclass(frozen=True)
class JobSheet:
    """Where a list of jobs stands. What is left blank is found."""

    path: Path
    stem: str = ""  # of its file, which may lie in a folder or a zip
    sheet: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # the header chosen for each role


class JobTimes(NamedTuple):
    time: Floats  # NaN where blank
    has_clock: Bools  # or else it is a date, at midnight

    def take(self, rows: Ints) -> "JobTimes":
        return JobTimes(self.time[rows], self.has_clock[rows])

    @property
    def last_minute(self) -> Floats:
        """A date without a clock lasts all day."""
        return self.time + (DAY - 60) * ~self.has_clock


class JobColumn(NamedTuple):
    """One that the log has too."""

    labels: list[str]
    numbers: Floats  # NaN where there is none


@dataclass(frozen=True, eq=False)
class JobList:
    names: list[str]
    sources: list[str]  # as written
    targets: list[str]
    source: Ints  # the nodes; -1 where unknown
    target: Ints
    arc: Ints  # of a job that names its lane; else -1
    leave_at: JobTimes
    due: JobTimes
    columns: Mapping[str, JobColumn]  # by the log's titles
    faults: Mapping[int, str]  # why a row cannot be answered
    findings: tuple[Finding, ...]
    as_given: list[tuple[str, list[object]]]  # each of the user's columns: its header and its cells
    path: Path | None  # None for a data frame

    def __len__(self) -> int:
        return len(self.names)


def ends_with_added_columns(titles: Sequence[str]) -> bool:
    """As a plan's table does. A header may have its unit in brackets."""
    last = titles[-len(ADDED_COLUMNS) :]
    return tuple(title.partition(" (")[0] for title in last) == ADDED_COLUMNS
