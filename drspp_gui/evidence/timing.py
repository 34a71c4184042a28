"""Warnings that an answer may not fit the time that it is used for."""

from collections.abc import Iterator

import numpy as np

from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.series.days import worst_time
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, Place
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Window, date_text


def warn_if_hours_differ(problem: Problem, log: FindingLog) -> None:
    for samples, count, label in (
        (problem.arc_samples, problem.network.arc_count, problem.network.arc_label),
        (problem.path_samples, len(problem.paths), problem.paths.labels.__getitem__),
    ):
        worst = worst_time(samples, count, problem.periods) if len(samples.value) else None
        if worst:
            subject, when, then, usual = worst
            unit = problem.settings.unit
            message = (
                f"This answer pools all hours and periods, and they differ: {label(subject)} "
                "averages "
                f"{amount(usual, unit)}, but {amount(then, unit)} for {when}. It will not hold "
                "then. Say when you travel."
            )
            log.add("warning", Code.HOURS_DIFFER, Place(), message)
            return


def route_warnings(
    evidence: Evidence, arcs: Ints, window: Window | None, average: float
) -> Iterator[Finding]:
    unit = evidence.problem.settings.unit
    paths = evidence.problem.paths
    on_route = np.isin(np.arange(evidence.problem.network.arc_count), arcs)
    if evidence.problem.has_timestamps:
        trips = np.flatnonzero(paths.touching(on_route) & ~paths.touching(~on_route))
        drifts = evidence.arc_days.recent_and_earlier(
            arcs
        ) or evidence.path_days.recent_and_earlier(trips)
        if drifts:
            last = max(days.days.max(initial=0) for days in (evidence.arc_days, evidence.path_days))
            yield Finding.of(
                "warning",
                Code.LATELY_CHANGED,
                "The most recent three weeks are clearly worse on this route, by "
                f"{percent(drifts[0] / max(drifts[1], 1e-300) - 1)}. "
                f"If that lasts, the figure is too low: add {date_text(last - 20)}.. to the "
                "window to use only those.",
            )
    seconds = seconds_in(unit)
    if window and window.hours and seconds:
        longest = max(end - start for start, end in window.hours)
        if average * seconds > longest * 60:
            yield Finding.of(
                "warning",
                Code.LONGER_THAN_WINDOW,
                f"This route can take longer than its window of {counted(longest, 'minute')}"
                f"{'' if unit else ', if costs are minutes'}, so its later legs are driven "
                "outside those hours. Widen the window.",
            )
