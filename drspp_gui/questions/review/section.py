"""A review as sentences and tables."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from drspp_gui.content.courses import Figures, over_time, titled
from drspp_gui.content.parts import Column, Section, Table, Value, text, upper
from drspp_gui.content.sums import unrounded
from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.model.names import counted, percent
from drspp_gui.model.spoken import as_said, spoken
from drspp_gui.model.window import DAY
from drspp_gui.questions.lanes.columns import (
    MOST_PRINTED,
    ends_columns,
    naming_columns,
    values_of,
)
from drspp_gui.questions.review.answer import (
    Record,
    Review,
    ReviewedLane,
    Run,
    Trial,
    promises_of,
    replaced_in,
    trips_of,
)

STOPS = "Stops"
VERDICTS = {"tight": "Too tight", "loose": "Time to spare", "right": "Right", "unsure": "Unsure"}
_MOST_TO_ACT_ON = 10
_TO_ACT_ON = ("Lane", "Verdict", "Kept", "Trips", "Promised", "Suggested", "Change", "Add to each")
_CLEARLY_BETTER = 0.9  # of the other's loss


def section(review: Review) -> Section:
    lead = [_verdict(review), *_against_the_log(review), *_suggestions(review)]
    lead += [*_arrivals(review), *_remarks(review)]
    lanes = _lanes(review).spoken(review.unit)
    runs = (table.spoken(review.unit) for table in _run_tables(review.runs))
    highlights = filter(None, [_kept_over_time(review), _to_act_on(lanes, review)])
    return Section("Review", lead, [lanes, *runs, promises_of(review)], highlights=list(highlights))


def _verdict(review: Review) -> str:
    overall = review.overall
    since = f"Since {review.since}, " if review.since else ""
    grace = f" within {spoken(review.grace, review.unit)}" if review.grace else ""
    replaced = replaced_in(review)
    outcome = f"from {replaced.file} would have been" if replaced else "were"
    kept = (
        f"{since}{percent(overall.met or 0)} of {counted(overall.judged, 'promised time')} "
        f"{outcome} kept{grace}, against an aim of {percent(review.level)}."
    )
    counts: Counter[str] = Counter(lane.verdict for lane in review.lanes)
    noun = "group" if review.by else "lane"
    if len(review.lanes) == 1:
        return f"{kept} Verdict: {VERDICTS[review.lanes[0].verdict].lower()}."
    if counts["unsure"] == len(review.lanes):
        return f"{kept} No {noun} has enough trips for a verdict of its own."
    if not counts["tight"] + counts["loose"]:
        return f"{kept} No {noun} is clearly too tight, or has time to spare."
    tight = f"{counts['tight']:,} {'is' if counts['tight'] == 1 else 'are'} too tight"
    loose = f"{counts['loose']:,} {'has' if counts['loose'] == 1 else 'have'} time to spare"
    found = [words for words, key in ((tight, "tight"), (loose, "loose")) if counts[key]]
    return f"{kept} Of {counted(len(review.lanes), noun)}, {' and '.join(found)}."


def _against_the_log(review: Review) -> Iterator[str]:
    replaced = replaced_in(review)
    if replaced:
        yield (
            f"The log's own promises were kept on {percent(replaced.met)} of these trips. To "
            "review those, open the log alone."
        )


def _outcome(trial: Trial, unit: str) -> str:
    amount = spoken(abs(trial.extra), unit)
    return (
        f"{percent(trial.would_meet)} would be kept in place of {percent(trial.met)}, for {amount} "
        f"{'more' if trial.extra > 0 else 'less'} a trip."
    )


def adding_is_better(review: Review) -> bool:
    suggested = review.with_suggested
    added = review.with_added
    return bool(suggested and added and added.loss < _CLEARLY_BETTER * suggested.loss)


def _suggestions(review: Review) -> Iterator[str]:
    trial = review.with_suggested
    if trial is None:
        lack = "too few later trips" if review.valid_until else "no dates"
        yield f"The suggested times are estimates. The log has {lack} to try them on."
        return
    yield f"With the suggested times, {_outcome(trial, review.unit)}"
    added = review.with_added
    if added and adding_is_better(review):
        yield "Your own promises differ from trip to trip, and fit better than one time a lane."
        if added.loss < added.own_loss:
            yield f"With an addition to each, {_outcome(added, review.unit)}"
        else:
            yield "Keep them, and add to them only where they are too tight."
    yield (
        f"This was tried on {counted(trial.trips, 'trip')} from {trial.first} to {trial.last}, "
        "with times that were worked out from earlier dates alone."
    )


def _tells_more(overall: Record) -> bool:
    """Without a planned start, arriving on time is the same as keeping the promise."""
    return overall.punctual_with_grace not in (None, overall.met)


def _arrivals(review: Review) -> Iterator[str]:
    overall = review.overall
    if _tells_more(overall):
        on_time = f"{percent(overall.punctual_with_grace or 0)} arrived by the planned moment"
        yield f"{on_time}{', with that grace' * bool(review.grace)}."
    if overall.late_by_the_start:
        yield (
            f"Of the late arrivals, {percent(overall.late_by_the_start)} ran in the planned time, "
            "and were late only because they left late."
        )
    for run in review.runs[:1]:
        yield _where_time_is_lost(run, review.unit)


def _lateness(delay: float, unit: str) -> str:
    return f"{spoken(abs(delay), unit)} {'early' if delay < 0 else 'late'}" if delay else "on time"


def _where_time_is_lost(run: Run, unit: str) -> str:
    first, *later = run.calls
    course = (
        f"On {run.name}, the average trip leaves {_lateness(first.delay, unit)} and ends "
        f"{_lateness(later[-1].delay, unit)}."
    )
    losses = [(call.lost_standing or 0, f"standing at {call.stop}") for call in later]
    losses += [
        (call.lost_on_the_way or 0, f"between {before.stop} and {call.stop}")
        for before, call in zip(run.calls, later, strict=False)
    ]
    most, place = max(losses)
    return f"{course} It loses the most {place}: {spoken(most, unit)}." if most > 0 else course


def _remarks(review: Review) -> Iterator[str]:
    overall = review.overall
    if overall.overdue:
        yield f"Overdue with no arrival, and counted as missed: {counted(overall.overdue, 'trip')}."
    negative = sum(int(trips_of(lane).is_negative_by_the_start.sum()) for lane in review.lanes)
    if negative:
        yield f"Past due on leaving, so with a negative promised time: {counted(negative, 'trip')}."
    unpromised = overall.trips + overall.overdue - overall.judged
    if unpromised > 0:
        yield f"With no promise, and not judged: {counted(unpromised, 'trip')}."


def _lanes(review: Review) -> Table:
    lanes = review.lanes
    overall = review.overall
    values = partial(values_of, lanes)
    columns = naming_columns(lanes, review.by)
    kept = Column("Kept", "percent", "The share that took no longer than promised.", has_bars=True)
    is_adding = adding_is_better(review)
    suggested = upper("Suggested", f"One time for {percent(review.level)} of trips.")
    verdict = text(
        "Verdict", "By more than chance. Unsure: too few trips to tell, or trips on too few days."
    )
    changes = [_change(lane, review.unit) for lane in lanes]
    columns |= {
        replace(verdict, urgent=(VERDICTS["tight"],)): [
            VERDICTS[lane.verdict] if lane.judged else "No promise" for lane in lanes
        ],
        kept: values("met"),
        Column("Promised", help="The median promised time."): [
            unrounded(lane.planned, review.unit) for lane in lanes
        ],
        replace(suggested, is_detail=is_adding): [
            _said(lane.suggested, review.unit) for lane in lanes
        ],
        Column("Change", is_signed=True, is_detail=is_adding): list(changes),
    }
    if any(lane.to_add is not None for lane in lanes):
        to_add = upper("Add to each", "To each trip's own promise, by the past trips.")
        columns[replace(to_add, is_signed=True, is_detail=not is_adding)] = [
            change if lane.to_add is None else lane.to_add
            for lane, change in zip(lanes, changes, strict=True)
        ]
    columns[Column("Usually", help="The median trip.")] = values("usual")
    columns[Column("Trips", "whole")] = values("trips")
    if overall.punctual is not None:
        on_time = Column("Arrived on time", "percent", "By the planned moment, and the grace.")
        columns[replace(on_time, is_detail=not _tells_more(overall))] = values(
            "punctual_with_grace"
        )
    if overall.late_start is not None:
        start = Column("Late start", help="The median delay in leaving.", is_signed=True)
        columns[start] = values("late_start")
        by_the_start = Column("Late only by the start", "percent", is_detail=True)
        columns[by_the_start] = values("late_by_the_start")
    if overall.overdue:
        columns[Column("Overdue", "whole", "Open, and counted as missed.")] = values("overdue")
    columns |= ends_columns(lanes)
    return replace(Table.of("Review", columns), most_printed=MOST_PRINTED)


def _said(suggested: float | None, unit: str) -> float | None:
    """It is to be given to others, so a workbook holds it rounded too."""
    return None if suggested is None else as_said(suggested, unit, 1)


def _change(lane: ReviewedLane, unit: str) -> float | None:
    suggested = _said(lane.suggested, unit)
    if suggested is None or lane.planned is None:
        return None
    return unrounded(round(suggested - lane.planned, 6), unit)


def _kept_over_time(review: Review) -> Table | None:
    trips = PromisedTrips.joined(list(map(trips_of, review.lanes)))
    is_kept = trips.keep(review.grace)
    aim = Column("Aim", "percent")
    figures: Figures = {
        Column("Promises kept", "percent"): lambda own: float(is_kept[own].mean()),
        aim: lambda _: review.level,
    }
    course = over_time(trips.time // DAY, figures, aim)
    return course and titled(course, "Promises kept", "Kept over time")


def _to_act_on(lanes: Table, review: Review) -> Table | None:
    """The first rows of the table of lanes, with its main columns."""
    count = sum(lane.verdict in ("tight", "loose") for lane in review.lanes)
    if not count:
        return None
    first = replace(lanes, rows=lanes.rows[: min(count, _MOST_TO_ACT_ON)]).in_brief()
    by = [column.title for column in first.columns[1 : 1 + len(review.by)]]
    noun = "group" if review.by else "lane"
    title = f"The {counted(len(first.rows), noun)} to act on first"
    return replace(first.only([*_TO_ACT_ON, *by]), title=title if count > 1 else "To act on")


def _run_tables(runs: list[Run]) -> Iterator[Table]:
    if not runs:
        return
    values = partial(values_of, runs)
    whole = {
        text("Run"): values("name"),
        Column("Trips", "whole"): values("trips"),
        Column("Kept", "percent", "From the first stop to the last."): values("met"),
        Column("Promised"): values("planned"),
        Column("Usually"): values("usual"),
        Column("90% within"): values("p90"),
    }
    yield replace(Table.of("Runs", whole), most_printed=MOST_PRINTED)
    values = partial(values_of, [call for run in runs for call in run.calls])
    by_stop: dict[Column, list[Value]] = {
        text("Run"): [run.name for run in runs for _ in run.calls],
        text("Stop"): values("stop"),
        Column("Lost on the way", is_signed=True): values("lost_on_the_way"),
        Column("Late by", is_signed=True): values("delay"),
        Column("Lost standing", is_signed=True): values("lost_standing"),
    }
    note = "These are averages. Each stop's delay is the sum of all that was lost before it."
    yield replace(Table.of(STOPS, by_stop), most_printed=len(runs[0].calls), note=note)
