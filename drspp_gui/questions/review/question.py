"""Review: did we keep our promises, and what should we promise instead?"""

from dataclasses import asdict, replace

import numpy as np

from drspp_gui.content.route_json import Json, pick, public_fields
from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.histories.selection import coverage
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.names import quoted
from drspp_gui.model.problem import Problem
from drspp_gui.model.spans import without
from drspp_gui.model.window import Window, date_text
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.lanes.parts import by_group, planner_of_lanes
from drspp_gui.questions.lanes.promises import scope_of
from drspp_gui.questions.question import Case, Question
from drspp_gui.questions.review.answer import AskReview, Replaced, Review, ReviewedLane, trips_of
from drspp_gui.questions.review.doubts import doubts_about
from drspp_gui.questions.review.judging import record_of, reviewed_lanes
from drspp_gui.questions.review.runs import runs_in
from drspp_gui.questions.review.section import section
from drspp_gui.questions.review.sheet import PromiseSheet
from drspp_gui.questions.review.trials import trials

_MOST_LISTED = 15  # headers
_ORDER = ("tight", "loose", "right", "unsure")


def answer(case: Case, ask: AskReview) -> Review:
    planner = planner_of_lanes(case)
    problem = planner.whole
    log = FindingLog()
    sheet = PromiseSheet(problem, log)
    if not _has_promises(problem):
        raise _no_promises(problem, "The files hold no promised times.")
    by = list(dict.fromkeys(ask.by))
    parts = by_group(planner, by, lambda own: (list(reviewed_lanes(own, sheet, ask)), _copies(own)))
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
        overall=record_of(judged, np.concatenate([each.costs for each in reviewed]), ask),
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
        _replaced=_replaced(judged, problem, ask.grace),
    )


def _replaced(judged: PromisedTrips, problem: Problem, grace: float) -> Replaced | None:
    both = judged.take(~np.isnan(judged.replaced))
    if not len(both):
        return None
    met = replace(both, planned=both.replaced).keep(grace).mean()
    return Replaced(problem.promises.rows[0].place.file or "Promises", float(met))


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


def _place_in_the_list(lane: ReviewedLane) -> tuple[int, float, str]:
    """A loose promise pads all its trips, and a tight one fails some."""
    affected = lane.judged * (1 - (lane.met or 0) if lane.verdict == "tight" else 1)
    return _ORDER.index(lane.verdict), -affected, lane.name


def as_json(review: Review) -> Json:
    lanes = [
        public_fields(lane) | {"steps": list(map(asdict, lane.steps))} for lane in review.lanes
    ]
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
    listed_as="lanes",
    applies_to=_has_promises,
)
