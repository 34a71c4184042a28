"""The sheet Promises: what is promised on whole lanes."""

from dataclasses import dataclass

import numpy as np

from drspp_gui.model.arrays import Floats
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.rules import Rules
from drspp_gui.model.units import SECONDS_IN, seconds_in
from drspp_gui.model.window import Window

_FAR = 8  # times; units of time lie further apart than plans do from real trips
_NEAR = 3


@dataclass(frozen=True, kw_only=True)
class LanePromise:
    source: str  # blank where the lane is given by its name alone
    target: str
    name: str
    planned: float
    when: Window | None
    where: Rules
    since: float | None  # the first day that it is for, since 1970
    place: Place


@dataclass(frozen=True)
class Promises:
    """Its faults wait for a review, since no other question needs the sheet."""

    rows: tuple[LanePromise, ...] = ()
    states_unit: bool = True  # then its times are in the log's unit, or else in minutes
    findings: tuple[Finding, ...] = ()


def likeliest_unit(planned: Floats, cost: Floats, unit: str) -> tuple[float, str]:
    """For planned times that state none: the factor to the costs' unit, and a remark unless 1."""
    is_known = (planned > 0) & (cost > 0)
    if not is_known.any() or not unit or not seconds_in(unit):
        return 1, ""
    shortfall = float(np.median(cost[is_known] / planned[is_known]))
    for name in ("s", "min", "h", "days") if not 1 / _FAR < shortfall < _FAR else ():
        factor = SECONDS_IN[name] / seconds_in(unit)
        if 1 / _NEAR < shortfall / factor < _NEAR:
            remark = f"The planned times are taken to be in {name}, which fits the real trips."
            return factor, f"{remark} Put the unit in the header: planned ({name})."
    return 1, ""
