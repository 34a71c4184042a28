"""The one place that keeps what has been worked out from a problem."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from drspp_gui.ambiguity import ambiguity_set
from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.evidence.outlooks import Outlooks
from drspp_gui.evidence.preparation import prepare
from drspp_gui.evidence.selection import select
from drspp_gui.evidence.timing import unlike_hours
from drspp_gui.evidence.trips.legs import Legs
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.graph import Graph
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.window import Shifts, Window


@dataclass(frozen=True, eq=False)
class _Kept:
    ambiguity: AmbiguitySet
    outlooks: Outlooks
    cost_models: dict[tuple[float, bool], CostModel] = field(default_factory=dict)


class Planner:
    """Holds each window's ambiguity set and cost models, so that further queries are quick."""

    def __init__(
        self, problem: Problem, average_factors: Floats | None = None, most_windows: int = 40
    ) -> None:
        """A what-if is given the `average_factors` that were calibrated on the real rows."""
        self.problem = problem
        self.known_windows: dict[Query, Window | None] = {}  # of leaving, to arrive by a time
        self.known_shifts: dict[tuple[Query, bool], Shifts] = {}
        self._average_factors = average_factors
        self._most_windows = most_windows
        self._legs = Legs(problem, is_cleaned=False)
        self._unlike_hours: dict[Window | None, str] = {}
        self._kept: dict[tuple[Window | None, Shifts], _Kept] = {}

    def _of(self, window: Window | None, shifts: Shifts, control: Control) -> _Kept:
        kept = self._kept.get((window, shifts)) or self._worked_out(window, shifts, control)
        latest = self._kept
        if next(reversed(latest.values()), None) is not kept:
            others = [entry for entry in latest.items() if entry[1] is not kept]
            self._kept = dict([*others, ((window, shifts), kept)][-self._most_windows :])
        return kept

    def _worked_out(self, window: Window | None, shifts: Shifts, control: Control) -> _Kept:
        control.check()
        log = FindingLog()
        selected = self._selected(window, shifts, log)
        factors = self.average_factors(window) if shifts else self._average_factors
        control.check()
        evidence = prepare(selected, log, factors, control)
        ambiguity = ambiguity_set.build(evidence, log=log, control=control)
        return _Kept(
            ambiguity, Outlooks(ambiguity.estimates.evidence, self.problem, window, self._legs)
        )

    def _selected(self, window: Window | None, shifts: Shifts, log: FindingLog) -> Problem:
        selected = select(self.problem, window, log, shifts)
        if selected.varies_with_time and not (window and (window.hours or window.name)):
            if window not in self._unlike_hours:
                self._unlike_hours[window] = unlike_hours(selected)
            if self._unlike_hours[window]:
                log.add("warning", Code.HOURS_DIFFER, Place(), self._unlike_hours[window])
        return selected

    def average_factors(self, window: Window | None) -> Floats | None:
        logged = self.ambiguity(window).evidence.logged
        return logged.factors if logged else None

    def ambiguity(
        self, window: Window | None = None, shifts: Shifts = (), control: Control | None = None
    ) -> AmbiguitySet:
        """Raises InputError if the window selects nothing, or rows that contradict each other."""
        return self._of(window, shifts, control or Control()).ambiguity

    def outlooks(self, window: Window | None) -> Outlooks:
        return self._of(window, (), Control()).outlooks

    def cost_model(
        self,
        window: Window | None,
        shifts: Shifts,
        level: float,
        with_paths: bool,
        control: Control,
    ) -> CostModel:
        """Of the CVaR at this level; at level 0, of the mean."""
        kept = self._of(window, shifts, control)
        if (level, with_paths) not in kept.cost_models:
            kept.cost_models[level, with_paths] = (
                tail_model(kept.ambiguity, level, with_paths, control)
                if level
                else CostModel.of_means(kept.ambiguity.bounds(with_paths).simplified())
            )
        return kept.cost_models[level, with_paths]

    @cached_property
    def whole_graph(self) -> Graph:
        return Graph.of(self.problem.network)

    @cached_property
    def keeping_suspects(self) -> "Planner":
        return _KeepingSuspects(self, self._most_windows)


class _KeepingSuspects(Planner):
    """For the what-if that suspect rows count. Its windows select the same rows as the other's."""

    def __init__(self, other: Planner, most_windows: int) -> None:
        settings = replace(other.problem.settings, suspect_rows="keep")
        super().__init__(replace(other.problem, settings=settings), most_windows=most_windows)
        self._other = other

    def _selected(self, window: Window | None, shifts: Shifts, log: FindingLog) -> Problem:
        given = self._other.ambiguity(window, shifts).evidence.given
        return replace(given, settings=self.problem.settings)
