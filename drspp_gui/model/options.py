"""How a query is to be solved."""

import math
from dataclasses import dataclass

from drspp_gui.model.numbers import LEVEL, NATURAL, SECONDS

METHODS = ("auto", "polynomial", "mip")
SOLVERS = ("cbc", "highs")


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    solver: str = "cbc"
    time_limit: float | None = None  # seconds for each query
    alternatives: int = 0
    cvar: float | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"The method is one of {', '.join(METHODS)}, not {self.method!r}.")
        if self.solver not in SOLVERS:
            raise ValueError(f"The solver is one of {', '.join(SOLVERS)}, not {self.solver!r}.")
        SECONDS.check("time_limit", None if self.time_limit == math.inf else self.time_limit)
        NATURAL.check("alternatives", self.alternatives)
        LEVEL.check("cvar", self.cvar)

    @property
    def with_paths(self) -> bool:
        return self.method != "polynomial"
