"""The order in which solve answers its queries, and the further questions about each."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from drspp_gui.cli.arguments import ask_of, is_asked
from drspp_gui.content.route_json import Json, result_json
from drspp_gui.model.control import CancelledError
from drspp_gui.model.goal import Goal
from drspp_gui.model.problem import Query
from drspp_gui.model.result import unanswered
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.question import AnyQuestion, Case


class Answered(NamedTuple):
    """One query's route, or the answer to a further question about it."""

    answer: object  # None if the question was cancelled
    json: Json
    is_complete: bool = True


def answers_to(
    queries: Sequence[Query], planner: Planner, args: Namespace, goal: Goal
) -> Iterator[Answered]:
    """Each route is followed by the answers about it."""
    if not planner.whole.has_timestamps:
        yield from _in_turn(queries, planner, args, goal)
        return
    # A query's further questions come right after it, while its hours' rows are still at hand.
    for number, query in enumerate(queries, 1):
        if number > 1 and planner.control.cancel.is_set():
            result = unanswered(query, planner.whole)
            yield Answered(result, result_json(result))
            continue
        yield from _in_turn([query], planner, args, goal)
        planner.control.progress(f"Answered {number:,} of {len(queries):,} queries")


def _questions_for(query: Query, args: Namespace) -> list[AnyQuestion]:
    """A time to arrive by asks On time too."""
    is_implied = query.arrive_by is not None or args.best_for == "on-time"
    implied = on_time.QUESTION if is_implied else None
    return [question for question in QUESTIONS if question is implied or is_asked(question, args)]


def _in_turn(
    queries: Sequence[Query],
    planner: Planner,
    args: Namespace,
    goal: Goal,
) -> Iterator[Answered]:
    for query, result in zip(queries, planner.solve_all(queries), strict=True):
        yield Answered(result, result_json(result))
        case = Case(planner, [query], result, goal)
        questions = _questions_for(query, args) if result.worst_case is not None else []
        try:
            for question in questions:
                answer = question.answer(case, ask_of(question, args))
                yield Answered(answer, question.as_json(answer), question.is_complete(answer))
        except CancelledError:  # the routes are still worth reporting
            yield Answered(None, {}, False)
