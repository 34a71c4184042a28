"""Warnings that an answer may not fit the time that it is used for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.changes import Changes
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.series.days import worst_time
from drspp_gui.model.arrays import Ints, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, Severity
from drspp_gui.model.problem import Problem
from drspp_gui.model.spoken import spoken
from drspp_gui.model.window import date_text

_MOST_NAMED = 3


def unlike_hours(problem: Problem) -> str:
    """A warning, if an answer that pools these rows will not hold at some hour. Or else blank."""
    if problem.network.streets:
        return _for_all_streets(problem)
    for samples, count, label in (
        (problem.arc_samples, problem.network.arc_count, problem.network.arc_label),
        (problem.path_samples, len(problem.paths), problem.paths.labels.__getitem__),
    ):
        worst = worst_time(samples, count, problem.periods) if len(samples.value) else None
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
    is_along = problem.paths.touching(on_route) & ~problem.paths.touching(~on_route)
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
    worst = worst_time(pooled, 1, problem.periods) if len(usual) else None
    if worst:
        _, when, then, overall = worst
        return (
            f"This answer pools all hours, and they differ: streets take {then / overall - 1:.0%} "
            f"longer for {when}. It will not hold then. Say when you travel."
        )
    return ""


def changed_legs(evidence: Evidence, arcs: Ints) -> Iterator[Finding]:
    """The route's arcs, and the paths along it, that have lately changed the most."""
    logged = evidence.logged
    if logged is None:
        return
    network = evidence.problem.network
    paths = evidence.problem.paths
    on_route = np.isin(np.arange(network.arc_count), arcs)
    is_along = np.append(on_route, paths.touching(on_route) & ~paths.touching(~on_route))
    changes = logged.averages.changes
    is_news = changes.first_day > logged.daily.day.max() - tuning.DAYS_OF_NEWS
    size = np.abs(changes.step) * is_news + changes.slope * tuning.DAYS_COMPARED
    changed = np.flatnonzero(is_along & (size > tuning.SHARE_THAT_MATTERS))
    largest_first = changed[np.argsort(-(size * logged.averages.mean)[changed])]
    for series in largest_first[:_MOST_NAMED].tolist():
        is_arc = series < network.arc_count
        label = network.arc_label(series) if is_arc else paths.labels[series - network.arc_count]
        yield _change_of(label, changes, series, bool(logged.is_logged[series]))


def stale_legs(evidence: Evidence, arcs: Ints) -> Iterator[Finding]:
    """The route's arc that has gone unobserved the longest, if that is long."""
    logged = evidence.logged
    if logged is None or not logged.is_logged[arcs].any():
        return
    arcs = arcs[logged.is_logged[arcs]]
    last_day = logged.averages.changes.last_day[arcs]
    if logged.daily.day.max() - last_day.min() > tuning.DAYS_BEFORE_STALE:
        label = evidence.problem.network.arc_label(int(arcs[last_day.argmin()]))
        message = (
            f"{label} was last observed on {date_text(last_day.min())}, long before the log ends. "
            "Its margin is wider for that, but it may have changed by more."
        )
        yield Finding.of("warning", Code.LONG_UNOBSERVED, message)


def _change_of(label: str, changes: Changes, series: int, can_be_followed: bool) -> Finding:
    step = float(np.expm1(changes.step[series]))
    if step:
        since = date_text(changes.first_day[series])
        news = f"{label} has cost {abs(step):.0%} {'more' if step > 0 else 'less'} since {since}."
    else:
        since = date_text(changes.last_day[series] - tuning.STRETCH_DAYS)
        news = f"{label} keeps rising, by {np.expm1(7 * changes.slope[series]):.1%} a week."
    severity: Severity = "info" if step < 0 else "warning"
    advice = "The figures follow that."
    if step < 0 and not (can_be_followed and changes.is_followed[series]):
        advice = f"The figures do not count on that. If it will last, add {since}.. to the window."
    elif not can_be_followed:
        advice = f"If that lasts, the average is too low: add {since}.. to the window."
    return Finding.of(severity, Code.LATELY_CHANGED, f"{news} {advice}")
