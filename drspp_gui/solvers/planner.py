"""The one place that keeps what has been worked out from a problem."""

from drspp_gui.ambiguity import ambiguity_set
from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.model.control import Control
from drspp_gui.model.problem import Problem


class Planner:
    """Holds a problem's ambiguity set and cost models, so that further queries are quick."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._ambiguity: AmbiguitySet | None = None
        self._cost_models: dict[tuple[float, bool], CostModel] = {}

    def ambiguity(self) -> AmbiguitySet:
        if self._ambiguity is None:
            self._ambiguity = ambiguity_set.build(self.problem)
        return self._ambiguity

    def cost_model(self, level: float, with_paths: bool, control: Control) -> CostModel:
        """Of the CVaR at this level; at level 0, of the mean."""
        if (level, with_paths) not in self._cost_models:
            self._cost_models[level, with_paths] = (
                tail_model(self.ambiguity(), level, with_paths, control)
                if level
                else CostModel.of_means(self.ambiguity().bounds(with_paths).simplified())
            )
        return self._cost_models[level, with_paths]
