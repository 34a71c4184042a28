"""A history in summary: its present level, its spread, and its shape, all on the log scale."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.changes import latest_changes
from drspp_gui.evidence.forecast.rolling import fading
from drspp_gui.evidence.forecast.shrinking import likeness_within_days
from drspp_gui.evidence.series.autocorrelation import correlation_time
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats, Ints, total_by
from drspp_gui.model.window import days_among

# From 0.02% to 99.98%, and densest towards both ends.
LEVELS: Floats = 1 / (1 + np.exp(-np.linspace(-8.5, 8.5, 171)))


@dataclass(frozen=True, eq=False)
class Profile:
    offset: float  # added to every cost before its log is taken
    median: float
    above_median: Floats  # the quantile at each of LEVELS, less the median
    spread: float  # the mean excess over the median, of the half that lies above it
    spread_of_days: float  # the standard deviation of what a whole day's trips share
    size: float  # the effective number of trips, after fading
    independent_size: float  # the same, after allowing for the likeness of a day's trips
    coarse_costs: Floats  # the few values that costs take, such as whole days; or else none

    @classmethod
    def of(cls, history: History) -> Self:
        offset = tuning.ROOM_FOR_ZEROS * float(history.cost.mean()) + 1e-300
        level = np.log(history.cost + offset)
        weight = history.weight
        if history.is_dated:
            dates, day = _days_of(history)
            daily_level = total_by(day, level * weight) / total_by(day, weight)
            series = np.zeros(len(dates), np.int64)
            changes = latest_changes(series, dates, daily_level, 1)
            level = level + changes.rise_since(series, dates)[day]
            weight = weight * _fading(dates, total_by(day, weight))[day]
        else:  # a run of alike trips takes the place of a day
            day = (np.arange(len(level)) // correlation_time(level[None])[0]).astype(np.int64)
        share_seen = _average(history.seen, weight)
        size = max(float(share_seen * weight.sum() ** 2 / (weight @ weight)), 1.0)

        order = np.argsort(level)
        share_below = (np.cumsum(weight[order]) - weight[order] / 2) / weight.sum()
        quantiles = np.interp(LEVELS, share_below, level[order])
        median = float(quantiles[len(LEVELS) // 2])
        spread = 2 * _average(np.maximum(level - median, 0), weight)

        # A few incidents must not pass for whole days that differ.
        tamed = level.clip(*np.interp([0.05, 0.95], LEVELS, quantiles))
        variance, likeness, days = _variation(tamed, weight, day, size)
        independent_size = size / (1 + max(size / days - 1, 0) * likeness)
        spread_of_days = float(np.sqrt(variance * likeness))
        return cls(
            offset,
            median,
            quantiles - median,
            spread,
            spread_of_days,
            size,
            independent_size,
            _coarse_costs(history),
        )


def _average(values: Floats, weight: Floats) -> float:
    return float((values * weight).sum() / weight.sum())


def _coarse_costs(history: History) -> Floats:
    values = np.unique(history.cost)
    if not 1 < len(values) <= len(history) / tuning.TRIPS_FOR_EACH_COARSE_COST:
        return values[:0]
    is_coarse = np.diff(values).min() >= tuning.COARSE_STEP * history.cost.mean()
    return values if is_coarse else values[:0]


def _days_of(history: History) -> tuple[Floats, Ints]:
    """The dates in order, and each trip's place among them. Undated trips count as the oldest."""
    return days_among(np.fmax(history.time, np.fmin.reduce(history.time)))


def _fading(dates: Floats, trips: Floats) -> Floats:
    """A thin history fades more slowly, so that enough of its trips still count."""
    age = dates[-1] - dates
    newer_trips = trips.sum() - np.cumsum(trips)
    oldest_needed = age[newer_trips < tuning.TRIPS_THAT_NEVER_FADE].max()
    return fading(age, max(tuning.HALF_LIFE, float(oldest_needed)))


def _variation(level: Floats, weight: Floats, day: Ints, size: float) -> tuple[float, float, float]:
    """The variance, the correlation of two trips on one day, and the effective number of days."""
    deviation = level - _average(level, weight)
    variance = _average(deviation**2, weight)
    daily_weight = total_by(day, weight)
    days = float(weight.sum() ** 2 / (daily_weight @ daily_weight))
    pair_weight = daily_weight @ daily_weight - weight @ weight
    daily_deviation = total_by(day, weight * deviation)
    pair_products = daily_deviation @ daily_deviation - (weight * deviation) @ (weight * deviation)
    has_pairs = pair_weight > 1e-9 * (weight @ weight) and variance > 0
    seen = min(max(float(pair_products / (pair_weight * variance)), 0), 1) if has_pairs else 0.0
    return variance, float(likeness_within_days(seen, size, max(days, 1))), days
