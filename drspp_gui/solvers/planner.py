"""The one place that keeps what has been worked out from a problem."""

from dataclasses import dataclass, field

from drspp_gui.ambiguity import ambiguity_set
from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.evidence.preparation import prepare
from drspp_gui.evidence.selection import select
from drspp_gui.evidence.timing import warn_if_hours_differ
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import Window

_MOST_WINDOWS = 40


@dataclass(frozen=True, eq=False)
class _Kept:
    ambiguity: AmbiguitySet
    cost_models: dict[tuple[float, bool], CostModel] = field(default_factory=dict)


class Planner:
    """Holds each window's ambiguity set and cost models, so that further queries are quick."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._kept: dict[Window | None, _Kept] = {}

    def _of(self, window: Window | None) -> _Kept:
        kept = self._kept.get(window)
        if kept is None:
            log = FindingLog()
            selected = select(self.problem, window, log)
            if selected.varies_with_time and not (window and (window.hours or window.name)):
                warn_if_hours_differ(selected, log)
            evidence = prepare(selected, log)
            kept = _Kept(ambiguity_set.build(evidence, log=log))
            self._kept = dict([*self._kept.items(), (window, kept)][-_MOST_WINDOWS:])
        return kept

    def ambiguity(self, window: Window | None = None) -> AmbiguitySet:
        """Raises InputError if the window selects nothing, or rows that contradict each other."""
        return self._of(window).ambiguity

    def cost_model(
        self, window: Window | None, level: float, with_paths: bool, control: Control
    ) -> CostModel:
        """Of the CVaR at this level; at level 0, of the mean."""
        kept = self._of(window)
        if (level, with_paths) not in kept.cost_models:
            kept.cost_models[level, with_paths] = (
                tail_model(kept.ambiguity, level, with_paths, control)
                if level
                else CostModel.of_means(kept.ambiguity.bounds(with_paths).simplified())
            )
        return kept.cost_models[level, with_paths]
