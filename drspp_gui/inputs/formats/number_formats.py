"""What a cell's number format adds to its number: a unit, a percentage, a time, or leading
zeros."""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

from drspp_gui.inputs.formats.grid import Measured, Percent
from drspp_gui.model.units import SECONDS_IN, known_unit

_BUILT_IN = {
    9: "0%",
    10: "0.00%",
    18: "h:mm",
    19: "h:mm:ss",
    20: "h:mm",
    21: "h:mm:ss",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]')
_LONGEST_DAYS = 1e6
_DATES = 25_569, 73_051  # 1970 to 2100, by Excel's count of days
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)


@dataclass(frozen=True)
class NumberFormat:
    unit: str | None = None
    is_percent: bool = False
    is_duration: bool = False
    digits: int = 0  # to which leading zeros fill it

    @classmethod
    @lru_cache(maxsize=1024)
    def of(cls, pattern: str | int) -> "NumberFormat":
        """Of a format's code, or the number of one of Excel's own."""
        pattern = (_BUILT_IN.get(pattern, "") if isinstance(pattern, int) else pattern).split(";")[
            0
        ]
        code = _LITERAL.sub("", pattern.lower())
        if re.search(r"\[[hms]+\]|[hm]:[ms]", code) and not re.search("[dy]", code):
            return cls(is_duration=True)
        unit = known_unit("".join(a + b for a, b in _LITERAL.findall(pattern)).strip())
        is_padded = len(code) > 1 and set(code) == {"0"}
        return cls(unit if unit in SECONDS_IN else None, "%" in code, False, len(code) * is_padded)

    @property
    def changes_the_meaning(self) -> bool:
        return self.is_duration or self.unit is not None

    def shown(self, number: float) -> object:
        if self.is_duration and _DATES[0] < number < _DATES[1]:  # Excel hides the date of these
            return _EXCEL_EPOCH + datetime.timedelta(milliseconds=round(number * 86_400_000))
        if self.is_duration and abs(number) < _LONGEST_DAYS:
            return datetime.timedelta(days=number)
        return (
            Measured.of(number, self.unit)
            if self.unit
            else Percent(number)
            if self.is_percent
            else number
        )

    def padded(self, number: float) -> str | None:
        return f"{int(number):0{self.digits}}" if self.digits and number.is_integer() else None
