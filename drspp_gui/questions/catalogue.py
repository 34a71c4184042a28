"""The list of questions, and a report of any answers to them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from drspp_gui.content.advice import Advice
from drspp_gui.content.parts import Section
from drspp_gui.content.report import Report
from drspp_gui.content.sentences import query_title
from drspp_gui.histories.selection import Selection
from drspp_gui.loading import workings_of
from drspp_gui.model.finding import Finding, InputError
from drspp_gui.model.goal import Goal
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result, as_ordered, options_of
from drspp_gui.planning.planner import Planner
from drspp_gui.questions import (
    alternatives,
    backup,
    bad_days,
    by_hour,
    compare,
    matrix,
    sweep,
    trade_off,
    weak_links,
    why,
)
from drspp_gui.questions.advice import advise
from drspp_gui.questions.backtest import question as backtest
from drspp_gui.questions.change import question as change
from drspp_gui.questions.lanes import question as lanes
from drspp_gui.questions.measure_next import question as measure_next
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.on_time.answer import OnTime, is_about
from drspp_gui.questions.plan import question as plan
from drspp_gui.questions.question import AnyQuestion
from drspp_gui.questions.review import question as review
from drspp_gui.questions.scenarios import question as scenarios

_COMPARED = 200

QUESTIONS: tuple[AnyQuestion, ...] = (
    on_time.QUESTION,
    by_hour.QUESTION,
    lanes.QUESTION,
    review.QUESTION,
    change.QUESTION,
    plan.QUESTION,
    scenarios.QUESTION,
    trade_off.QUESTION,
    weak_links.QUESTION,
    backup.QUESTION,
    alternatives.QUESTION,
    bad_days.QUESTION,
    compare.QUESTION,
    matrix.QUESTION,
    why.QUESTION,
    measure_next.QUESTION,
    sweep.QUESTION,
    backtest.QUESTION,
)


def assemble(
    problem: Problem,
    answers: Iterable[object],
    goal: Goal | None = None,
    was_cancelled: bool = False,
) -> Report:
    """`answers` are results or advice, and questions' answers, each about the result before it.

    An answer to On time decides its result's route, unless a `goal` is given. If the work
    `was_cancelled`, no advice is worked out that the answers do not hold.
    """
    planner = Planner(workings_of(problem))
    advised: dict[int, Advice] = {}  # by the id of its result
    results: list[Result] = []
    sections: list[Section] = []
    findings: list[Finding] = []
    about: Result | None = None
    for answer in _with_advice(list(answers), planner, goal):
        if isinstance(answer, Advice):
            advised[id(answer.result)] = answer
            answer = answer.result
        if isinstance(answer, Result):
            about = next((r for r in results[:_COMPARED] if _repeats(answer, r)), None)
            if about is None:
                about = answer
                results.append(about)
            continue
        if isinstance(answer, Section):
            sections.append(replace(answer, subject=query_title(about)) if about else answer)
            continue
        question = next((q for q in QUESTIONS if isinstance(answer, q.answer_type)), None)
        if question is None:
            raise TypeError(f"A report cannot show a {type(answer).__name__}.")
        own = getattr(answer, "result", None)
        if not results and isinstance(own, Result):
            about = own
            results.append(about)
        findings += getattr(answer, "findings", ()) if question.is_command else ()
        section = question.section_beside(answer, about)
        if about and not section.subject and not question.of_all_queries:
            section = replace(section, subject=query_title(about))
        if section not in sections:
            sections.append(section)
    selections: dict[Selection, Selection] = {}  # the first result's shifts stand for all
    for selection in map(Selection.behind, results):
        selections.setdefault(selection.unshifted, selection)
    if not selections and not problem.varies_with_time:
        selections[Selection()] = Selection()
    sets = {}
    with suppress(InputError):  # only a backtest is made of data that contradict each other
        sets = {each.text: planner.of(each).ambiguity for each in selections.values()}

    def advice(result: Result) -> Advice:
        on_average = replace(goal or Goal(), aim="average")
        if id(result) not in advised:
            if was_cancelled:
                return Advice(result, on_average)
            advised[id(result)] = _advised(planner, result, on_average)
        return advised[id(result)]

    return Report(problem, sets, results, sections, advice, lambda r: id(r) in advised, findings)


def _advised(planner: Planner, result: Result, goal: Goal, known: OnTime | None = None) -> Advice:
    """By the result's own options. A search that was stopped is not taken up again."""
    if result.status != "cancelled" or known:
        with suppress(InputError, ArithmeticError):  # the report is worth having without it
            return advise(planner.using(options_of(result)), result, goal, known)
    return Advice(result, goal)


def _with_advice(answers: list[object], planner: Planner, goal: Goal | None) -> list[object]:
    """A result and its answer to On time become one recommendation, with the section behind it."""
    last = -1
    for index, answer in enumerate(answers):
        last = index if isinstance(answer, Result) else last
        result = answers[last]
        if (
            isinstance(answer, OnTime)
            and isinstance(result, Result)
            and is_about(answer, as_ordered(result))
        ):
            own = Goal(goal.aim if goal else "on-time", answer.level, answer.deadline)
            advice = _advised(planner, result, own, answer)
            if advice.outlook:
                answers[last] = advice
                answers[index] = advice.outlook.section
    return answers


def _repeats(result: Result, other: Result) -> bool:
    """Under another name, a route is another entry."""
    return result.name in ("", other.name) and all(
        getattr(result, key) == getattr(other, key)
        for key in (
            "source",
            "target",
            "via",
            "avoid",
            "when",
            "where",
            "scenario",
            "limits",
            "cvar",
            "nodes",
            "worst_case",
        )
    )
