"""Rules that choose rows by a column of the log, such as Carrier=Alder or Tonnes>=9."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.columns import WholeColumn
from drspp_gui.model.names import loose_key, name_key
from drspp_gui.model.window import DAY, Window

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NEEDS_QUOTES = re.compile(r'[|;,=<>"\n]|\sand\s')


class Term(NamedTuple):
    """One value of a rule, with all that it may stand for."""

    text: str
    number: float | None = None
    day: float | None = None  # since 1970
    clock: float | None = None  # seconds

    def beside(self, column: WholeColumn) -> tuple[Floats, float] | None:
        """Each label's figure, and its own. A bare date stands for the whole day."""
        if self.day is not None and self.clock is not None:
            return column.days * DAY + np.nan_to_num(column.clocks), self.day * DAY + self.clock
        figures = (
            (column.days, self.day),
            (column.clocks, self.clock),
            (column.numbers, self.number),
        )
        usable = ((cells, own) for cells, own in figures if own is not None)
        return next((pair for pair in usable if not np.isnan(pair[0]).all()), None)

    def equals(self, column: WholeColumn) -> Bools:
        """A code with leading zeros goes by its name: 007 is not 7 where the log has both."""
        is_named: Bools = column.keys == loose_key(name_key(self.text))
        figures = self.beside(column)
        is_a_code = self.number is not None and self.day is None and is_named.any()
        is_padded = is_a_code and self.text.startswith("0")
        return is_named if figures is None or is_padded else is_named | (figures[0] == figures[1])


@dataclass(frozen=True)
class Rule:
    column: str
    sign: str  # = != < <= > or >=
    terms: tuple[Term, ...]  # any of which will do

    @property
    def text(self) -> str:
        values = (_in_quotes_if_needed(term.text) for term in self.terms)
        return f"{self.column}{self.sign}{'|'.join(values)}"

    @property
    def is_an_order(self) -> bool:
        return self.sign in _ORDERS

    def holds_for(self, column: WholeColumn) -> Bools:
        """For each of its labels. A blank differs from every value, and is in no order."""
        if not self.is_an_order:
            is_equal: Bools = np.any([term.equals(column) for term in self.terms], axis=0)
            return is_equal if self.sign == "=" else ~is_equal
        figures = self.terms[0].beside(column)
        return _ORDERS[self.sign](*figures) if figures else np.zeros(len(column.labels), bool)


Rules = tuple[Rule, ...]  # which all have to hold


@dataclass(frozen=True)
class Exclusions:
    """A row counts for nothing if any one of these is true of it."""

    windows: tuple[Window, ...] = ()
    rules: Rules = ()
    hidden_rows: bool = False
    text: str = field(default="", compare=False)


def rule_for(column: str, *labels: str) -> Rule:
    """By their names alone."""
    return Rule(column, "=", tuple(map(Term, labels)))


def rules_text(rules: Iterable[Rule]) -> str:
    return "; ".join(rule.text for rule in rules)


def _in_quotes_if_needed(value: str) -> str:
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value
