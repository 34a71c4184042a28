"""The further columns of a log that inform a forecast: groups such as a carrier, and amounts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.forecast.trips import UNKNOWN
from drspp_gui.forecast.tuning import FEW_VALUES
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.columns import BLANK, WholeColumn
from drspp_gui.model.control import Control
from drspp_gui.model.names import name_key
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem

_MOST = 0.8  # of a column's labels, which stand for all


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


def _holds_amounts(column: WholeColumn) -> bool:
    """A few numbers are as well told apart, as classes of service are."""
    numbers = np.count_nonzero(~np.isnan(column.numbers))
    return bool(numbers > max(FEW_VALUES, _MOST * len(column.labels)))
