"""Backtest: plan on the earlier samples. Do the figures hold on the later ones?"""

from collections.abc import Iterator
from dataclasses import asdict, replace

from drspp_gui.histories.selection import coverage
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, InputError, refusal
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.scenarios import Supposition
from drspp_gui.model.window import DAY, date_text
from drspp_gui.questions.backtest.answer import AskBacktest, Backtest
from drspp_gui.questions.backtest.lanes import lanes_held
from drspp_gui.questions.backtest.routes import of_routes
from drspp_gui.questions.backtest.section import section
from drspp_gui.questions.backtest.splitting import later_part, split_time
from drspp_gui.questions.question import Case, Question


def answer(case: Case, ask: AskBacktest) -> Backtest:
    base = case.any_planner.keeping(replace(case.any_planner.selection, scenario=Supposition()))
    plain = Case(base, [query for query in case.queries if not _is_a_what_if(query)])
    if len(plain.queries) == len(case.queries):
        return _of_plain_queries(plain, ask)
    left_out = "Queries with a scenario, limits or stops in any order are not backtested."
    if not plain.queries and not base.whole.is_dated_log:
        raise refusal(Code.UNFIT_QUESTION, left_out)
    test = _of_plain_queries(plain, ask)
    return replace(test, notes=[*test.notes, left_out])


def _is_a_what_if(query: Query) -> bool:
    return bool(query.scenario or query.limits or query.any_order)


def _of_plain_queries(case: Case, ask: AskBacktest) -> Backtest:
    planner = case.any_planner.for_the_average()
    problem = planner.whole
    if not problem.sample_count:
        raise refusal(
            Code.NEEDS_MORE_DATA,
            "A backtest needs observations in Samples: timestamped, or oldest first.",
        )
    rows = problem
    if problem.is_dated_log and (planner.selection.dates or planner.selection.where):
        rows = planner.workings.rows(planner.selection, FindingLog(), planner.control)
    split = split_time(rows, ask.holdout, ask.split)
    if not problem.is_dated_log or split is None:
        return of_routes(case, ask, split)
    level = ask.on_time or USUAL_LEVEL
    ask = replace(ask, on_time=level)
    if case.queries and problem.network.streets:  # whose lanes are mere blocks
        return of_routes(case, ask, split)
    overall, by_lane = lanes_held(planner, split, level)
    test = _without_routes(rows, ask, split)
    try:
        test = of_routes(case, ask, split) if case.queries else test
    except InputError as error:
        if overall is None:
            raise
        test = replace(test, notes=[error.findings[0].message])
    if overall is None and not test.methods:
        message = f"No lane has trips both before {test.split} and from then on."
        raise refusal(Code.NEEDS_MORE_DATA, f"{message} The files cover {coverage(rows)}.")
    notes = [*test.notes, *_beyond_the_horizon(rows, split)]
    return replace(test, overall=overall, lanes=by_lane, notes=notes, chosen=planner.chosen)


def _without_routes(rows: Problem, ask: AskBacktest, split: float) -> Backtest:
    later = later_part(rows, ask.holdout, split).sample_count
    return Backtest(
        holdout=later / rows.sample_count if ask.split else ask.holdout,
        queries=0,
        methods=[],
        notes=[],
        unit=rows.settings.unit,
        basis="estimated",
        split=date_text(split // DAY),
        observations=(rows.sample_count - later, later),
    )


def _beyond_the_horizon(rows: Problem, split: float) -> Iterator[str]:
    days = int((rows.last_day or 0) - split // DAY) + 1
    if days > 2 * rows.settings.horizon:
        yield (
            f"The later part lasts {days:,} days, and allowances are meant for "
            f"{rows.settings.horizon}. For a fairer test, split later or set a longer horizon."
        )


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
    applies_to=lambda problem: bool(problem.sample_count),
)
