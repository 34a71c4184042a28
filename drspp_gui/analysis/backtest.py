"""Choose routes with the earlier samples, and judge them by the later ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.analysis.averages import plain_averages
from drspp_gui.analysis.methods import Method, rivals, robust, usual_gamma
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import counted
from drspp_gui.model.problem import Problem, Query
from drspp_gui.solvers.router import Router


@dataclass(frozen=True, kw_only=True)
class Score:
    """One method's record over the judged queries. The figures are None if it does not apply."""

    method: str
    label: str
    realised: float | None = None  # the mean later cost of its routes
    ratio: float | None = None  # to the best route in hindsight, averaged over the queries
    held: float | None = None  # the share of queries whose stated bound was not exceeded
    bound_ratio: float | None = None  # the median of stated bound over realised cost
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Backtest:
    holdout: float
    queries: int  # how many could be judged
    methods: list[Score]
    notes: list[str]
    unit: str = ""


def earlier_part(problem: Problem, holdout: float) -> tuple[Problem, Bools]:
    """The problem as it stood before the later samples, and the arcs it then knew no range for."""
    arc_samples, path_samples = (
        samples.take(samples.period <= 1 - holdout + 1e-12)
        for samples in (problem.arc_samples, problem.path_samples)
    )
    network = problem.network.with_extremes(*arc_samples.extremes(problem.network.arc_count))
    unknown = np.isnan(network.support_min + network.support_max)
    paths, terms = problem.paths, problem.paths.terms
    void = np.isin(np.arange(len(paths)), terms.path[unknown[terms.arc]])
    earlier = replace(
        problem,
        network=network.with_zero_costs(unknown),
        intervals=problem.intervals.take(~unknown[problem.intervals.arc]),
        paths=paths.blanked(void),
        arc_samples=arc_samples,
        path_samples=path_samples.take(~void[path_samples.subject]),
    )
    return earlier, unknown


def _later_means(problem: Problem, holdout: float) -> Floats:
    """NaN for an arc that has no later samples and no fixed cost."""
    network, samples = problem.network, problem.arc_samples
    later = samples.take(samples.period > 1 - holdout + 1e-12)
    count = np.bincount(later.subject, minlength=network.arc_count)
    mean = np.bincount(later.subject, later.value, network.arc_count) / np.maximum(count, 1)
    stated = ~network.min_inferred & ~network.max_inferred
    fixed = stated & (network.support_min == network.support_max)
    return np.where(count > 0, mean, np.where(fixed, network.support_min, np.nan))


def backtest(
    router: Router, queries: Sequence[Query], holdout: float = 0.5, gammas: Sequence[float] = ()
) -> Backtest:
    if not 0 < holdout < 1:
        raise ValueError("The holdout is the later share of the samples: above 0 and below 1.")
    problem, control = router.problem, router.control
    if not len(problem.arc_samples.value):
        raise refusal("A backtest needs observations of arcs in Samples, oldest first.")
    earlier, unknown = earlier_part(problem, holdout)
    later, closed = _later_means(problem, holdout), frozenset(np.flatnonzero(unknown).tolist())
    router = Router(earlier, replace(router.options, cvar=None, alternatives=0), control)
    asked = [replace(query, avoided_arcs=query.avoided_arcs | closed) for query in queries]

    hindsight, leg_counts = np.zeros(len(asked)), []
    for index, query in enumerate(queries):
        graph = router.graph(query)
        known = graph.only(~np.isnan(later[graph.arc]))
        hindsight[index] = known.tree(np.nan_to_num(later), query.source).distance[query.target]
        if walk := graph.tree(router.costs.ceiling, query.source).walk_to(query.target):
            leg_counts.append(len(walk.arcs))
    methods = [Method("robust", "Robust route", robust(router))]
    methods += rivals(router, plain_averages(earlier), gammas or [usual_gamma(leg_counts)])
    outcomes = {m.key: _outcomes(m, asked, later, router) for m in methods if m.choose}
    # Every method is judged on the same queries.
    judged = np.isfinite(np.sum(list(outcomes.values()), axis=(0, 1))) & (hindsight > 0)
    if not judged.any():
        raise refusal(
            "No route could be judged. Each arc on a route needs samples in both the earlier and "
            "the later part, or a fixed cost. The commute example has such data."
        )
    scores = [_score(method, outcomes.get(method.key), hindsight, judged) for method in methods]
    notes = _notes(problem, int((~judged).sum()), len(closed))
    count, unit = int(judged.sum()), problem.settings.unit
    return Backtest(holdout=holdout, queries=count, methods=scores, notes=notes, unit=unit)


def _outcomes(method: Method, queries: list[Query], later: Floats, router: Router) -> Floats:
    """The realised costs, and below them the stated bounds."""
    router.control.step(f"Backtesting: {method.label}")
    outcome = np.full((2, len(queries)), np.nan)
    for index, query in enumerate(queries):
        router.control.check()
        if method.choose and (choice := method.choose(query)):
            outcome[:, index] = later[choice[0].arcs].sum(), choice[1]
    return outcome


def _score(method: Method, outcome: Floats | None, hindsight: Floats, judged: Bools) -> Score:
    if outcome is None:
        return Score(method=method.key, label=method.label, note=method.note)
    realised, stated = outcome[:, judged]
    return Score(
        method=method.key,
        label=method.label,
        realised=float(realised.mean()),
        ratio=float((realised / hindsight[judged]).mean()),
        held=float((realised <= stated * (1 + 1e-12)).mean()),
        bound_ratio=float(np.median(stated / realised)),
        note=method.note,
    )


def _notes(problem: Problem, left_out: int, closed: int) -> list[str]:
    notes = []
    if left_out:
        notes.append(
            f"Left out: {counted(left_out, 'query', 'queries')} with no route, no cost, or a route "
            "over an arc without later samples."
        )
    if closed:
        notes.append(
            f"Not used: {counted(closed, 'arc')} with a blank range and no earlier samples."
        )
    if len(problem.intervals.arc) or len(problem.paths):
        notes.append(
            "Intervals and Paths rows have no dates, and are taken as known beforehand. The test "
            "is fair only if they do not summarise the later samples."
        )
    return notes
