"""Choose routes with each method on the earlier part, and score them on the later part."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.baselines.methods import Method, rivals, robust, shortest, usual_gamma
from drspp_gui.cleaning.suspects import keeps_suspects
from drspp_gui.histories.matching import matching
from drspp_gui.histories.selection import NothingSelectedError, Selection
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, InputError, refusal
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.names import counted
from drspp_gui.model.observations import Intervals, Samples
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.window import DAY, date_text
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings
from drspp_gui.questions.backtest import allowances
from drspp_gui.questions.backtest.answer import AskBacktest, Backtest, Score
from drspp_gui.questions.backtest.hindsight import Hindsight
from drspp_gui.questions.backtest.splitting import earlier_part, later_part
from drspp_gui.questions.question import Case


def _workings_for(earlier: Problem, selection: Selection) -> tuple[Workings, bool]:
    """And whether Intervals and Paths had to go, because the earlier samples contradict them."""
    try:
        workings = Workings(earlier)
        workings.grounds(selection)
    except NothingSelectedError:
        raise
    except InputError:
        void = np.ones(len(earlier.paths), bool)
        return Workings(
            replace(earlier, intervals=Intervals(), paths=earlier.paths.blanked(void))
        ), True
    return workings, False


def of_routes(case: Case, ask: AskBacktest, split: float | None) -> Backtest:
    case = Case(case.any_planner, [replace(query, arrive_by=None) for query in case.queries])
    problem = case.any_planner.whole
    selections = list(dict.fromkeys(map(Selection.of, case.queries)))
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
    for selection in selections:
        workings, dropped = _workings_for(earlier, selection)
        planner = Planner(workings, options, case.any_planner.control, selection)
        contradicted = contradicted or dropped
        queries = [query for query in case.queries if Selection.of(query) == selection]
        realised = Hindsight(
            matching(later, selection.where, FindingLog(), planner.control), selection.window
        )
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
        when="; ".join(each.window.text for each in selections if each.window) or None,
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
