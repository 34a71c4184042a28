"""What the recommended route is to be best for."""

from dataclasses import dataclass

from drspp_gui.model.numbers import AMOUNT, LEVEL

USUAL_LEVEL = 0.9
AIMS = ("average", "on-time")


@dataclass(frozen=True)
class Goal:
    aim: str = "average"
    level: float | None = USUAL_LEVEL  # None if only the deadline counts
    deadline: float | None = None

    def __post_init__(self) -> None:
        if self.aim not in AIMS:
            raise ValueError(f"The aim is {' or '.join(AIMS)}, not {self.aim!r}.")
        LEVEL.check("level", self.level)
        AMOUNT.check("deadline", self.deadline)

    @property
    def is_to_be_on_time(self) -> bool:
        return self.aim == "on-time"
