"""How a query is to be solved."""

import math
from dataclasses import dataclass
from typing import Any, Self

from drspp_gui.model.numbers import GAP, LEVEL, NATURAL, SECONDS
from drspp_gui.model.settings import Settings

# By the word that flags, settings and JSON use. People see the same word, spelt as a name.
METHODS = {"auto": "Auto", "polynomial": "Polynomial", "mip": "MIP"}
SOLVERS = {"cbc": "CBC", "highs": "HiGHS"}
DEPENDENCES = ("any", "independent")
SEARCH_SETTINGS = ("method", "solver", "time_limit", "gap")


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str = Settings.method
    solver: str = Settings.solver
    time_limit: float | None = None  # seconds for each query
    gap: float = 0  # the share by which the route may lie above the lower bound
    dependence: str = Settings.dependence
    alternatives: int = 0
    cvar: float | None = None

    @classmethod
    def of(cls, settings: Settings, **given: Any) -> Self:
        """What is `given` wins over the settings."""
        chosen = {name: getattr(settings, name) for name in (*SEARCH_SETTINGS, "dependence")}
        return cls(**(chosen | given))

    def __post_init__(self) -> None:
        for name, known in (("method", METHODS), ("solver", SOLVERS), ("dependence", DEPENDENCES)):
            if getattr(self, name) not in tuple(known):
                raise ValueError(
                    f"The {name} is one of {', '.join(known)}, not {getattr(self, name)!r}."
                )
        SECONDS.check("time_limit", None if self.time_limit == math.inf else self.time_limit)
        GAP.check("gap", self.gap)
        NATURAL.check("alternatives", self.alternatives)
        LEVEL.check("cvar", self.cvar)

    @property
    def with_paths(self) -> bool:
        return self.method != "polynomial"

    @property
    def has_independent_legs(self) -> bool:
        return self.dependence == "independent"
