"""The order in which solve answers its queries, and the further questions about each."""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from drspp_gui.cli.arguments import ask_of, is_asked
from drspp_gui.content.route_json import Json, result_json
from drspp_gui.model.control import CancelledError
from drspp_gui.model.goal import Goal
from drspp_gui.model.problem import Query
from drspp_gui.planning.forks import in_forks, meanwhile
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings
from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.question import AnyQuestion, Case

_QUERIES_AT_ONCE = 4
_WINDOWS_FOR_ONE_PASS = 4  # one hour, and its shifts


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
        return _in_turn(queries, planner, args, goal, {})
    if len(queries) == 1:
        return _to_one_query(queries[0], planner, args, goal)
    return _in_batches(queries, planner, args, goal)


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
    begun: Mapping[AnyQuestion, Iterator[object]],
) -> Iterator[Answered]:
    for query, result in zip(queries, planner.solve_all(queries), strict=True):
        yield Answered(result, result_json(result))
        case = Case(planner, [query], result, goal)
        questions = _questions_for(query, args) if result.worst_case is not None else []
        try:
            for question in questions:
                ask = ask_of(question, args)
                answer = next(begun[question]) if question in begun else question.answer(case, ask)
                yield Answered(answer, question.as_json(answer), question.is_complete(answer))
        except CancelledError:  # the routes are still worth reporting
            yield Answered(None, {}, False)


def _to_one_query(
    query: Query, planner: Planner, args: Namespace, goal: Goal
) -> Iterator[Answered]:
    """A question that stands alone is begun beside the route."""

    def answer_alone(question: AnyQuestion) -> object:
        workings = Workings(planner.whole, most_selections=_WINDOWS_FOR_ONE_PASS)
        own = Planner(workings, planner.options, planner.control, planner.selection)
        return question.answer(Case(own, [query], goal=goal), ask_of(question, args))

    early = [question for question in _questions_for(query, args) if question.stands_alone]
    with meanwhile(answer_alone, early, planner.control) as answers:
        yield from _in_turn([query], planner, args, goal, dict.fromkeys(early, answers))


def _in_batches(
    queries: Sequence[Query], planner: Planner, args: Namespace, goal: Goal
) -> Iterator[Answered]:
    """A query's further questions come soon after it, while its hours' rows are still at hand."""

    def of_batch(start: int) -> list[Answered]:
        return list(_in_turn(queries[start : start + _QUERIES_AT_ONCE], planner, args, goal, {}))

    yield from _in_turn(queries[:1], planner, args, goal, {})  # it works out what all of them need
    starts = range(1, len(queries), _QUERIES_AT_ONCE)
    for start, answers in zip(starts, in_forks(of_batch, starts, planner.control), strict=True):
        done = min(start + _QUERIES_AT_ONCE, len(queries))
        planner.control.progress(f"Answered {done:,} of {len(queries):,} queries")
        yield from answers
