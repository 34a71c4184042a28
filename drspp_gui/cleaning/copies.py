"""Blocks of rows that were pasted twice. Counting them twice would claim unearned confidence.

Honest rows agree now and then, so a run that matches an earlier one is a copy only if

    Σ over its rows of −ln(the chance that the row matches)  >  ln(20 · the pairs of rows).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.cleaning import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, number_alike, order_by, row_codes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Problem

_ODD_NUMBER = 0x5851F42D4C957F2D  # mixes the codes of neighbouring rows


def without_copies(problem: Problem, log: FindingLog) -> Problem:
    """Under hoeffding, whose figures are fixed, copies are only reported."""
    intervals = problem.intervals
    paths = problem.paths
    is_tight = problem.settings.bounds == "tight"
    fate = "They count once." if is_tight else "Under hoeffding they count twice: remove them."

    def kept(origins: Origins, runs: list[tuple[Ints, int]]) -> Bools:
        keep = np.ones(len(origins.row), bool)
        for rows, _ in runs:
            keep[rows] = not is_tight
        log.add_alike(
            "warning",
            Code.ROWS_COPIED,
            range(len(runs)),
            lambda run: origins.place(runs[run][0][0]),
            lambda run: (
                f"The rows from here to {origins.place(runs[run][0][-1]).address} repeat those "
                f"from {origins.place(runs[run][1])} on. {fate}"
            ),
        )
        return keep

    def unique_samples(samples: Samples) -> Samples:
        return samples.take(kept(samples.origins, _copied_samples(samples)))

    share = intervals.count / intervals.n
    information = np.log1p(4 * np.pi * intervals.n * share * (1 - share)) / 2
    columns = (
        intervals.arc,
        intervals.low,
        intervals.high,
        intervals.count,
        intervals.n,
        intervals.when,
    )
    of_intervals = _copied_rows(columns, intervals.origins, information)
    # A row of one trip is a sample. The means of larger ones seldom agree.
    trips = Samples.generated(paths.first_alike, paths.mean).take(paths.n == 1)
    information = np.where(paths.n > 1, 3.0, np.nan)
    information[paths.n == 1] = _surprise(trips) / 2
    of_paths = _copied_rows(
        (paths.first_alike, paths.n, paths.mean, paths.when), paths.origins, information
    )
    return replace(
        problem,
        intervals=intervals.take(kept(intervals.origins, of_intervals)),
        paths=paths.blanked(~kept(paths.origins, of_paths)),
        arc_samples=unique_samples(problem.arc_samples),
        path_samples=unique_samples(problem.path_samples),
    )


def _copied_rows(
    columns: Sequence[NDArray[Any]], origins: Origins, information: Floats
) -> list[tuple[Ints, int]]:
    """`information` is NaN for the rows that are no observations."""
    rows = np.flatnonzero(~np.isnan(information))
    codes = row_codes([column[rows] for column in columns])
    runs = _runs(codes, origins.source[rows], lambda: information[rows], 2)
    return [(rows[run], rows[original]) for run, original in runs]


def _copied_samples(samples: Samples) -> list[tuple[Ints, int]]:
    if len(samples.value) > tuning.LONGEST_PASTED_LOG and samples.is_dated.all():
        return []  # nobody pastes into such a log, and a day's repeats count for little anyway
    codes = row_codes([samples.subject, samples.value, samples.time, samples.when])
    if samples.is_dated.all() and np.diff(np.sort(codes)).all():
        return []
    return _runs(
        codes, samples.origins.source, lambda: _surprise(samples), tuning.SHORTEST_COPIED_RUN
    )


def _surprise(samples: Samples) -> Floats:
    """By how often its subject has this value otherwise. A value that merely stays is no news."""
    alike = number_alike(samples.subject, samples.value)[0]
    others = np.bincount(samples.subject)[samples.subject] - 2
    surprise: Floats = -np.log((np.maximum(np.bincount(alike)[alike] - 2, 0) + 0.5) / (others + 5))
    order = np.argsort(samples.subject, kind="stable")
    surprise[order[1:][np.diff(alike[order]) == 0]] = 0
    return np.where(samples.is_dated, np.maximum(surprise, 3), surprise)


def _runs(
    codes: Ints, sheet: Ints, surprise: Callable[[], Floats], shortest: int
) -> list[tuple[Ints, int]]:
    """Each copied run, and where its original starts."""
    lags = _likely_lags(codes, shortest)
    if not lags:
        return []
    runs = []
    taken = np.zeros(len(codes), bool)
    so_far = np.append(0, np.cumsum(surprise()))
    is_edge = np.diff(sheet, prepend=-1, append=-1) != 0
    for lag in lags:
        matches = (codes[lag:] == codes[:-lag]) & ~taken[lag:]
        starts, ends = (
            np.flatnonzero(np.diff(matches, prepend=False, append=False)).reshape(-1, 2).T + lag
        )
        # A whole sheet has only one way to match, where a stretch has many.
        is_whole = is_edge[ends] & (
            is_edge[starts] | is_edge[starts - lag] & ((ends - starts) % lag == 0)
        )
        needed = tuning.COPY_LOG_ODDS + np.where(is_whole, 0, np.log(len(codes) ** 2 / 2))
        is_copy = (so_far[ends] - so_far[starts] > needed) & (ends - starts >= shortest)
        is_pattern = (ends - starts > (tuning.MOST_COPIES - 1) * lag) & ~is_edge[starts]
        for start, end, pattern in zip(
            starts[is_copy], ends[is_copy], is_pattern[is_copy], strict=True
        ):
            taken[start:end] = True
            if not pattern and lag >= shortest:
                runs.append((np.arange(start, end), int(start - lag)))
    return runs


def _likely_lags(codes: Ints, width: int) -> list[int]:
    """The commonest distances from `width` rows back to the last time that they stood together."""
    if len(codes) < 2 * width:
        return []
    windows = np.zeros(len(codes) - width + 1, np.int64)
    for step in range(width):
        windows *= _ODD_NUMBER
        windows += codes[step : step + len(windows)]
    if np.diff(np.sort(windows)).all():
        return []
    order = order_by(windows)
    lags, counts = np.unique(np.diff(order)[np.diff(windows[order]) == 0], return_counts=True)
    likeliest: list[int] = np.sort(
        lags[np.argsort(-counts)[: tuning.COPY_DISTANCES_TRIED]]
    ).tolist()
    return likeliest
