"""The shape that every question has. Its flag, JSON, tab and report section follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from drspp_gui.content.parts import Section
from drspp_gui.content.route_json import Json
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.goal import Goal
from drspp_gui.model.numbers import Numbers
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, as_ordered, is_for_being_on_time, query_of
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner

COST = "COST"  # the metavar of a figure in the unit of the costs


@dataclass(frozen=True)
class Parameter:
    """Describes a field of an Ask. A field whose default is a tuple may be given many times."""

    flag: str
    metavar: str
    label: str  # beside its control in the window; blank for no control
    help: str
    numbers: Numbers | None = None  # None for text
    suffix: str = ""
    complement: bool = False  # the window shows 1 − value
    is_borrowed: bool = False  # its flag belongs to another question, and does not ask this one


LIMIT = Parameter(
    "--limit", "COLUMN=MOST", "", "the most that a column of Arcs may add up to; repeat it for more"
)
SCENARIO = Parameter("--scenario", "NAME", "", "with this scenario's rows; default: the base")


@dataclass(frozen=True)
class Ask:
    """A question's parameters. Annotate each field of a subclass with its Parameter."""

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        return {each.name: each.type.__metadata__[0] for each in fields(cls)}  # type: ignore[union-attr]

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            given = getattr(self, name)
            for value in given if isinstance(given, tuple) else [given]:
                if parameter.numbers:
                    parameter.numbers.check(name, value)


@dataclass(frozen=True)
class Case:
    """What a question is asked about."""

    any_planner: Planner
    queries: Sequence[Query]
    known: Result | None = None  # the planner's answer to the first query, if it is at hand
    goal: Goal = field(default_factory=Goal)

    @property
    def query(self) -> Query:
        return self.queries[0]

    @cached_property
    def planner(self) -> Planner:
        """For the first query's window, and the hours at which its legs are reached."""
        return (
            self.any_planner.leaving_for(Job.of(self.query))
            if self.queries
            else self.any_planner.at(None)
        )

    def in_order(self) -> "Case":
        """Stops in any order are put in the one that is best on average."""
        if not self.query.any_order:
            return self
        best = self.best(self.planner.for_the_average().options)
        return Case(self.any_planner, [as_ordered(best)], goal=self.goal)

    def best(self, options: Options) -> Result:
        if self.known and query_of(self.known) == self.query and options == self.planner.options:
            return self.known
        return self.planner.using(options).solve_all([self.query])[0]


_Ask = TypeVar("_Ask", bound=Ask)
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Question(Generic[_Ask, _Answer]):
    name: str  # a command; or with -- in front a flag of solve, which may be a parameter's too
    title: str
    ask: type[_Ask]
    answer_type: type[_Answer]
    answer: Callable[[Case, _Ask], _Answer]
    section: Callable[[_Answer], Section]
    as_json: Callable[[_Answer], Json]  # the keys that it adds to its route, or to the whole
    help: str = ""  # unless a parameter with its flag has one
    of_all_queries: bool = False
    needs_query: bool = True
    is_of_the_average: bool = False  # it is about the route that is best on average
    listed_as: str = "methods"  # the key of a command's list, which is there even after errors
    applies_to: Callable[[Problem], bool] = lambda _: True  # or else the window has no page for it
    is_complete: Callable[[_Answer], bool] = lambda _: True  # or else a command exits with 3

    @property
    def is_command(self) -> bool:
        return not self.name.startswith("--")

    def section_beside(self, answer: _Answer, recommended: Result | None) -> Section:
        """It says which rows it is about, and if it may not be about the recommended route."""
        section = self.section(answer)
        chosen = chosen_rows_of(answer)
        if chosen:
            section = replace(section, scope=section.scope or f"This covers {chosen.in_words}")
        if self.is_of_the_average and recommended and is_for_being_on_time(recommended):
            aside = "This is about the route that is best on average, and not about the allowance."
            return replace(section, lead=[*section.lead, aside])
        return section


def chosen_rows_of(answer: object) -> ChosenRows | None:
    """An answer about one route has them in its result."""
    return getattr(answer, "chosen", None)


AnyQuestion = Question[Any, Any]
