"""Plan with each method on the earlier part, and score it on the later part."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Annotated

import numpy as np

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.baselines.methods import Method, rivals, robust, shortest, usual_gamma
from drspp_gui.cleaning.suspects import keeps_suspects
from drspp_gui.content.parts import Chart, Column, Section, Table, text
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.sentences import promise
from drspp_gui.histories.selection import NothingSelectedError, Selection
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import InputError, refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.model.numbers import SHARE
from drspp_gui.model.observations import Intervals, Samples
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis
from drspp_gui.model.window import DAY, Window, date_text
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings
from drspp_gui.questions.backtest import allowances
from drspp_gui.questions.backtest.hindsight import Hindsight
from drspp_gui.questions.backtest.splitting import earlier_part, later_part, split_time
from drspp_gui.questions.compare import BAD_LEGS
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import Ask, Case, Parameter, Question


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
class Backtest(Tabular):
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
    on_time: list[allowances.Punctuality] = field(default_factory=list)
    record: list[allowances.RecordRow] = field(default_factory=list)

    def _rows(self) -> Iterable[object]:
        return self.methods


def _workings_for(earlier: Problem, when: Window | None) -> tuple[Workings, bool]:
    """And whether Intervals and Paths had to go, because the earlier samples contradict them."""
    try:
        workings = Workings(earlier)
        workings.ambiguity(when)
    except NothingSelectedError:
        raise
    except InputError:
        void = np.ones(len(earlier.paths), bool)
        return Workings(
            replace(earlier, intervals=Intervals(), paths=earlier.paths.blanked(void))
        ), True
    return workings, False


def answer(case: Case, ask: AskBacktest) -> Backtest:
    case = Case(case.any_planner, [replace(query, arrive_by=None) for query in case.queries])
    problem = case.any_planner.whole
    if not len(problem.arc_samples.value) + len(problem.path_samples.value):
        raise refusal(
            Code.NEEDS_MORE_DATA,
            "A backtest needs observations in Samples: timestamped, or oldest first.",
        )
    split = split_time(problem, ask.holdout, ask.split)
    windows = list(dict.fromkeys(query.when for query in case.queries))
    earlier, unknown = earlier_part(problem, ask.holdout, split)
    options = replace(case.any_planner.options, cvar=None, alternatives=0)
    methods: dict[str, Method] = {}
    outcomes: dict[str, list[tuple[float, float]]] = defaultdict(list)
    later = later_part(problem, ask.holdout, split)
    hindsight: list[float] = []
    suspects = set()
    bases = []
    parts = []
    gammas = ask.gammas
    contradicted = False
    punctuality: list[Floats] = []
    for when in windows:
        workings, dropped = _workings_for(earlier, when)
        planner = Planner(workings, options, case.any_planner.control, Selection(when))
        contradicted = contradicted or dropped
        queries = [query for query in case.queries if query.when == when]
        realised = Hindsight(later, when)
        suspects |= {suspect.place for suspect in realised.suspects}
        parts.append((planner.ambiguity.given, realised.selected))
        if ask.on_time:
            punctuality += allowances.outcomes(planner, queries, realised, ask.on_time)
        bases.append(planner.ambiguity.basis(np.arange(len(unknown)), options.with_paths))
        hindsight += map(realised.least_average, queries)
        if not gammas:
            choices = map(shortest(planner, planner.router.costs.ceiling), queries)
            gammas = (usual_gamma([len(choice[0].arcs) for choice in choices if choice]),)
        for method in (
            Method("robust", "Robust route", robust(planner)),
            *rivals(planner, plain_averages(planner.ambiguity), gammas),
        ):
            planner.control.step(f"Backtesting: {method.label}")
            methods[method.key] = (
                method if method.choose is None else methods.get(method.key, method)
            )
            outcomes[method.key] += (
                _outcome(method, query, realised, planner.control) for query in queries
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
    if suspects and not keeps_suspects(problem.settings):
        notes.append(f"Set aside in the later part: {counted(len(suspects), 'suspect row')}.")
    if ask.on_time and not punctuality:
        notes.append(allowances.NONE_JUDGED)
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
        on_time=allowances.punctuality(punctuality, ask.on_time) if ask.on_time else [],
        record=list(allowances.record(case, ask.on_time or USUAL_LEVEL)),
    )


def _outcome(
    method: Method, query: Query, realised: Hindsight, control: Control
) -> tuple[float, float]:
    """The realised cost, and the stated bound."""
    control.check()
    choice = method.choose(query) if method.choose else None
    return (realised.average(choice[0], query), choice[1]) if choice else (np.nan, np.nan)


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
    if problem.network.streets:
        notes.append("Routes keep to the streets that were driven in both parts.")
    elif closed:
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
    built = f"the {'earlier'} {percent(1 - test.holdout)} of the samples"
    judged = f"the {'later'} {percent(test.holdout)} of the samples"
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
    tables = [table]
    if test.on_time:
        lead.append(allowances.punctuality_sentence(test.on_time))
        tables.append(allowances.punctuality_table(test.on_time))
    if test.record:
        lead.append(allowances.rolling_sentence(test.record))
        tables.append(allowances.record_table(test.record))
    return Section("Backtest", [*lead, *test.notes], tables)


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
