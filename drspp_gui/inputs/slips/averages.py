"""A total typed as an average, a variance typed as a deviation, and ranges that say nothing."""

from collections.abc import Callable

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import amount, figure, span_text
from drspp_gui.model.observations import ObservedPaths

_MANY_TRIPS = 5  # so that an average is unlikely to be n times the least that a trip can cost
_FEWEST_NEIGHBOURS = 3
_FAR = 3  # times the other rows' average a leg


def as_a_total(mean: float, n: float, least: float, greatest: float) -> str:
    """Advice for a mean that may be a total. Blank if it cannot be."""
    if not (n > 1 and least <= mean / n <= greatest):
        return ""
    return f"Is it the total of the {figure(n)} trips? Their average is {amount(mean / n)}."


def warn_of_averages(
    paths: ObservedPaths, ok: Bools, least: Floats, greatest: Floats, log: FindingLog
) -> None:
    """Each row's total lies from `least` to `greatest`."""

    def warn(code: Code, rows: Bools, column: str, message: Callable[[int], str]) -> None:
        log.add_alike(
            "warning",
            code,
            np.flatnonzero(rows & ok),
            lambda row: paths.origins.place(row, column),
            message,
        )

    warn(
        Code.FIGURE_DOUBTED,
        _look_like_totals(paths, least),
        "mean",
        lambda row: (
            f"{figure(paths.mean[row])} is very high for one trip. "
            f"{as_a_total(paths.mean[row], paths.n[row], least[row], greatest[row])}"
        ),
    )
    warn(
        Code.FIGURE_DOUBTED,
        paths.stdev > 1.01 * _widest_deviation(paths, least, greatest),
        "stdev",
        lambda row: (
            f"Trips that cost {span_text(least[row], greatest[row])} and have this mean cannot "
            f"vary so much. If it is the variance, type {amount(np.sqrt(paths.stdev[row]))}."
        ),
    )
    warn(
        Code.BOUNDS_NOTHING,
        (paths.mean_max > greatest) & np.isnan(paths.mean_min),
        "mean_max",
        lambda row: (
            f"By Arcs, no trip costs more than {figure(greatest[row])}, so this bounds nothing. "
            "Is it a total of several trips, or in another unit?"
        ),
    )


def _look_like_totals(paths: ObservedPaths, least: Floats) -> Bools:
    """Against the least that a trip can cost, or else against the other rows."""
    could_be = paths.only_adds & (paths.n > 1) & (paths.mean / paths.n >= least)
    is_far_above_the_least = (least > 0) & (paths.n >= _MANY_TRIPS)
    totals: Bools = could_be & (is_far_above_the_least | _stand_out_as_totals(paths))
    return totals


def _stand_out_as_totals(paths: ObservedPaths) -> Bools:
    legs = np.maximum(total_by(paths.terms.path, paths.terms.weight, len(paths)), 1)
    a_leg = paths.mean / legs
    known = a_leg[paths.only_adds & (a_leg > 0)]
    if len(known) < _FEWEST_NEIGHBOURS:
        return np.zeros(len(paths), bool)
    times_the_usual = a_leg / np.median(known)
    a_trip = times_the_usual / paths.n
    stand_out: Bools = (times_the_usual > _FAR) & (a_trip > 1 / _FAR) & (a_trip < _FAR)
    return stand_out


def _widest_deviation(paths: ObservedPaths, least: Floats, greatest: Floats) -> Floats:
    """By Bhatia and Davis's inequality. The mean is given room for having been rounded."""
    room = 0.005 * np.abs(paths.mean)
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = (paths.mean - least + room) * (greatest - paths.mean + room)
        widest: Floats = np.sqrt(variance * paths.n / (paths.n - 1))
    return widest
