"""Each lane's trips against their promises."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.histories.verdicts import enough_for_the_next, time_to_add, verdict_on
from drspp_gui.model.arrays import Bools, Floats, median_of
from drspp_gui.model.spoken import as_said
from drspp_gui.model.window import DAY
from drspp_gui.planning.lanes import Suggestion, suggestions
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.lanes.listing import Travelled, in_batches, travelled
from drspp_gui.questions.review.answer import AskReview, Record, ReviewedLane
from drspp_gui.questions.review.sheet import PromiseSheet
from drspp_gui.questions.review.trials import Tried, tried_on


class Reviewed(NamedTuple):
    lane: ReviewedLane
    costs: Floats  # of its trips, as lanes counts them
    tried: list[Tried]


def reviewed_lanes(planner: Planner, sheet: PromiseSheet, ask: AskReview) -> Iterator[Reviewed]:
    """A trip that took absurdly long is still a promise missed, so suspect rows are judged too."""
    evidence = planner.ambiguity.evidence
    with_suspects = {lane.key: lane for lane in travelled(evidence.distinct)}
    first_moment = -np.inf if sheet.since is None else sheet.since * DAY
    for batch in in_batches(travelled(evidence.cleaned)):
        planner.control.check()
        suggested = suggestions(planner, [lane.walk for lane in batch if lane.walk], ask.level)
        for lane in batch:
            suggestion = next(suggested) if lane.walk else None
            trips = _trips(with_suspects[lane.key], planner, sheet)
            trips = trips.take(~(trips.time < first_moment))
            costs = lane.cost[~(lane.time < first_moment)]
            if len(costs):
                found = _lane(lane, planner, trips.judged(ask.grace), costs, suggestion, ask)
                earlier = suggestion.earlier if suggestion else {}
                tried = tried_on(trips, earlier, ask.level, planner.whole.clock)
                yield Reviewed(found, costs, tried)


def _trips(lane: Travelled, planner: Planner, sheet: PromiseSheet) -> PromisedTrips:
    rows = lane.with_open_trips(planner.ambiguity.given)
    return PromisedTrips.of(rows, sheet.planned(lane, rows, planner.control), planner.whole)


def _lane(
    lane: Travelled,
    planner: Planner,
    judged: PromisedTrips,
    costs: Floats,
    suggestion: Suggestion | None,
    ask: AskReview,
) -> ReviewedLane:
    promises_differ = len(np.unique(judged.planned[judged.has_arrived].round(6))) > 1
    record = record_of(judged, costs, ask)
    suggested = _suggested(suggestion, costs, ask.level) if suggestion else None
    if record.verdict == "loose" and suggested is not None and not promises_differ:
        is_lower = as_said(suggested, planner.whole.settings.unit, 1) < (record.planned or 0)
        record = (
            record if is_lower else replace(record, verdict="right")
        )  # nothing can be taken off
    return ReviewedLane(
        **vars(lane.named(planner.whole.network, planner.selection.group)),
        **vars(record),
        suggested=suggested,
        steps=suggestion.steps if suggestion else [],
        to_add=time_to_add(judged, ask.level) if promises_differ else None,
        _trips=judged,
    )


def _suggested(suggestion: Suggestion, costs: Floats, level: float) -> float:
    """Without dates the allowance is a bound, which may lie far above the slowest trip."""
    enough = None if suggestion.steps else enough_for_the_next(costs, level)
    return suggestion.allowance if enough is None else min(suggestion.allowance, enough)


def record_of(judged: PromisedTrips, costs: Floats, ask: AskReview) -> Record:
    arrived = judged.take(judged.has_arrived)
    timed = judged.take(judged.has_due)
    late = arrived.take(arrived.has_due & ~is_within(arrived.late_arrival, ask.grace))
    late = late.take(~np.isnan(late.late_start))
    return Record(
        trips=len(costs),
        judged=len(judged),
        usual=nearest_rank(np.sort(costs), 50),
        planned=_median((arrived if len(arrived) else judged).planned),
        met=_share(judged.keep(ask.grace)),
        overdue=len(judged) - len(arrived),
        punctual=_share(is_within(timed.late_arrival, 0)),
        punctual_with_grace=_share(is_within(timed.late_arrival, ask.grace)),
        late_start=_median(judged.late_start),
        late_by_the_start=_share(late.keep(ask.grace)),
        verdict=verdict_on(judged, ask.level, ask.grace),
    )


def _share(holds: Bools) -> float | None:
    return float(holds.mean()) if len(holds) else None


def _median(costs: Floats) -> float | None:
    """Rounded, since a promised date ends an instant before midnight."""
    known = costs[~np.isnan(costs)]
    return float(f"{median_of(known):.8g}") if len(known) else None
