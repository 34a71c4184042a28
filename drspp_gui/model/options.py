"""How a query is to be solved."""

from dataclasses import dataclass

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
        if self.time_limit is not None and not self.time_limit > 0:
            raise ValueError("The time limit is a number of seconds above 0.")
        if self.alternatives < 0:
            raise ValueError("The number of alternatives is 0 or more.")
        if self.cvar is not None and not 0 <= self.cvar < 1:
            raise ValueError("The CVaR level is at least 0 and below 1: 0.9 means the worst 10%.")

    @property
    def with_paths(self) -> bool:
        return self.method != "polynomial"
