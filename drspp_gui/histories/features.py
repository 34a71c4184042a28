"""The further columns of a log that inform a forecast: groups such as a carrier, and amounts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.forecast.trips import UNKNOWN
from drspp_gui.forecast.tuning import FEW_VALUES
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.columns import BLANK, WholeColumn
from drspp_gui.model.control import Control
from drspp_gui.model.names import compact, name_key
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.rules import Rules

_MOST = 0.8  # of a column's labels, which stand for all
_MOST_LABELS = 2_000


@dataclass(frozen=True, eq=False)
class Features:
    groups: Mapping[str, WholeColumn] = field(default_factory=dict)
    amounts: Mapping[str, WholeColumn] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, titles: Sequence[str], control: Control) -> Self:
        columns = {title: problem.columns.whole(title, control) for title in titles}
        amounts = {title: column for title, column in columns.items() if _holds_amounts(column)}
        return cls({title: columns[title] for title in titles if title not in amounts}, amounts)

    @property
    def group_names(self) -> tuple[str, ...]:
        return tuple(self.groups)

    @property
    def amount_names(self) -> tuple[str, ...]:
        return tuple(self.amounts)

    def unknown(self, count: int) -> tuple[Ints, Floats]:
        """The groups and the amounts of trips of which nothing is known."""
        groups = np.full((count, len(self.groups)), UNKNOWN)
        return groups, np.full((count, len(self.amounts)), np.nan)

    def of_rows(self, rows: Samples) -> tuple[Ints, Floats]:
        groups, amounts = self.unknown(len(rows.value))
        for index, column in enumerate(self.groups.values()):
            groups[:, index] = column.codes_at(rows.origins)
        for index, column in enumerate(self.amounts.values()):
            amounts[:, index] = column.numbers[column.codes_at(rows.origins)]
        return groups, amounts

    def code_of(self, title: str, labels: Sequence[str]) -> Ints:
        """A blank says nothing, and nor does a label that the log lacks."""
        codes = {name_key(label): code for code, label in enumerate(self.groups[title].labels)}
        found = np.array([codes.get(name_key(label), BLANK) for label in labels], np.int64)
        return np.where(found == BLANK, UNKNOWN, found)


def informing_columns(problem: Problem, rules: Rules, control: Control) -> Iterator[str]:
    """Of these rules: not the log's own places and times, nor a name for each row."""
    offered = {compact(title): title for title in problem.columns.offered}
    for title in filter(None, (offered.get(compact(rule.column)) for rule in rules)):
        column = problem.columns.whole(title, control)
        is_of_times = not np.isnan(np.fmax(column.days, column.clocks)).all()
        if not is_of_times and (_holds_amounts(column) or len(column.labels) <= _MOST_LABELS):
            yield title


def _holds_amounts(column: WholeColumn) -> bool:
    """A few numbers are as well told apart, as classes of service are."""
    numbers = np.count_nonzero(~np.isnan(column.numbers))
    return bool(numbers > max(FEW_VALUES, _MOST * len(column.labels)))
