"""The numbers that an option takes. Flags, controls and functions all check against these."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Numbers:
    wanted: str  # in words
    kind: Literal["whole", "share", "real"]
    least: float = 0
    most: float = math.inf  # included only if the numbers are whole
    with_least: bool = True

    def fits(self, value: float) -> bool:
        if value == self.least:
            return self.with_least
        return self.least < value < self.most or (value == self.most and self.kind == "whole")

    def check(self, name: str, value: float | None) -> None:
        if value is not None and not self.fits(value):
            raise ValueError(f"{name} takes {self.wanted}, not {value!r}.")


NATURAL = Numbers("a whole number, 0 or more", "whole")
COUNT = Numbers("a whole number, 1 or more", "whole", 1)
SHARE = Numbers("a share above 0 and below 1", "share", 0, 1, with_least=False)
LEVEL = Numbers("a level such as 0.9", "share", 0, 1)
GAP = Numbers("a share such as 0.01 or 1%", "share", 0, 1)
SECONDS = Numbers("seconds above 0", "real", with_least=False)
AMOUNT = Numbers("a number, 0 or more", "real")
