"""The order in which solve answers its queries, and the further questions about each."""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from drspp_gui.cli.arguments import ask_of, is_asked
from drspp_gui.content.route_json import Json, result_json
from drspp_gui.model.control import CancelledError
from drspp_gui.model.goal import Goal
from drspp_gui.model.problem import Query
from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.question import AnyQuestion, Case
from drspp_gui.solvers.forks import in_forks, meanwhile
from drspp_gui.solvers.planner import Planner
from drspp_gui.solvers.router import Router

_QUERIES_AT_ONCE = 4
_WINDOWS_FOR_ONE_PASS = 4  # one hour, and its shifts


class Answered(NamedTuple):
    """One query's route, or the answer to a further question about it."""

    answer: object  # None if the question was cancelled
    json: Json


def answers_to(
    queries: Sequence[Query], router: Router, args: Namespace, goal: Goal
) -> Iterator[Answered]:
    """Each route is followed by the answers about it."""
    if not router.planner.problem.has_timestamps:
        return _in_turn(queries, router, args, goal, {})
    if len(queries) == 1:
        return _to_one_query(queries[0], router, args, goal)
    return _in_batches(queries, router, args, goal)


def _questions_for(query: Query, args: Namespace) -> list[AnyQuestion]:
    """A time to arrive by asks On time too."""
    is_implied = query.arrive_by is not None or args.best_for == "on-time"
    implied = on_time.QUESTION if is_implied else None
    return [question for question in QUESTIONS if question is implied or is_asked(question, args)]


def _in_turn(
    queries: Sequence[Query],
    router: Router,
    args: Namespace,
    goal: Goal,
    begun: Mapping[AnyQuestion, Iterator[object]],
) -> Iterator[Answered]:
    for query, result in zip(queries, router.solve_all(queries), strict=True):
        yield Answered(result, result_json(result))
        case = Case(router, [query], result, goal)
        questions = _questions_for(query, args) if result.worst_case is not None else []
        try:
            for question in questions:
                ask = ask_of(question, args)
                answer = next(begun[question]) if question in begun else question.answer(case, ask)
                yield Answered(answer, question.as_json(answer))
        except CancelledError:  # the routes are still worth reporting
            yield Answered(None, {})


def _to_one_query(query: Query, router: Router, args: Namespace, goal: Goal) -> Iterator[Answered]:
    """A question that stands alone is begun beside the route."""

    def answer_alone(question: AnyQuestion) -> object:
        planner = Planner(router.planner.problem, most_windows=_WINDOWS_FOR_ONE_PASS)
        own = Router(planner, router.options, router.control, router.when)
        return question.answer(Case(own, [query], goal=goal), ask_of(question, args))

    early = [question for question in _questions_for(query, args) if question.stands_alone]
    with meanwhile(answer_alone, early, router.control) as answers:
        yield from _in_turn([query], router, args, goal, dict.fromkeys(early, answers))


def _in_batches(
    queries: Sequence[Query], router: Router, args: Namespace, goal: Goal
) -> Iterator[Answered]:
    """A query's further questions come soon after it, while its hours' rows are still at hand."""

    def of_batch(start: int) -> list[Answered]:
        return list(_in_turn(queries[start : start + _QUERIES_AT_ONCE], router, args, goal, {}))

    yield from _in_turn(queries[:1], router, args, goal, {})  # it works out what all of them need
    starts = range(1, len(queries), _QUERIES_AT_ONCE)
    for start, answers in zip(starts, in_forks(of_batch, starts, router.control), strict=True):
        done = min(start + _QUERIES_AT_ONCE, len(queries))
        router.control.progress(f"Answered {done:,} of {len(queries):,} queries")
        yield from answers
