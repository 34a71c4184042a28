"""Warnings that an answer may not fit the time that it is used for."""

from collections.abc import Iterator

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.series.days import worst_time
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, Place
from drspp_gui.model.names import amount
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import date_text

_MOST_NAMED = 3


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


def changed_legs(evidence: Evidence, arcs: Ints) -> Iterator[Finding]:
    """The route's arcs, and the paths along it, that have lately moved to another level."""
    logged = evidence.logged
    if logged is None:
        return
    network = evidence.problem.network
    paths = evidence.problem.paths
    on_route = np.isin(np.arange(network.arc_count), arcs)
    is_along = np.append(on_route, paths.touching(on_route) & ~paths.touching(~on_route))
    changes = logged.averages.changes
    changed = np.flatnonzero(
        is_along & (changes.first_day > logged.daily.day.max() - tuning.DAYS_OF_NEWS)
    )
    moved = np.abs(changes.step) * logged.averages.mean
    for series in changed[np.argsort(-moved[changed])][:_MOST_NAMED].tolist():
        is_arc = series < network.arc_count
        label = network.arc_label(series) if is_arc else paths.labels[series - network.arc_count]
        change = float(np.expm1(changes.step[series]))
        since = date_text(changes.first_day[series])
        message = (
            f"{label} has cost {abs(change):.0%} {'more' if change > 0 else 'less'} since {since}."
        )
        if logged.is_logged[series]:
            yield Finding.of("warning", Code.LATELY_CHANGED, f"{message} The figures follow that.")
        elif change > 0:
            advice = f"If that lasts, the average is too low: add {since}.. to the window."
            yield Finding.of("warning", Code.LATELY_CHANGED, f"{message} {advice}")
