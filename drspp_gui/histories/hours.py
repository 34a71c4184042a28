"""Whether costs differ so much between hours that an answer for all of them will not hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Ints, no_ints, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.spoken import spoken
from drspp_gui.model.window import (
    CLOCK_ONLY,
    DATE_ONLY,
    Window,
    hour_of_the_week,
)


def unlike_hours(problem: Problem) -> str:
    """A warning, if an answer that pools these rows will not hold at some hour. Or else blank."""
    if problem.network.streets:
        return _for_all_streets(problem)
    for samples, count, label in (
        (problem.arc_samples, problem.network.arc_count, problem.network.arc_label),
        (problem.path_samples, len(problem.paths), problem.paths.labels.__getitem__),
    ):
        worst = _worst_time(samples, count, problem.periods) if len(samples.value) else None
        if worst:
            subject, when, then, usual = worst
            unit = problem.settings.unit
            return (
                f"This answer pools all hours and periods, and they differ: {label(subject)} "
                f"averages {spoken(usual, unit)}, but {spoken(then, unit)} for {when}. It will "
                "not hold then. Say when you travel."
            )
    return ""


def hours_that_differ(problem: Problem, arcs: Ints) -> tuple[Finding, ...]:
    """The same warning, by the rows of one route alone."""
    on_route = np.isin(np.arange(problem.network.arc_count), arcs)
    is_along = problem.paths.lying_within(on_route)
    rows = np.concatenate([no_ints(), *map(problem.arc_samples.rows_of, np.unique(arcs))])
    own = replace(
        problem,
        arc_samples=problem.arc_samples.take(rows),
        path_samples=problem.path_samples.about(is_along),
    )
    message = unlike_hours(own)
    return (Finding.of("warning", Code.HOURS_DIFFER, message),) if message else ()


def _for_all_streets(problem: Problem) -> str:
    """Among thousands of blocks, some hour of one is always slow."""
    samples = problem.arc_samples
    usual = samples.means(problem.network.arc_count)[samples.subject]
    pooled = replace(samples, subject=0 * samples.subject, value=samples.value / usual.clip(1e-9))
    worst = _worst_time(pooled, 1, problem.periods) if len(usual) else None
    if worst:
        _, when, then, overall = worst
        return (
            f"This answer pools all hours, and they differ: streets take {then / overall - 1:.0%} "
            f"longer for {when}. It will not hold then. Say when you travel."
        )
    return ""


def _worst_time(
    samples: Samples, subject_count: int, periods: Sequence[Window]
) -> tuple[int, str, float, float] | None:
    """The subject and the hour or period that lie clearly and furthest above the subject's mean."""
    width = 49 + len(periods)
    slot = hour_of_the_week(samples.time, 48)
    others = samples.rows_with_a_when
    said = samples.when[others].astype(np.int32)
    slot[others] = np.select(
        [said >= 0, said == DATE_ONLY, said == CLOCK_ONLY],
        [49 + said, 48, slot[others] % 24],
        slot[others],
    )
    cells, cell = (
        np.unique(samples.subject * np.int64(width) + slot, return_inverse=True)
        if subject_count * width > 1e7
        else (np.arange(subject_count * width), samples.subject * np.int64(width) + slot)
    )
    n = np.bincount(cell, minlength=len(cells))
    usual = samples.means(subject_count)[cells // width]
    mean, square = (
        total_by(cell, samples.value**power, len(cells)) / np.maximum(n, 1) for power in (1, 2)
    )
    error = np.sqrt(np.maximum(square - mean**2, 0) / np.maximum(n - 1, 1))
    is_clear = (
        (n >= 5)
        & (
            mean - usual
            > np.maximum(
                tuning.SHARE_THAT_MATTERS * usual, 1.3 * tuning.CLEAR_STANDARD_ERRORS * error
            )
        )
        & (cells % width != 48)
    )
    if not is_clear.any():
        return None
    worst = int(np.where(is_clear, mean - usual, 0).argmax())
    subject, at = divmod(int(cells[worst]), width)
    when = periods[at - 49].text if at > 48 else f"{at % 24:02}:00-{at % 24 + 1:02}:00"
    return (
        subject,
        f"Sat,Sun {when}" if 24 <= at < 48 else when,
        float(mean[worst]),
        float(usual[worst]),
    )
