"""What stands behind a route, and what a reader should know about its legs."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.cleaning.suspects import suspect_warnings
from drspp_gui.forecast.pooled.changes import Changes
from drspp_gui.forecast.rolling import STRETCH_DAYS
from drspp_gui.forecast.tuning import DAYS_COMPARED
from drspp_gui.histories.hours import hours_that_differ
from drspp_gui.histories.routing import is_a_doubtful_detour
from drspp_gui.histories.tuning import SHARE_THAT_MATTERS
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, Severity
from drspp_gui.model.problem import Problem, calls_along
from drspp_gui.model.result import Result, arcs_of, walk_of
from drspp_gui.model.window import date_text
from drspp_gui.planning import tuning
from drspp_gui.planning.arc_forecasts import ArcForecasts
from drspp_gui.planning.grounds import Grounds

IF_THEY_ARE_JOURNEYS = (
    "A detour joins other rows up, with no time to change. If each row is a whole journey, set "
    "routing to direct."
)
_MOST_NAMED = 3
_HOURS_DIFFER_ELSEWHERE = Finding.of(
    "info",
    Code.HOURS_DIFFER,
    "This answer pools all hours. They differ elsewhere in the log, so at some hours another "
    "route may be better.",
)


def with_remarks(result: Result, grounds: Grounds, with_suspects: Callable[[], str]) -> Result:
    """`with_suspects` says what the answer would be if suspect rows were kept."""
    evidence = grounds.ambiguity.estimates.evidence
    problem = evidence.problem
    forecasts = grounds.arc_forecasts
    arcs = np.array(arcs_of(result), np.int64)
    findings = list(result.findings)
    days = 0 if problem.has_timestamps else None
    if forecasts:
        findings += _changed_legs(problem, forecasts, arcs)
        findings += _stale_legs(problem, forecasts, arcs)
        on_route = np.isin(np.arange(problem.network.arc_count), arcs)
        series = np.append(on_route, problem.paths.touching(on_route))
        days = forecasts.days_of(np.flatnonzero(series))
    if any(finding.code == Code.HOURS_DIFFER for finding in findings):
        findings = [finding for finding in findings if finding.code != Code.HOURS_DIFFER]
        findings += hours_that_differ(evidence.given, arcs) or [_HOURS_DIFFER_ELSEWHERE]
    if problem.network.journeys is not None:
        findings += _chains(result)
    findings += _detours(result, problem)
    suspects = [each for each in evidence.suspects if each.arcs.intersection(arcs.tolist())]
    if suspects:
        findings = _in_place_of_notes(suspect_warnings(suspects, with_suspects()), findings)
    return replace(
        result,
        days=days,
        observations=evidence.observations_on(arcs),
        confidence=None if evidence.ranges.has_no_spread[arcs].any() else result.confidence,
        findings=findings,
    )


def _in_place_of_notes(warnings: list[Finding], findings: list[Finding]) -> list[Finding]:
    said = {(each.code, each.file, each.sheet, each.cell) for each in warnings}
    others = [
        each for each in findings if (each.code, each.file, each.sheet, each.cell) not in said
    ]
    return [*others, *warnings]


def _chains(result: Result) -> list[Finding]:
    """Under direct routing, the stretches that nobody was seen to travel in one go."""
    calls = calls_along([result.source, *result.via, result.target], result.nodes)
    return [
        Finding.of(
            "warning",
            Code.CHAIN_OF_JOURNEYS,
            f"No row that may be used goes from {result.nodes[first]} to {result.nodes[last]}, so "
            f"this is a chain of {last - first} other journeys. A direct one may be much quicker.",
        )
        for first, last in itertools.pairwise(calls)
        if last - first > 1
    ]


def _detours(result: Result, problem: Problem) -> Iterator[Finding]:
    nodes = walk_of(result, problem.network).nodes.tolist()
    if not result.via and is_a_doubtful_detour(problem, nodes[0], nodes[-1], len(result.legs)):
        message = f"The log also has trips straight from {result.source} to {result.target}."
        yield Finding.of("warning", Code.CHAIN_OF_JOURNEYS, f"{message} {IF_THEY_ARE_JOURNEYS}")


def _changed_legs(problem: Problem, logged: ArcForecasts, arcs: Ints) -> Iterator[Finding]:
    """The route's arcs, and the paths along it, that have lately changed the most."""
    network = problem.network
    paths = problem.paths
    on_route = np.isin(np.arange(network.arc_count), arcs)
    is_along = np.append(on_route, paths.lying_within(on_route))
    changes = logged.averages.changes
    is_along &= ~changes.is_borrowed
    is_news = changes.first_day > logged.daily.day.max() - tuning.DAYS_OF_NEWS
    size = np.abs(changes.step) * is_news + changes.slope * DAYS_COMPARED
    changed = np.flatnonzero(is_along & (size > SHARE_THAT_MATTERS))
    if changes.is_borrowed[arcs].any():
        yield _change_of(
            "The log as a whole", changes, int(arcs[changes.is_borrowed[arcs]][0]), True
        )
    largest_first = changed[np.argsort(-(size * logged.averages.mean)[changed])]
    for series in largest_first[:_MOST_NAMED].tolist():
        is_arc = series < network.arc_count
        label = network.arc_label(series) if is_arc else paths.labels[series - network.arc_count]
        yield _change_of(label, changes, series, bool(logged.bounds.is_logged[series]))


def _stale_legs(problem: Problem, logged: ArcForecasts, arcs: Ints) -> Iterator[Finding]:
    """The route's arc that has gone unobserved the longest, if that is long."""
    if not logged.bounds.is_logged[arcs].any():
        return
    arcs = arcs[logged.bounds.is_logged[arcs]]
    last_day = logged.daily.runs.reduced(np.maximum, logged.daily.day)[arcs]
    if logged.daily.day.max() - last_day.min() > tuning.DAYS_OF_NEWS:
        label = problem.network.arc_label(int(arcs[last_day.argmin()]))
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
        since = date_text(changes.last_day[series] - STRETCH_DAYS)
        news = f"{label} keeps rising, by {np.expm1(7 * changes.slope[series]):.1%} a week."
    severity: Severity = "info" if step < 0 else "warning"
    advice = "The figures follow that."
    if step < 0 and not (can_be_followed and changes.is_followed[series]):
        advice = f"The figures do not count on that. If it will last, add {since}.. to the window."
    elif not can_be_followed:
        advice = f"If that lasts, the average is too low: add {since}.. to the window."
    return Finding.of(severity, Code.LATELY_CHANGED, f"{news} {advice}")
