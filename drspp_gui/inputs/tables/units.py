"""The one unit that all costs are read in. Times are converted; any other mixture is refused."""

from collections.abc import Iterable

import numpy as np

from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import quoted
from drspp_gui.model.units import SECONDS_IN, is_working_days, known_unit


class MixedTimesError(Exception):
    """The input states several units of time, and has to be read again in minutes."""


class UnitLedger:
    """The unit of all costs: the setting, or else the first that a header or a cell gives."""

    def __init__(self, setting: str, log: FindingLog) -> None:
        self.setting = "days" if is_working_days(setting) else setting  # days off go later
        self.log = log
        self.unit = known_unit(self.setting)
        self._source = "the unit setting"
        self._reported: set[tuple[str, str | None]] = set()

    @property
    def label(self) -> str:
        return self.setting or self.unit or ""

    @property
    def seconds(self) -> float | None:
        """The length of the unit in which times are read; None if costs are not times."""
        return SECONDS_IN.get(known_unit(self.setting) or "") if self.setting else 60.0

    def factor(self, unit: str | None) -> float:
        """What turns a figure in this unit into a cost."""
        if self.setting and self.seconds and unit in SECONDS_IN:
            return SECONDS_IN[unit] / self.seconds
        return 1.0

    def factors(self, spellings: Iterable[object], place: Place) -> Floats:
        """For the cells of a column of units; NaN for a blank."""
        units = [known_unit(str(spelling)) for spelling in spellings]
        for unit in filter(None, units):
            self.note(unit, place)
        return np.array([self.factor(unit) if unit else np.nan for unit in units])

    def note(self, unit: str, place: Place) -> None:
        if unit == "m":  # as often minutes as metres
            return
        if self.unit is None:
            self.unit = unit
            self._source = place.address
        elif unit in SECONDS_IN and self.unit in SECONDS_IN:
            if unit != self.unit and not self.setting:
                raise MixedTimesError
        elif unit != self.unit and (unit, place.sheet) not in self._reported:
            self._reported.add((unit, place.sheet))
            self.log.add(
                "error",
                Code.UNITS_MIXED,
                place,
                f"This is read in {quoted(unit)}, but {self._source} is in {quoted(self.unit)}. "
                "Give all costs in one unit, and name it as the unit setting.",
            )


def in_cost_unit(seconds: Floats, units: UnitLedger, place: Place) -> Floats:
    """For costs that are worked out from moments or speeds."""
    if units.seconds is None:
        message = (
            f"This gives times, but the unit is {quoted(units.setting)}. Set unit to s, min, h or "
            "days."
        )
        units.log.add("error", Code.UNIT_UNFIT, place, message)
    elif not units.setting:
        units.note("min", place)
    return seconds / (units.seconds or 1)
