"""Review: did we keep our promises, and what should we promise instead?"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from typing import Annotated, NamedTuple

import numpy as np

from drspp_gui.content.route_json import Json, pick
from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.histories.selection import coverage
from drspp_gui.histories.verdicts import enough_for_the_next, time_to_add, verdict_on
from drspp_gui.model.arrays import Bools, Floats, median_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.names import quoted
from drspp_gui.model.numbers import AMOUNT
from drspp_gui.model.problem import Problem
from drspp_gui.model.spans import without
from drspp_gui.model.window import DAY, Window, date_text
from drspp_gui.planning.lanes import Suggestion, suggestions
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.lanes.listing import Travelled, in_batches, travelled
from drspp_gui.questions.lanes.parts import BY, by_group, planner_of_lanes
from drspp_gui.questions.lanes.promises import scope_of
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import COST, Ask, Case, Parameter, Question
from drspp_gui.questions.review.answer import Record, Review, ReviewedLane, trips_of
from drspp_gui.questions.review.doubts import doubts_about
from drspp_gui.questions.review.runs import runs_in
from drspp_gui.questions.review.section import section
from drspp_gui.questions.review.sheet import PromiseSheet
from drspp_gui.questions.review.trials import Tried, trials, tried_on

_GRACE = Parameter("--grace", COST, "", "so much over a promise still counts as kept", AMOUNT)
_MOST_LISTED = 15  # headers
_ORDER = ("tight", "loose", "right", "unsure")


@dataclass(frozen=True)
class AskReview(Ask):
    by: Annotated[tuple[str, ...], BY] = ()
    level: Annotated[float, ON_TIME] = USUAL_LEVEL
    grace: Annotated[float, _GRACE] = 0


class _Reviewed(NamedTuple):
    lane: ReviewedLane
    costs: Floats  # of its trips, as lanes counts them
    tried: list[Tried]


def answer(case: Case, ask: AskReview) -> Review:
    planner = planner_of_lanes(case)
    problem = planner.whole
    log = FindingLog()
    sheet = PromiseSheet(problem, log)
    if not _has_promises(problem):
        raise _no_promises(problem, "The files hold no promised times.")
    by = list(dict.fromkeys(ask.by))
    parts = by_group(planner, by, lambda own: (list(_reviewed(own, sheet, ask)), _copies(own)))
    reviewed = [each for part, _ in parts for each in part]
    copies = [finding for _, findings in parts for finding in findings]
    judged = PromisedTrips.joined([trips_of(each.lane) for each in reviewed])
    if not len(judged):
        since = "" if sheet.since is None else f" Promises are from {date_text(sheet.since)} on."
        reason = f"None of the chosen trips has a promised time.{since}"
        raise _no_promises(problem, f"{reason} The files cover {coverage(problem)}.", log)
    with_suggested, with_added = trials(
        (own for each in reviewed for own in each.tried), ask.level, ask.grace
    )
    lanes = sorted((each.lane for each in reviewed), key=_place_in_the_list)
    judged_rows = _from_the_day(sheet.since, planner)
    rows = planner.workings.rows(judged_rows.selection, log, planner.control)
    return Review(
        lanes=lanes,
        overall=_record(judged, np.concatenate([each.costs for each in reviewed]), ask),
        with_suggested=with_suggested,
        with_added=with_added if any(lane.to_add is not None for lane in lanes) else None,
        runs=runs_in(rows, problem, ask.grace),
        by=by,
        level=ask.level,
        grace=ask.grace,
        unit=problem.settings.unit,
        since=None if sheet.since is None else date_text(sheet.since),
        chosen=judged_rows.chosen,
        valid_until=planner.valid_until,
        findings=[
            *problem.promises.findings,
            *log.findings,
            *doubts_about(judged, problem),
            *copies,
        ],
        _scope=scope_of(planner, by),
    )


def _copies(planner: Planner) -> list[Finding]:
    return [each for each in planner.ambiguity.notices if each.code == Code.ROWS_COPIED]


def _from_the_day(since: float | None, planner: Planner) -> Planner:
    if since is None:
        return planner
    window = planner.when or Window()
    dates = without(window.dates, ((-np.inf, since - 1),))
    words = ", ".join(filter(None, [window.text, f"since {date_text(since)}"]))
    return planner.at(replace(window, dates=dates, text=words))


def _has_promises(problem: Problem) -> bool:
    of_the_log = {"planned", "planned_arrival"} & set(problem.columns.planned_roles)
    return bool(of_the_log or problem.promises.rows or problem.promises.findings)


def _no_promises(problem: Problem, reason: str, log: FindingLog | None = None) -> InputError:
    titles = ", ".join(map(quoted, problem.columns.titles[:_MOST_LISTED]))
    message = (
        f"{reason} The log has {titles}. List promised times in a sheet Promises, under from, to "
        "and planned. If the log has them, give --column planned=HEADER or --column "
        "planned_arrival=HEADER."
    )
    others = [*problem.promises.findings, *(log.findings if log else ())]
    return InputError([Finding.of("error", Code.NO_PROMISES, message), *others])


def _reviewed(planner: Planner, sheet: PromiseSheet, ask: AskReview) -> Iterator[_Reviewed]:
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
                yield _Reviewed(found, costs, tried)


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
    return ReviewedLane(
        **vars(lane.named(planner.whole.network, planner.selection.group)),
        **vars(_record(judged, costs, ask)),
        suggested=_suggested(suggestion, costs, ask.level) if suggestion else None,
        steps=suggestion.steps if suggestion else [],
        to_add=time_to_add(judged, ask.level) if promises_differ else None,
        _trips=judged,
    )


def _suggested(suggestion: Suggestion, costs: Floats, level: float) -> float:
    """Without dates the allowance is a bound, which may lie far above the slowest trip."""
    enough = None if suggestion.steps else enough_for_the_next(costs, level)
    return suggestion.allowance if enough is None else min(suggestion.allowance, enough)


def _record(judged: PromisedTrips, costs: Floats, ask: AskReview) -> Record:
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


def _place_in_the_list(lane: ReviewedLane) -> tuple[int, float, str]:
    """A loose promise pads all its trips, and a tight one fails some."""
    affected = lane.judged * (1 - (lane.met or 0) if lane.verdict == "tight" else 1)
    return _ORDER.index(lane.verdict), -affected, lane.name


def as_json(review: Review) -> Json:
    keys = " ".join(each.name for each in fields(ReviewedLane) if not each.name.startswith("_"))
    lanes = [pick(lane, keys) | {"steps": list(map(asdict, lane.steps))} for lane in review.lanes]
    parts = pick(review, "overall with_suggested with_added")
    return (
        {"lanes": lanes, "runs": list(map(asdict, review.runs))}
        | {key: part and asdict(part) for key, part in parts.items()}
        | pick(review, "by level grace unit since valid_until")
    )


QUESTION = Question(
    "review",
    "Review",
    AskReview,
    Review,
    answer,
    section,
    as_json,
    "say how often promised times were kept, and what to promise instead",
    of_all_queries=True,
    needs_query=False,
    place="Lanes",
    listed_as="lanes",
    applies_to=_has_promises,
)
