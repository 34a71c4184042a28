"""When to leave: what does each hour of leaving cost, and where does the best route change?"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Annotated

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, in_unit, text, upper
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.route_tables import guarantee_column
from drspp_gui.content.sentences import (
    UNPROVEN_ROUTES,
    cost_text,
    promised_average,
    route_line,
    share_of_trips,
    worst_share,
)
from drspp_gui.histories.selection import NothingSelectedError, Selection
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.goal import Goal
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result, arcs_of, as_ordered, walk_of
from drspp_gui.model.window import Window, clock_text
from drspp_gui.planning.choice import Choice, for_job
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import Ask, Case, Question


@dataclass(frozen=True)
class AskByHour(Ask):
    level: Annotated[float | None, replace(ON_TIME, is_borrowed=True)] = None


@dataclass(frozen=True, kw_only=True)
class Hour:
    when: str
    result: Result | None  # None if no trip was seen to leave then
    route_changes: bool = False  # since the last hour that has a route
    start: str = ""  # as a time of day
    allowance: float | None = None  # for the result's route
    trips: int = 0  # in its history
    for_being_on_time: "Hour | None" = field(default=None, repr=False)  # if that is another route

    @property
    def usual(self) -> float | None:
        return self.result.usual if self.result else None

    @property
    def observations(self) -> int:
        return self.result.observations if self.result else 0


@dataclass(frozen=True, kw_only=True)
class ByHour(Tabular):
    hours: list[Hour]
    level: float | None = None

    def _rows(self) -> Iterable[object]:
        return self.hours


def answer(case: Case, ask: AskByHour) -> ByHour:
    planner = case.any_planner.using(replace(case.any_planner.options, alternatives=0))
    planner = planner.keeping(Selection.of(case.query))
    window = case.query.when or Window()
    if window.name or not planner.whole.has_timestamps:
        message = (
            "Going by the hour needs timestamps, and a window of days and hours rather than a "
            "period's name."
        )
        raise refusal(Code.NEEDS_MORE_DATA, message)

    def of_hour(hour: Window) -> Hour:
        planner.control.check()
        query = replace(case.query, when=hour, arrive_by=None)
        result = _result_if_observed(planner, query)
        found = Hour(when=hour.text, start=clock_text(hour.hours[0][0]), result=result)
        if not (result and result.legs):
            return found
        return _with_allowance(found, planner, as_ordered(result), ask.level, case.goal)

    hours = []
    last_route = None
    for hour in map(of_hour, window.by_hour()):
        planner.control.step(f"Solved for {hour.when}")
        route = arcs_of(hour.result) if hour.result and hour.result.legs else last_route
        hours.append(replace(hour, route_changes=last_route not in (None, route)))
        last_route = route
    return ByHour(hours=hours, level=ask.level)


def _with_allowance(
    hour: Hour, planner: Planner, query: Query, level: float | None, goal: Goal
) -> Hour:
    assert hour.result is not None
    walk = walk_of(hour.result, planner.whole.network)

    def on(walk: Walk, choice: Choice | None) -> Hour:
        history = planner.at(query.when).archive.history(walk, query.via)
        allowance = choice.allowance if choice else None
        return replace(hour, allowance=allowance, trips=round(history.seen.sum()))

    own = on(walk, for_job(planner, Job.of(query), walk).best(level) if level else None)
    if not (level and goal.is_to_be_on_time):
        return own
    chooser = for_job(planner, Job.of(query))
    best = chooser.best(level)
    if best is None or best.walk.key == walk.key:
        return own
    along = chooser.planner.along(best.walk)
    result = along.for_being_on_time(hour.result, along.describe(best.walk, query.via))
    return replace(own, for_being_on_time=replace(on(best.walk, best), result=result))


def _result_if_observed(planner: Planner, query: Query) -> Result | None:
    """Other roads may have rows for an hour in which nobody sets out on this route."""
    try:
        result = planner.solve_all([query])[0]
    except NothingSelectedError:
        return None
    if not result.legs:
        return result
    network = planner.whole.network
    logged_arcs = [arc for arc in arcs_of(result) if len(planner.whole.arc_samples.rows_of(arc))]
    selected = planner.leaving_for(Job.of(query)).problem
    has_trips = len(planner.at(query.when).archive.lanes.whole_trips(walk_of(result, network))) > 0
    is_unseen = [not len(selected.arc_samples.rows_of(arc)) for arc in logged_arcs]
    starts_unseen = any(is_unseen[:1]) and not network.streets  # a first block says little
    is_guesswork = starts_unseen or 2 * sum(is_unseen) > len(is_unseen)
    return result if has_trips or (result.observations and not is_guesswork) else None


def section(found: ByHour) -> Section:
    hours = [hour.for_being_on_time or hour for hour in found.hours]
    results = [hour.result for hour in hours if hour.result and hour.result.worst_case is not None]
    if not results:
        return Section("By hour", ["There is no route, or no trip on it, in any of these hours."])
    routes: dict[str, tuple[str, Result]] = {}
    for result in results:
        routes.setdefault(route_line(result), (f"Route {len(routes) + 1}", result))
    taken = [(h.start, route_line(h.result)) for h in hours if h.result and h.result.legs]
    changes = [start for (_, last), (start, line) in itertools.pairwise(taken) if line != last]
    lead = [_extremes(hours, found.level, results)]
    if changes:
        lead.append(f"The best route changes at {', '.join(changes)}.")
    elif not _is_one_lane(routes):
        lead.append("The best route is the same in every hour.")
    lead.append("An hour with few trips gets a higher figure for that alone.")
    if any(result.status != "optimal" for result in results):
        lead.append(UNPROVEN_ROUTES)
    table = _table(hours, found.level, results, routes).spoken(results[0].unit, results[0].basis)
    return Section("By hour", lead, [table], list(routes.values()))


def _is_one_lane(routes: dict[str, tuple[str, Result]]) -> bool:
    return len(routes) == 1 and all(len(result.legs) == 1 for _, result in routes.values())


def _extremes(hours: list[Hour], level: float | None, results: list[Result]) -> str:
    first = results[0]
    figures = {hour.when: hour.allowance for hour in hours if hour.allowance is not None}
    name = f"allowance for {share_of_trips(level or 0)}"
    if not figures:
        figures = {result.when or "": result.worst_case or 0 for result in results}
        name = promised_average(*(result.basis for result in results))
        name = f"figure for the {worst_share(first.cvar)}" if first.cvar else name
    best = min(figures, key=figures.__getitem__)
    worst = max(figures, key=figures.__getitem__)
    least, most = (cost_text(figures[when], first.unit, first.basis, 1) for when in (best, worst))
    if best == worst:
        return f"The {name} is {least} for leaving {best}."
    return (
        f"The {name} is lowest for leaving {best}, at {least}, and highest for {worst}, at {most}."
    )


def _table(
    hours: list[Hour],
    level: float | None,
    results: list[Result],
    routes: dict[str, tuple[str, Result]],
) -> Table:
    def label(result: Result | None) -> str:
        """Each route is spelt out once."""
        if result is None or not result.nodes:
            return "No route" if result else "Nothing observed"
        name, first = routes[route_line(result)]
        return f"{name}: {route_line(result)}" if first is result else name

    unit = results[0].unit
    average = replace(guarantee_column(*results), is_detail=bool(level))
    columns: dict[Column, Iterable[Value]] = {
        text("From"): (hour.start for hour in hours),
        Column(in_unit("Usually", unit)): (hour.usual for hour in hours),
    }
    if level:
        columns[upper(in_unit("Allow", unit))] = (hour.allowance for hour in hours)
    figures = (hour.result.worst_case if hour.result else None for hour in hours)
    trips = {Column("Trips", "whole"): (hour.trips if hour.result else None for hour in hours)}
    columns |= trips | {average: figures} if level else {average: figures} | trips
    days = (hour.result.days if hour.result else None for hour in hours)
    columns[Column("Days", "whole", is_detail=True)] = days
    route = replace(text("Route"), is_detail=_is_one_lane(routes))
    columns[route] = (label(hour.result) for hour in hours)
    return Table.of(
        "By hour", columns, Chart("day", in_unit("By hour of leaving", unit), 0, (2, 1, 3))
    )


def as_json(found: ByHour) -> Json:
    nothing: Json = {
        "nodes": [],
        "worst_case": None,
        "basis": None,
        "status": "no_data",
        "proven": False,
        "days": 0,
        "valid_until": None,
    }

    def of_hour(hour: Hour) -> Json:
        of_route = pick(hour.result, " ".join(nothing)) if hour.result else nothing
        return pick(hour, "when route_changes usual observations allowance") | of_route

    return {"by_hour": list(map(of_hour, found.hours))}


_HELP = "solve for each hour of leaving"
QUESTION = Question(
    "--by-hour",
    "By hour",
    AskByHour,
    ByHour,
    answer,
    section,
    as_json,
    _HELP,
    applies_to=lambda problem: (
        problem.has_clock_times or any(each.hours for each in problem.periods)
    ),
)
