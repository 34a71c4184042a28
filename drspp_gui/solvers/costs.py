"""The cost models of one ambiguity set, each made when it is first needed."""

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.arc_tails import ArcTails
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.ambiguity.tail_bands import Banded
from drspp_gui.model.control import Control


class CostModels:
    def __init__(self, ambiguity: AmbiguitySet) -> None:
        self.ambiguity = ambiguity
        self._models: dict[tuple[float, bool], CostModel] = {}
        self._banded: dict[bool, Banded] = {}
        self._tails: dict[bool, ArcTails] = {}

    def banded(self, with_paths: bool) -> Banded:
        if with_paths not in self._banded:
            self._banded[with_paths] = Banded.of(self.ambiguity, with_paths)
        return self._banded[with_paths]

    def tails(self, with_paths: bool) -> ArcTails:
        if with_paths not in self._tails:
            self._tails[with_paths] = ArcTails.of(self.banded(with_paths))
        return self._tails[with_paths]

    def of(self, level: float, with_paths: bool, control: Control) -> CostModel:
        """Of the CVaR at this level; at level 0, of the mean."""
        if (level, with_paths) not in self._models:
            self._models[level, with_paths] = (
                tail_model(self.banded(with_paths), level, control)
                if level
                else CostModel.of_means(self.ambiguity.bounds(with_paths).simplified())
            )
        return self._models[level, with_paths]
