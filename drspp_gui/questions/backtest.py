"""Backtest: choose routes with the earlier samples. Do their figures hold on the later ones?"""

from dataclasses import asdict, dataclass, replace
from typing import Annotated

import numpy as np

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.baselines.methods import Method, rivals, robust, usual_gamma
from drspp_gui.content.parts import Chart, Column, Section, Table, text
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.sentences import promise
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.evidence import Intervals
from drspp_gui.model.finding import InputError, refusal
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.model.numbers import SHARE
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis
from drspp_gui.questions.compare import BAD_LEGS
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.solvers.planner import Planner
from drspp_gui.solvers.router import Router


@dataclass(frozen=True)
class AskBacktest(Ask):
    holdout: Annotated[
        float,
        Parameter(
            "--holdout", "SHARE", "Judge on the last", "the later share", SHARE, "% of samples"
        ),
    ] = 0.5
    gammas: Annotated[tuple[float, ...], replace(BAD_LEGS, label="")] = ()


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
    basis: Basis = "statistical"


def earlier_part(problem: Problem, holdout: float) -> tuple[Problem, Bools]:
    """The problem as it stood before the later samples, and the arcs it then knew no range for."""
    arc_samples, path_samples = (
        samples.take(samples.period <= 1 - holdout + 1e-12)
        for samples in (problem.arc_samples, problem.path_samples)
    )
    earlier = replace(problem, arc_samples=arc_samples, path_samples=path_samples)
    return earlier.without_arcs(unknown := earlier.unranged()), unknown


def _planner_for(earlier: Problem) -> tuple[Planner, bool]:
    """And whether Intervals and Paths had to go, because the earlier samples contradict them."""
    try:
        (planner := Planner(earlier)).ambiguity()
    except InputError:
        void = np.ones(len(earlier.paths), bool)
        return Planner(
            replace(earlier, intervals=Intervals(), paths=earlier.paths.blanked(void))
        ), True
    return planner, False


def _later_means(problem: Problem, holdout: float) -> Floats:
    """NaN for an arc that has no later samples and no fixed cost."""
    network, samples = problem.network, problem.arc_samples
    later = samples.take(samples.period > 1 - holdout + 1e-12)
    count = np.bincount(later.subject, minlength=network.arc_count)
    mean = np.bincount(later.subject, later.value, network.arc_count) / np.maximum(count, 1)
    stated = ~network.min_inferred & ~network.max_inferred
    fixed = stated & (network.support_min == network.support_max)
    return np.where(count > 0, mean, np.where(fixed, network.support_min, np.nan))


def answer(case: Case, ask: AskBacktest) -> Backtest:
    problem, queries, holdout = case.router.planner.problem, case.queries, ask.holdout
    if not len(problem.arc_samples.value):
        raise refusal("A backtest needs observations of arcs in Samples, oldest first.")
    earlier, unknown = earlier_part(problem, holdout)
    later, closed = _later_means(problem, holdout), frozenset(np.flatnonzero(unknown).tolist())
    planner, contradicted = _planner_for(earlier)
    router = Router(
        planner, replace(case.router.options, cvar=None, alternatives=0), case.router.control
    )
    asked = [query.avoiding(frozenset(), closed) for query in queries]

    hindsight, leg_counts = np.zeros(len(asked)), []
    for index, query in enumerate(queries):
        graph = router.graph(query)
        known = graph.only(~np.isnan(later[graph.arc]))
        hindsight[index] = known.tree(np.nan_to_num(later), query.source).distance[query.target]
        if walk := graph.tree(router.costs.ceiling, query.source).walk_to(query.target):
            leg_counts.append(len(walk.arcs))
    methods = [Method("robust", "Robust route", robust(router))]
    methods += rivals(
        router, plain_averages(router.ambiguity), ask.gammas or [usual_gamma(leg_counts)]
    )
    outcomes = {m.key: _outcomes(m, asked, later, router) for m in methods if m.choose}
    # Every method is judged on the same queries.
    judged = np.isfinite(np.sum(list(outcomes.values()), axis=(0, 1))) & (hindsight > 0)
    if not judged.any():
        raise refusal(
            "No route could be judged. Each arc on a route needs samples in both the earlier and "
            "the later part, or a fixed cost. The commute example has such data."
        )
    scores = [_score(method, outcomes.get(method.key), hindsight, judged) for method in methods]
    notes = _notes(problem, int((~judged).sum()), len(closed), contradicted)
    basis = router.ambiguity.basis(np.arange(problem.network.arc_count), router.options.with_paths)
    count, unit = int(judged.sum()), problem.settings.unit
    return Backtest(
        holdout=holdout, queries=count, methods=scores, notes=notes, unit=unit, basis=basis
    )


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


def _notes(problem: Problem, left_out: int, closed: int, contradicted: bool) -> list[str]:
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
    if contradicted:
        notes.append("Not used: Intervals and Paths, which the earlier samples contradict.")
    elif len(problem.intervals.arc) or len(problem.paths):
        notes.append(
            "Intervals and Paths rows have no dates, and are taken as known beforehand. The test "
            "is fair only if they do not summarise the later samples."
        )
    return notes


def section(test: Backtest) -> Section:
    scores = {score.method: score for score in test.methods}
    ours, plain = scores["robust"], scores["average"]
    lead = [
        f"Built on the earlier {percent(1 - test.holdout)} of the samples, the "
        f"{promise(test.basis)} held on "
        f"the later {percent(test.holdout)} for {percent(ours.held or 0, -1)} of "
        f"{counted(test.queries, 'route')}."
    ]
    if ours.realised is not None and plain.realised is not None:
        outcome = "did better" if plain.realised < ours.realised else "did worse"
        if amount(plain.realised) == amount(ours.realised):
            outcome = "did as well"
        lead.append(
            f"Plain averages {outcome} on cost: {amount(plain.realised)} against "
            f"{amount(ours.realised, test.unit)}. Their estimate held for "
            f"{percent(plain.held or 0)}."
        )
    columns = [
        text("Method"),
        Column(
            in_unit("Realised mean", test.unit), help="Its routes' mean cost in the later part."
        ),
        Column("Ratio to hindsight", "ratio", "Over the cost of the best route in the later part."),
        Column("Bound held", "percent", "How often the method's own figure was not exceeded."),
        Column("Bound over realised", "ratio", "The median. Nearer to 1 is more informative."),
        text("Note"),
    ]
    rows = [(s.label, s.realised, s.ratio, s.held, s.bound_ratio, s.note) for s in test.methods]
    table = Table("Backtest", columns, rows, Chart("bars", columns[1].title, 0, (1,)))
    return Section("Backtest", [*lead, *test.notes], [table])


_HELP = "choose by the earlier samples, and judge by the later"
QUESTION = Question(
    "backtest",
    "Backtest",
    AskBacktest,
    Backtest,
    answer,
    section,
    asdict,
    _HELP,
    of_all_queries=True,
)
