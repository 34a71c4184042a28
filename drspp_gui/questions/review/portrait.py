"""One lane's trips against its promise."""

from drspp_gui.content.parts import Table, Worded
from drspp_gui.content.spread import spread_table
from drspp_gui.content.steps import sum_sentence
from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.model.names import counted, percent
from drspp_gui.model.spoken import as_said, in_full, spoken
from drspp_gui.questions.lanes.columns import title_of
from drspp_gui.questions.lanes.portrait import Portrait, courses_against
from drspp_gui.questions.review.answer import Review, ReviewedLane, trips_of
from drspp_gui.questions.review.section import adding_is_better

_FINDINGS = {
    "tight": "is too tight",
    "loose": "has time to spare",
    "right": "is about right",
    "unsure": "has too few trips for a verdict",
}


def portrait(lane: ReviewedLane, review: Review) -> Portrait:
    if not lane.judged:
        return Portrait(f"{title_of(lane)} has no promised time.", [])
    unit = review.unit
    to_add = lane.to_add if adding_is_better(review) else None
    kept = f"{percent(lane.met or 0)} of {counted(lane.judged, 'promise')} kept"
    headline = f"{title_of(lane)} {_FINDINGS[lane.verdict]}: {kept}. {_advice(lane, to_add, unit)}"
    trips = trips_of(lane).take(trips_of(lane).has_arrived)
    if not len(trips):
        return Portrait(headline, [])
    spread = _times(lane, trips, unit) if to_add is None else _delays(trips, to_add, unit)
    courses = courses_against(trips.planned, trips.time, trips.cost, unit)
    why = sum_sentence(lane.steps, unit) if lane.steps and to_add is None else ""
    return Portrait(headline.strip(), [spread, *courses], why)


def _advice(lane: ReviewedLane, to_add: float | None, unit: str) -> str:
    if lane.verdict not in ("tight", "loose"):
        return ""
    if to_add is not None and to_add >= 0:
        return f"Add {spoken(to_add, unit, 1)} to each."
    if to_add is not None:
        return f"Take {spoken(-to_add, unit, -1)} off each."
    if lane.suggested is None or lane.planned is None:
        return ""
    is_higher = as_said(lane.suggested, unit, 1) > lane.planned
    if is_higher != (lane.verdict == "tight"):
        return f"For the coming weeks, {spoken(lane.suggested, unit, 1)} is suggested."
    return f"Promise {spoken(lane.suggested, unit, 1)} in place of {in_full(lane.planned, unit)}."


def _times(lane: ReviewedLane, trips: PromisedTrips, unit: str) -> Table:
    marks: list[tuple[str, float]] = [
        ("Promised", Worded.of(lane.planned or 0, in_full(lane.planned or 0, unit)))
    ]
    marks += [] if lane.suggested is None else [("Suggested", as_said(lane.suggested, unit, 1))]
    return spread_table(trips.cost, tuple(marks), unit, lane.suggested)


def _delays(trips: PromisedTrips, to_add: float, unit: str) -> Table:
    """Where each trip has a promise of its own, one line could not stand for them."""
    marks = ("Just on time", Worded.of(0, "")), ("Add to each", to_add)
    title = "How late each trip was"
    return spread_table(trips.cost - trips.planned, marks, unit, max(to_add, 0), title)
