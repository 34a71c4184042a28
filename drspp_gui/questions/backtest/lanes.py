"""Each lane's allowance, as an export of the day of the split would have given it, on the trips
since."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.cleaning.copies import without_copies
from drspp_gui.cleaning.suspects import without_suspects
from drspp_gui.content.parts import Column, Table, Value, text, upper
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.histories.verdicts import verdict_on
from drspp_gui.model.arrays import Floats, quantile_of
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import counted, percent
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.planning.lanes import suggestions
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings
from drspp_gui.questions.lanes.columns import MOST_PRINTED, values_of
from drspp_gui.questions.lanes.listing import Travelled, in_batches, travelled


@dataclass(frozen=True, kw_only=True)
class Held:
    """Of the later trips."""

    level: float  # the share that was promised
    trips: int
    on_time: float
    percentile_on_time: float
    is_missed: bool  # by more than chance


@dataclass(frozen=True, kw_only=True)
class HeldOnLane(Held):
    name: str
    source: str | None
    target: str | None
    allowance: float
    percentile: float


def lanes_held(
    planner: Planner, split: float, level: float
) -> tuple[Held | None, list[HeldOnLane]]:
    """For all lanes, and for each. Those with the most late trips come first."""
    whole = planner.whole
    chosen = planner.workings.rows(planner.selection, FindingLog(), planner.control)
    later = chosen.with_rows(lambda rows: rows.is_dated & (rows.time >= split))
    later, _ = without_suspects(without_copies(later, FindingLog()), FindingLog())
    since = {lane.key: lane for lane in travelled(later)}
    then = Planner(
        Workings(_as_of(whole, split)), planner.options, planner.control, planner.selection
    )
    known = [lane for lane in travelled(then.ambiguity.evidence.cleaned) if lane.key in since]
    lanes: list[HeldOnLane] = []
    all_trips = []
    for batch in in_batches(lane for lane in known if lane.walk):
        planner.control.step(f"Backtesting: {counted(len(lanes), 'lane')}")
        allowed = suggestions(then, [lane.walk for lane in batch if lane.walk], level, False)
        for lane, (allowance, _, _) in zip(batch, allowed, strict=True):
            trips = _settled(since[lane.key], later, whole, allowance)
            percentile = quantile_of(lane.cost, level)
            if len(trips):
                name = lane.named(whole.network)
                held = _held(trips, np.full(len(trips), percentile), level)
                lanes.append(
                    HeldOnLane(
                        **vars(held),
                        name=name.name,
                        source=name.source,
                        target=name.target,
                        allowance=allowance,
                        percentile=percentile,
                    )
                )
                all_trips.append(trips)
    if not lanes:
        return None, []
    percentiles = np.repeat([lane.percentile for lane in lanes], [lane.trips for lane in lanes])
    overall = _held(PromisedTrips.joined(all_trips), percentiles, level)
    lanes.sort(
        key=lambda lane: (not lane.is_missed, lane.trips * (lane.on_time - level), lane.name)
    )
    return overall, lanes


def _as_of(problem: Problem, moment: float) -> Problem:
    """A trip that had not arrived by then is still open."""
    earlier = problem.with_rows(lambda rows: ~rows.is_dated | (rows.time < moment))
    rows = earlier.arc_samples
    is_under_way = rows.is_dated & (problem.clock.after(rows.time, rows.value) > moment)
    under_way = replace(rows, value=rows.value * np.nan).take(is_under_way)
    still_open = [each for each in (earlier.open_trips, under_way) if len(each.value)]
    earlier = replace(
        earlier, arc_samples=rows.take(~is_under_way), open_trips=Samples.joined(still_open)
    )
    return earlier.without_arcs(earlier.unranged())


def _settled(lane: Travelled, later: Problem, whole: Problem, allowance: float) -> PromisedTrips:
    """Without those that left too lately to be late, and open ones that were probably forgotten."""
    rows = lane.with_open_trips(later)
    trips = PromisedTrips.of(rows, np.full(len(rows.value), allowance), whole)
    is_credible = trips.has_arrived | (trips.time_so_far <= lane.cost.max())
    return trips.take(is_credible & ~(trips.time_so_far < allowance))


def _held(trips: PromisedTrips, percentile: Floats, level: float) -> Held:
    return Held(
        level=level,
        trips=len(trips),
        on_time=float(trips.keep(0).mean()),
        percentile_on_time=float(is_within(trips.cost, percentile).mean()),
        is_missed=verdict_on(trips, level, 0) == "tight",
    )


def sentences(overall: Held, lanes: list[HeldOnLane], split: str | None) -> Iterator[str]:
    outcome = (
        "The promise was kept." if overall.on_time >= overall.level else "The promise was missed"
    )
    if overall.on_time < overall.level:
        outcome += "." if overall.is_missed else ", but narrowly, or perhaps by chance."
    yield (
        f"Promised {percent(overall.level)} on time, the allowances held for "
        f"{percent(overall.on_time)} of {counted(overall.trips, 'later trip')}. {outcome}"
    )
    missed = sum(lane.is_missed for lane in lanes)
    if len(lanes) > 1:
        yield f"They clearly fell short on {missed or 'none'} of {counted(len(lanes), 'lane')}."
    yield (
        f"They were made from the trips before {split}, whose plain percentile held for "
        f"{percent(overall.percentile_on_time)}."
    )


def lanes_table(lanes: list[HeldOnLane], unit: str) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        text("Lane"): values_of(lanes, "name"),
        Column("On time", "percent", "Of its later trips."): values_of(lanes, "on_time"),
        Column("Promised", "percent"): values_of(lanes, "level"),
        replace(text("Verdict"), urgent=("Missed",)): [
            "Missed" if lane.is_missed else None for lane in lanes
        ],
        Column("Later trips", "whole"): values_of(lanes, "trips"),
        upper("Allowed"): values_of(lanes, "allowance"),
        Column("Plain percentile"): values_of(lanes, "percentile"),
        Column("On time with that", "percent"): values_of(lanes, "percentile_on_time"),
    }
    return replace(Table.of("Lanes later", columns), most_printed=MOST_PRINTED).spoken(unit)
