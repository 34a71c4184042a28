"""Part the samples into earlier and later ones: by date, or else by their place in each series."""

from dataclasses import replace

import numpy as np

from drspp_gui.histories.selection import coverage
from drspp_gui.inputs import day_number
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY


def split_time(problem: Problem, holdout: float, date: str | None) -> float | None:
    """Whole days stay together. None where nothing has a date."""
    times = [each.time[each.is_dated] for each in (problem.arc_samples, problem.path_samples)]
    if not sum(map(len, times)):
        if date:
            raise refusal(
                Code.NEEDS_MORE_DATA,
                "A split by date needs timestamps. Without them, give the holdout.",
            )
        return None
    problem.require_clear_dates()
    if not date:
        days = np.concatenate([time // DAY for time in times])
        return float(max(np.quantile(days, 1 - holdout, method="higher"), days.min() + 1)) * DAY
    try:
        split = day_number(date) * DAY
    except ValueError:
        raise refusal(
            Code.UNFIT_QUESTION, f"{quoted(date)} is no date to split at. Write it as 2026-04-01."
        ) from None
    if not (
        any((time < split).any() for time in times) and any((time >= split).any() for time in times)
    ):
        raise refusal(
            Code.UNFIT_QUESTION,
            f"A split at {date} leaves one part empty. The files cover {coverage(problem)}.",
        )
    return split


def _is_earlier(samples: Samples, holdout: float, split: float | None) -> Bools:
    by_position = samples.period <= 1 - holdout + 1e-12
    return (
        by_position
        if split is None
        else np.where(samples.is_dated, samples.time < split, by_position)
    )


def earlier_part(
    problem: Problem, holdout: float, split: float | None = None
) -> tuple[Problem, Bools]:
    """The problem as it stood before the later samples, and the arcs it then knew no range for."""
    of_arcs = problem.arc_samples.take(_is_earlier(problem.arc_samples, holdout, split))
    of_paths = problem.path_samples.take(_is_earlier(problem.path_samples, holdout, split))
    earlier = replace(problem, arc_samples=of_arcs, path_samples=of_paths, open_trips=Samples())
    unknown = earlier.unranged()
    if problem.network.streets:  # no route over the others could be judged
        before, in_all = (each.counts(len(unknown)) for each in (of_arcs, problem.arc_samples))
        unknown |= (before == 0) | (before == in_all)
    return earlier.without_arcs(unknown), unknown


def later_part(problem: Problem, holdout: float, split: float | None) -> Problem:
    series = problem.arc_samples, problem.path_samples
    of_arcs, of_paths = (each.take(~_is_earlier(each, holdout, split)) for each in series)
    return replace(problem, arc_samples=of_arcs, path_samples=of_paths)
