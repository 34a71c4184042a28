"""Suggested times as a table that can be given back as Promises, beside a later log."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from drspp_gui.content.parts import PROMISES, Column, Table, Value, in_unit, text, upper
from drspp_gui.histories.groups import is_by_time
from drspp_gui.model.names import name_key
from drspp_gui.model.rules import rule_for, rules_text
from drspp_gui.model.spoken import as_said
from drspp_gui.model.window import Window, clock_text, date_text
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.lanes.columns import LaneName


@dataclass(frozen=True)
class Scope:
    """The coming trips that suggestions are for: those like the chosen ones, on later dates."""

    window: Window | None = None
    where: str = ""
    since: str | None = None
    by_time: tuple[str, ...] = ()
    by_column: tuple[str, ...] = ()


def scope_of(planner: Planner, by: Sequence[str]) -> Scope:
    problem = planner.whole
    window = planner.when
    last_day = problem.last_day_in(window)
    lasting = (rule for rule in planner.selection.where if rule.terms[0].day is None)
    return Scope(
        _in_any_week(window) if window and not window.name else None,
        rules_text(lasting),
        None if last_day is None else date_text(last_day + 1),
        tuple(what for what in by if is_by_time(problem, what)),
        tuple(what for what in by if not is_by_time(problem, what)),
    )


def _in_any_week(window: Window) -> Window:
    weekly = tuple(each for each in window.exceptions if each.comes_every_week)
    return Window(window.days, window.hours, exceptions=weekly)


def promises_table(
    lanes: Sequence[LaneName], times: Iterable[float | None], scope: Scope, unit: str
) -> Table:
    """The times are rounded as they were shown. Split by month, each lane's latest one stands."""
    months = [what for what in scope.by_time if name_key(what) == "month"]
    timed = [(lane, time) for lane, time in zip(lanes, times, strict=True) if time is not None]
    timed.sort(key=lambda pair: (pair[0].name, [pair[0].group[what] for what in months]))
    latest = {}
    for lane, time in timed:
        labels = (label for what, label in lane.group.items() if what not in months)
        latest[lane.name, *labels] = lane, time
    rows = [lane for lane, _ in latest.values()]
    ends_by_name = {(row.name, row.source, row.target) for row in rows}
    namesakes = Counter((source, target) for _, source, target in ends_by_name)
    names = [
        row.name if not row.source or namesakes[row.source, row.target] > 1 else None
        for row in rows
    ]
    columns: dict[Column, list[Value]] = {
        text("From"): [row.source for row in rows],
        text("To"): [row.target for row in rows],
        text("Name"): list(names),
        **{text(what): [row.group[what] or None for row in rows] for what in scope.by_column},
        text("When"): [_when(row.group, scope) or None for row in rows],
        text("Where"): [_where(row.group, scope) or None for row in rows],
        upper(in_unit("Planned", unit)): [as_said(time, unit, 1) for _, time in latest.values()],
        text("Since"): [scope.since] * len(rows),
    }
    filled = {key: cells for key, cells in columns.items() if set(cells) != {None}}
    return replace(Table.of(PROMISES, filled), is_for_files=True)


def _when(group: Mapping[str, str], scope: Scope) -> str:
    """A group's label takes the place of the window's hours, or of its days."""
    window = scope.window or Window()
    labels = {name_key(what): group[what] for what in scope.by_time}
    hour = labels.get("hour")
    period = labels.get("period", "")
    period_days, _, period_hours = period.rpartition(" ")
    days = labels.get("weekday") or period_days or replace(window, hours=()).spelt()
    hours = f"{hour}-{clock_text(int(hour[:2]) * 60 + 60)}" if hour else period_hours
    parts = [days, hours or Window(hours=window.hours).spelt()]
    parts += [f"except {each.spelt()}" for each in window.exceptions]
    return " ".join(filter(None, parts))


def _where(group: Mapping[str, str], scope: Scope) -> str:
    """A blank cell would stand for any value."""
    blanks = rules_text(rule_for(what, "") for what in scope.by_column if not group[what])
    return "; ".join(filter(None, [scope.where, blanks]))
