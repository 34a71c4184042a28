"""Changes as sentences and a table."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.changes.comparison import Verdict
from drspp_gui.content.courses import titled
from drspp_gui.content.parts import Column, Section, Table, Value, text
from drspp_gui.model.names import counted
from drspp_gui.questions.change.answer import BeforeAndAfter, Change, LaneChange, trips_of
from drspp_gui.questions.lanes.columns import MOST_PRINTED, ends_columns, naming_columns, title_of
from drspp_gui.questions.lanes.portrait import Portrait, courses_of

_NAMED: tuple[Verdict, ...] = ("slower", "quicker")
_VERDICTS = {"slower": "Slower", "quicker": "Quicker", "same": "Much the same", "unsure": "Unsure"}
_PERCENT = Column("", "change")


def section(change: Change) -> Section:
    lead = [_verdict(change), *_overall(change), *_remarks(change)]
    first = change.lanes[0]
    course = [
        titled(each, title_of(first), "First lane over time")
        for each in portrait(first, change).charts
    ]
    return Section("Changes", lead, [_table(change).spoken(change.unit)], highlights=course)


def _noun(change: Change) -> str:
    return "group" if change.by else "lane"


def _verdict(change: Change) -> str:
    counts = Counter(lane.verdict for lane in change.lanes)
    lanes = counted(len(change.lanes), _noun(change))
    sides = ""
    if change.after:
        since = change.overall.since
        sides = f" since {since}" if since else f" in {change.after}, against {change.before}"
    first = change.lanes[0]
    if len(change.lanes) == 1:
        return f"{title_of(first)} {_finding(first, sides, change)}"
    if first.verdict not in _NAMED:
        return f"Of {lanes}, none has clearly changed{sides}."
    found = [
        f"{counts[key]:,} {'is' if counts[key] == 1 else 'are'} {key}"
        for key in _NAMED
        if counts[key]
    ]
    return f"Of {lanes}, {' and '.join(found)}{sides}. {_about_one(first, change)}"


def _about_one(lane: LaneChange, change: Change) -> str:
    return f"{title_of(lane)} {_finding(lane, '', change)}"


def portrait(lane: LaneChange, change: Change) -> Portrait:
    since = lane.since if change.after or lane.verdict in _NAMED else None
    turn = None if since is None else float(np.datetime64(since, "D").astype(np.int64))
    course = courses_of(trips_of(lane), change.unit, turn=turn)[:1]
    return Portrait(_about_one(lane, change), course)


def _interval(found: BeforeAndAfter) -> str:
    low, high = (_PERCENT.show((end or 1) - 1) for end in (found.low, found.high))
    return f"{low} to {high}"


def _finding(found: BeforeAndAfter, sides: str, change: Change) -> str:
    """The rest of a sentence about it."""
    if found.ratio is None or found.low is None:
        return "cannot be compared: that takes more weeks, with trips at like hours on both sides."
    if found.verdict in _NAMED:
        since = sides if change.after else f" since {found.since}"
        size = f"{abs(found.ratio - 1):.0%} {'longer' if found.ratio > 1 else 'less'}"
        return f"takes {size}{since}, like for like ({_interval(found)})."
    opening = "is much the same" if found.verdict == "same" else "has not clearly changed"
    return f"{opening}{sides}, like for like ({_interval(found)})."


def _overall(change: Change) -> Iterator[str]:
    if len(change.lanes) > 1:
        yield f"The log as a whole {_finding(change.overall, '', change)}"


def _leans_one_way(found: BeforeAndAfter) -> bool:
    return (found.low or 0) > 1 or (found.high or 1) < 1


def _remarks(change: Change) -> Iterator[str]:
    suspects = [lane for lane in change.lanes if lane.verdict == "unsure" and _leans_one_way(lane)]
    for lane in suspects[:1]:
        yield (
            f"Keep an eye on {title_of(lane)}: {_PERCENT.show((lane.ratio or 1) - 1)} so far, "
            "but a few odd weeks could do that too."
        )
    unsure = sum(lane.verdict == "unsure" for lane in change.lanes)
    if unsure and len(change.lanes) > 1:
        yield (
            f"Unsure: {counted(unsure, _noun(change))}, whose weeks are too few or differ too much "
            "among themselves to tell."
        )
    yield "Like for like means that a different mix of lanes, hours or weekdays is no change."


def _table(change: Change) -> Table:
    lanes = change.lanes

    def shares(key: str) -> list[Value]:
        return [None if getattr(lane, key) is None else getattr(lane, key) - 1 for lane in lanes]

    columns = naming_columns(lanes, change.by)
    verdict = replace(text("Verdict", "By more than chance."), urgent=(_VERDICTS["slower"],))
    columns[verdict] = [_VERDICTS[lane.verdict] for lane in lanes]
    columns[Column("Change", "change", "After against before, like for like.")] = shares("ratio")
    if not change.after:
        columns[text("Since", "The first date of its clearest change.")] = [
            None if lane.verdict == "same" else lane.since for lane in lanes
        ]
    interval = "The true change lies between these two for 19 lanes in 20."
    columns |= {
        Column("Lowest", "change", interval): shares("low"),
        Column("Highest", "change", interval): shares("high"),
    }
    for key, figure in (
        ("usual", Column("Usually", help="The median trip, whatever its hour.")),
        ("trips", Column("Trips", "whole")),
        ("p90", Column("90% within", is_detail=True)),
    ):
        for side in ("before", "after"):
            titled = replace(figure, title=f"{figure.title} {side}")
            columns[titled] = [getattr(getattr(lane, side), key) for lane in lanes]
    columns |= ends_columns(lanes)
    return replace(Table.of("Changes", columns), most_printed=MOST_PRINTED)
