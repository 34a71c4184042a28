"""When to leave: what does each hour cost, and where does the best route change?"""

from dataclasses import dataclass, replace

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.route_tables import guarantee_column
from drspp_gui.content.sentences import UNPROVEN_ROUTES, promised_average, route_line, worst_share
from drspp_gui.evidence.selection import NothingSelectedError
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import at_most
from drspp_gui.model.result import Result, arcs_of
from drspp_gui.model.window import Window
from drspp_gui.questions.question import Ask, Case, Question


@dataclass(frozen=True, kw_only=True)
class Hour:
    when: str
    result: Result | None  # None if nothing was observed then
    route_changes: bool = False  # since the last hour that has a route


@dataclass(frozen=True, kw_only=True)
class ByHour:
    hours: list[Hour]


def answer(case: Case, ask: Ask) -> ByHour:
    router = case.router.using(replace(case.router.options, alternatives=0))
    window = case.query.when or Window()
    if window.name or not router.planner.problem.has_timestamps:
        raise refusal(
            Code.NEEDS_MORE_DATA,
            "Going by the hour needs timestamps, and a window of days and hours rather than a "
            "period's name.",
        )
    hours = []
    before = None
    for hour in window.by_hour():
        router.control.step(f"Solving for {hour.text}")
        try:
            result = router.solve_all([replace(case.query, when=hour)])[0]
        except NothingSelectedError:
            hours.append(Hour(when=hour.text, result=None))
            continue
        hours.append(
            Hour(when=hour.text, result=result, route_changes=before not in (None, arcs_of(result)))
        )
        before = arcs_of(result)
    router.control.check()
    return ByHour(hours=hours)


def section(found: ByHour) -> Section:
    results = [
        hour.result for hour in found.hours if hour.result and hour.result.worst_case is not None
    ]
    if not results:
        return Section(
            "When to leave", ["There is no route, or no time of day, in any of these hours."]
        )
    best, worst = (
        pick_one(results, key=lambda result: result.worst_case or 0) for pick_one in (min, max)
    )
    figure = (
        f"figure for the {worst_share(best.cvar)}"
        if best.cvar
        else promised_average(*(r.basis for r in results))
    )
    changes = [_start(hour) for hour in found.hours if hour.route_changes]
    lead = [
        f"The {figure} is lowest for {best.when}, at {at_most(best.worst_case or 0, best.unit)}, "
        "and "
        f"highest for {worst.when}, at {at_most(worst.worst_case or 0, worst.unit)}.",
        f"The best route changes at {', '.join(changes)}."
        if changes
        else "The best route is the same in every hour.",
        "An hour with few observations gets a higher figure for that alone.",
    ]
    if any(result.status != "optimal" for result in results):
        lead.append(UNPROVEN_ROUTES)
    routes = {route_line(result): result for result in reversed(results)}
    labels = {
        line: f"Route {number}"
        for number, line in enumerate(dict.fromkeys(map(route_line, results)), 1)
    }

    def row(hour: Hour) -> tuple[Value, ...]:
        result = hour.result
        if result is None or result.worst_case is None:
            return _start(hour), None, None, None, "", "No route" if result else "Nothing observed"
        line = route_line(result)
        return (
            _start(hour),
            result.worst_case,
            result.days,
            result.observations,
            labels[line],
            line if routes[line] is result else "",
        )

    columns = [
        text("From"),
        guarantee_column(*results),
        Column("Days", "whole"),
        Column("Observations", "whole"),
        text("Route"),
        text("By"),
    ]
    seen = [index for index, hour in enumerate(found.hours) if hour.result]
    hours = found.hours[seen[0] : seen[-1] + 1]
    table = Table(
        "By hour",
        columns,
        list(map(row, hours)),
        Chart("columns", columns[1].title, 0, (1, 4)),
    )
    return Section(
        "When to leave", lead, [table], [(label, routes[line]) for line, label in labels.items()]
    )


def _start(hour: Hour) -> str:
    return next(word for word in hour.when.split() if ":" in word)[:5]


def as_json(found: ByHour) -> Json:
    def of_hour(hour: Hour) -> Json:
        if hour.result is None:
            return {
                "nodes": [],
                "worst_case": None,
                "basis": None,
                "status": "no_data",
                "days": 0,
                "observations": 0,
            }
        return pick(hour.result, "nodes worst_case basis status days observations")

    return {"by_hour": [pick(hour, "when route_changes") | of_hour(hour) for hour in found.hours]}


_HELP = "solve for each hour of the window"
QUESTION = Question(
    "--by-hour",
    "By hour",
    Ask,
    ByHour,
    answer,
    section,
    as_json,
    _HELP,
    place="When to leave",
)
