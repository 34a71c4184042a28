"""From the route that is best on average, and a goal, to the one recommendation."""

from dataclasses import replace

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.content.advice import Advice, Outlook
from drspp_gui.content.sentences import cost_text, route_line, top_figure
from drspp_gui.model.goal import Goal
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result, Route, as_ordered, walk_of
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.on_time import section as told
from drspp_gui.questions.on_time.answer import OnTime
from drspp_gui.questions.on_time.bounded import with_figure_if_independent
from drspp_gui.questions.on_time.question import AskOnTime, on_time

_MATERIAL = 0.05  # the share by which another route has to do better to be mentioned
_MOST_STOPS = 6


def usual_goal(problem: Problem) -> Goal:
    """Those who bring a log of times ask how long to allow. Ranges are for the paper's figure."""
    return Goal("on-time" if problem.is_log else "average")


def advise(planner: Planner, best: Result, goal: Goal, known: OnTime | None = None) -> Advice:
    """`known` is the route that does best at being on time, if that has been found already."""
    if not best.legs or best.cvar:
        return Advice(best, goal)
    query = as_ordered(best)
    planner = planner.for_the_average().leaving_for(Job.of(query))
    ask = AskOnTime(goal.level, goal.deadline)
    own_walk = walk_of(best, planner.problem.network)
    if goal.is_to_be_on_time:
        found = known or on_time(planner, query, ask)
    else:
        found = on_time(planner, query, ask, own_walk)
    if found is not known:
        found = with_figure_if_independent(found, planner)
    if found.route is None:
        return Advice(best, goal)
    goal = replace(goal, level=goal.level or found.level)
    if not goal.is_to_be_on_time or (found.allowance is None and found.probability is None):
        has_histories = found.evidence != "bound" and found.allowance is not None
        rival = known or (on_time(planner, query, ask) if has_histories else None)
        return Advice(best, goal, _outlook(planner, best, found), _steadier(rival, found))
    walk = walk_of(found.route, planner.problem.network)
    result = planner.along(walk).for_being_on_time(best, found.route)
    return Advice(result, goal, _outlook(planner, result, found), _cheaper(best, result))


def _outlook(planner: Planner, result: Result, found: OnTime) -> Outlook:
    outlook = told.outlook(replace(found, best_on_average=None))
    if outlook.usual is not None or planner.whole.has_only_speed_limits:
        return outlook
    arcs = walk_of(result, planner.problem.network).arcs
    return replace(outlook, usual=plain_averages(planner.ambiguity).of_route(arcs))


def _cheaper(best: Result, taken: Result) -> str:
    if (best.worst_case or 0) >= (1 - _MATERIAL) * (taken.worst_case or 0):
        return ""
    return (
        f"On average {_named(best, taken)} is better: at most "
        f"{top_figure(best, best.unit)}, against {top_figure(taken, taken.unit)}."
    )


def _steadier(rival: OnTime | None, taken: OnTime) -> str:
    if rival is None or rival.route is None or rival.allowance is None or not taken.allowance:
        return ""
    if rival.allowance >= (1 - _MATERIAL) * taken.allowance:
        return ""
    allowance = cost_text(rival.allowance, rival.unit, rival.basis or "estimated", 1)
    return f"For being on time {_named(rival.route, taken.route)} is better: allow {allowance}."


def _named(other: Route, taken: Route | None) -> str:
    line = route_line(other, _MOST_STOPS)
    return "another route" if taken and line == route_line(taken, _MOST_STOPS) else line
