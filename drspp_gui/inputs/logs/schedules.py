"""Make a log's planned times fit to compare with its real ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.planned import Schedule
from drspp_gui.model.window import DAY

_AN_INSTANT = 0.001  # seconds
_AT_MIDNIGHT_BY_CHANCE = 0.1  # of a column's times; more than that are bare dates
_AN_HOUR = 3_600
_ZONES_APART = 1_800  # seconds, or a multiple


class Ends(NamedTuple):
    """Of the real trips, each on its own local clock."""

    left: Floats
    reached: Floats | None  # None without a column for it
    seconds: Floats  # that each took
    is_elapsed: bool  # whether those seconds were worked out from the two ends
    unit_seconds: float = np.nan  # in one unit of cost


def schedule_of(plans: Mapping[str, Floats], ends: Ends) -> Schedule:
    unknown = np.full(len(ends.left), np.nan)
    arrived, ahead = _arrivals(ends)
    start = plans.get("planned_departure", unknown)
    end = plans.get("planned_arrival", unknown)
    duration = plans.get("planned", unknown)
    if ends.reached is None:
        ahead = _ahead_by_the_plan(end - start, duration * ends.unit_seconds)
        arrived = arrived + ahead
    due = end + (DAY - _AN_INSTANT) * _is_a_bare_date(end)
    start = np.where(_is_a_bare_date(start), start + ends.left % DAY, start)
    start = np.where(_is_a_bare_date(ends.left), start // DAY * DAY, start)
    end = np.where(_is_a_bare_date(arrived), due // DAY * DAY, due)
    return Schedule(duration, start, end - ahead, due - ahead, arrived - ahead, ahead)


def _ahead_by_the_plan(between_the_clocks: Floats, seconds: Floats) -> Floats:
    """A plan whose clocks and whose duration differ by whole zones is on two local clocks."""
    ahead = np.round(between_the_clocks - seconds)
    known = ahead[~np.isnan(ahead)]
    is_by_zones = len(known) > 0 and (known % _AN_HOUR == 0).mean() > 0.9
    is_a_zone = (ahead % _ZONES_APART == 0) & (np.abs(ahead) <= DAY / 2)
    return np.where(is_by_zones & is_a_zone, ahead, 0)


def _is_a_bare_date(time: Floats) -> Bools:
    at_midnight: Bools = time % DAY == 0
    by_chance = _AT_MIDNIGHT_BY_CHANCE * np.count_nonzero(~np.isnan(time))
    return at_midnight & bool(at_midnight.sum() > by_chance)


def _arrivals(ends: Ends) -> tuple[Floats, Floats]:
    """And by how much the clock of each is ahead of that of its departure."""
    by_the_cost = ends.left + ends.seconds
    if ends.reached is None:
        return by_the_cost, np.zeros(len(by_the_cost))
    lacks_its_day = ends.is_elapsed | (ends.reached < ends.left)
    days = np.nan_to_num(np.round((by_the_cost - ends.reached) / DAY))
    arrived = ends.reached + days * DAY * lacks_its_day
    ahead = np.nan_to_num(np.round(arrived - by_the_cost))
    is_by_zones = ends.is_elapsed or bool((ahead % _ZONES_APART == 0).mean() > 0.9)
    return np.where(np.isnan(arrived), by_the_cost, arrived), ahead * is_by_zones
