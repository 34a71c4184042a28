"""Backtest: choose routes with the earlier samples. Do their figures hold on the later ones?"""

from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from typing import Annotated, Self

import numpy as np

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.baselines.methods import Method, rivals, robust, shortest, usual_gamma
from drspp_gui.content.parts import Chart, Column, Section, Table, text
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.sentences import promise
from drspp_gui.evidence.selection import NothingSelectedError
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import InputError, refusal
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.model.network import Walk
from drspp_gui.model.numbers import SHARE
from drspp_gui.model.observations import Intervals, Samples
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis
from drspp_gui.model.window import DAY, Window, date_text
from drspp_gui.questions.compare import BAD_LEGS
from drspp_gui.questions.on_time import record
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.questions.splitting import earlier_part, later_part, split_time
from drspp_gui.solvers.graph import Graph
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
    split: Annotated[
        str | None,
        Parameter("--split", "DATE", "or from", "the first date to judge on: 2026-04-01"),
    ] = None
    gammas: Annotated[tuple[float, ...], replace(BAD_LEGS, label="")] = ()
    on_time: Annotated[
        float | None, replace(ON_TIME, help="also judge allowances at this level")
    ] = None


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
    when: str | None = None
    split: str | None = None  # the first date judged on, where timestamps split the samples
    days: tuple[int, int] | None = None  # before the split, and from it on
    observations: tuple[int, int] = (0, 0)
    on_time: list[record.Punctuality] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Realised:
    """What was observed later. NaN for an arc that has no later samples and no fixed cost."""

    of_arcs: Floats
    of_trips: dict[bytes, float]

    @classmethod
    def of(cls, later: Problem) -> Self:
        network = later.network
        samples = later.arc_samples
        paths = later.paths
        fixed = np.where(
            ~network.is_inferred & (network.support_min == network.support_max),
            network.support_min,
            np.nan,
        )
        of_arcs = np.where(
            samples.counts(network.arc_count) > 0, samples.means(network.arc_count), fixed
        )
        trips = replace(later.path_samples, subject=paths.first_alike[later.path_samples.subject])
        means = trips.means(len(paths))
        terms = paths.terms
        plain = np.setdiff1d(trips.subject, terms.path[terms.weight != 1])
        return cls(
            of_arcs, {terms.arc[terms.path == path].tobytes(): means[path] for path in plain}
        )

    def along(self, walk: Walk) -> float:
        by_legs = float(self.of_arcs[walk.arcs].sum())
        return (
            self.of_trips.get(np.sort(walk.arcs).tobytes(), by_legs)
            if np.isnan(by_legs)
            else by_legs
        )


def _planner_for(earlier: Problem, when: Window | None) -> tuple[Planner, bool]:
    """And whether Intervals and Paths had to go, because the earlier samples contradict them."""
    try:
        planner = Planner(earlier)
        (planner).ambiguity(when)
    except NothingSelectedError:
        raise
    except InputError:
        void = np.ones(len(earlier.paths), bool)
        return Planner(
            replace(earlier, intervals=Intervals(), paths=earlier.paths.blanked(void))
        ), True
    return planner, False


def answer(case: Case, ask: AskBacktest) -> Backtest:
    problem = case.any_router.planner.problem
    if not len(problem.arc_samples.value) + len(problem.path_samples.value):
        raise refusal(
            Code.NEEDS_MORE_DATA,
            "A backtest needs observations in Samples: timestamped, or oldest first.",
        )
    split = split_time(problem, ask.holdout, ask.split)
    windows = list(dict.fromkeys(query.when for query in case.queries))
    earlier, unknown = earlier_part(problem, ask.holdout, split)
    options = replace(case.any_router.options, cvar=None, alternatives=0)
    methods = dict[str, Method]()
    outcomes: dict[str, list[tuple[float, float]]] = defaultdict(list)
    hindsight = []
    bases = []
    parts = []
    gammas = ask.gammas
    contradicted = False
    allowances = list[Floats]()
    for when in windows:
        planner, dropped = _planner_for(earlier, when)
        router = Router(planner, options, case.any_router.control, when)
        contradicted = contradicted or dropped
        queries = [query for query in case.queries if query.when == when]
        later = later_part(problem, ask.holdout, split, when)
        parts.append((router.ambiguity.given, later))
        realised = _Realised.of(later)
        if ask.on_time:
            allowances += record.outcomes(router, queries, later, ask.on_time)
        bases.append(router.ambiguity.basis(np.arange(len(unknown)), options.with_paths))
        for query in queries:
            graph = Graph.of(problem.network, query)
            known = graph.only(~np.isnan(realised.of_arcs[graph.arc]))
            hindsight.append(
                known.tree(np.nan_to_num(realised.of_arcs), query.source).distance[
                    graph.goal(query)
                ]
            )
        if not gammas:
            choices = map(shortest(router, router.costs.ceiling), queries)
            gammas = (usual_gamma([len(choice[0].arcs) for choice in choices if choice]),)
        for method in (
            Method("robust", "Robust route", robust(router)),
            *rivals(router, plain_averages(router.ambiguity), gammas),
        ):
            router.control.step(f"Backtesting: {method.label}")
            methods[method.key] = (
                method if method.choose is None else methods.get(method.key, method)
            )
            outcomes[method.key] += (
                _outcome(method, query, realised, router.control) for query in queries
            )

    # Every method is judged on the same queries.
    table = {key: np.array(outcomes[key]).T for key, method in methods.items() if method.choose}
    best = np.fmin.reduce([np.array(hindsight), *(outcome[0] for outcome in table.values())])
    judged = np.isfinite(np.sum(list(table.values()), axis=(0, 1))) & (best > 0)
    if not judged.any():
        raise refusal(
            Code.NEEDS_MORE_DATA,
            "No route could be judged. Each arc on a route needs samples in both the earlier and "
            "the later part, or a fixed cost. The commute example has such data.",
        )
    sides = [
        Samples.joined([s for each in side for s in (each.arc_samples, each.path_samples)])
        for side in zip(*parts, strict=True)
    ]
    days = [len(np.unique(side.time[side.is_dated] // DAY)) for side in sides]
    counts = len(sides[0].value), len(sides[1].value)
    notes = _notes(problem, int((~judged).sum()), int(unknown.sum()), contradicted)
    if ask.on_time and not allowances:
        notes.append(record.NONE_JUDGED)
    return Backtest(
        holdout=counts[1] / sum(counts) if ask.split else ask.holdout,
        queries=int(judged.sum()),
        methods=[_score(method, table.get(key), best, judged) for key, method in methods.items()],
        notes=notes,
        unit=problem.settings.unit,
        basis="estimated" if "estimated" in bases else "statistical",
        when="; ".join(window.text for window in windows if window) or None,
        split=None if split is None else date_text(split // DAY),
        days=None if split is None else (days[0], days[1]),
        observations=counts,
        on_time=record.punctuality(allowances, ask.on_time) if ask.on_time else [],
    )


def _outcome(
    method: Method, query: Query, realised: _Realised, control: Control
) -> tuple[float, float]:
    """The realised cost, and the stated bound."""
    control.check()
    choice = method.choose(query) if method.choose else None
    return (realised.along(choice[0]), choice[1]) if choice else (np.nan, np.nan)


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
    paths = problem.paths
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
    elif (
        len(problem.intervals.arc)
        or not np.isnan([paths.mean, paths.mean_min, paths.mean_max]).all()
    ):
        notes.append(
            "Intervals and Paths rows have no dates, and are taken as known beforehand. The test "
            "is fair only if they do not summarise the later samples."
        )
    return notes


def section(test: Backtest) -> Section:
    scores = {score.method: score for score in test.methods}
    ours = scores["robust"]
    plain = scores["average"]
    built, judged = (
        f"the {part} {percent(share)} of the samples"
        for part, share in (("earlier", 1 - test.holdout), ("later", test.holdout))
    )
    if test.days:
        built = (
            f"{counted(test.observations[0], 'observation')} of {counted(test.days[0], 'day')} "
            f"before {test.split}"
        )
        judged = f"the {counted(test.days[1], 'day')} from then"
    lead = [
        f"{f'For {test.when}: built' if test.when else 'Built'} on {built}, the "
        f"{promise(test.basis)} held on "
        f"{judged} for {percent(ours.held or 0, -1)} of {counted(test.queries, 'route')}."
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
    if not test.on_time:
        return Section("Backtest", [*lead, *test.notes], [table])
    message, punctuality = record.told(test.on_time)
    return Section("Backtest", [*lead, message, *test.notes], [table, punctuality])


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
