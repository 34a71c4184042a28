"""Lanes as sentences, a table, and two charts of any one of them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from drspp_gui.content.parts import Column, Section, Table, text, upper
from drspp_gui.content.sentences import deadline_text, share_of_trips
from drspp_gui.content.spread import spread_table
from drspp_gui.content.steps import sum_sentence, surprise_sentence
from drspp_gui.model.arrays import quantile_of
from drspp_gui.model.codes import Code
from drspp_gui.model.names import counted, percent
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.model.spoken import spoken
from drspp_gui.questions.lanes.answer import Lane, Lanes, promises_of, trips_of
from drspp_gui.questions.lanes.columns import (
    MOST_PRINTED,
    ends_columns,
    group_text,
    naming_columns,
    title_of,
    values_of,
)
from drspp_gui.questions.lanes.portrait import Portrait, courses_of

_FOREMOST = "Allow", "Usually"
FEDERAL = tuple(
    Column(title, "ratio", f"{level} / usual in the worst period of 23 CFR 490.", is_detail=True)
    for title, level in (("Federal LOTTR", "80%"), ("Federal TTTR", "95%"))
)


def section(table: Lanes) -> Section:
    lead = [_least_reliable(table), *_best_groups(table), _meaning(table), *_remarks(table)]
    return Section("Lanes", lead, [_table(table), promises_of(table)])


def _least_reliable(table: Lanes) -> str:
    lane = table.lanes[0]
    lanes = counted(len({each.name for each in table.lanes}), "lane")
    when = f" for {table.when}" if table.when else ""
    if lane.trips < FEW_OBSERVATIONS:
        return f"The log has {lanes}{when}, with too few trips to rank."
    start = f"Of {lanes}{when}, the least reliable is " if len(table.lanes) > 1 else ""
    happened = (
        f"{start}{title_of(lane)}: it usually takes {spoken(lane.usual, table.unit)}, and 1 trip "
        f"in 20 takes {spoken(lane.p95, table.unit)} or more."
    )
    if lane.allowance is None:
        return happened
    allowance = spoken(lane.allowance, table.unit, 1)
    return f"{happened} To be on time on {percent(table.level)} of trips, allow {allowance}."


def explanation(lane: Lane, table: Lanes) -> str:
    """Of its allowance. Blank if that is a bound."""
    if not lane.steps:
        return ""
    costs = trips_of(lane).cost
    observed = quantile_of(costs, table.level)
    surprise = surprise_sentence(lane.steps, observed, costs[-1], table.unit)
    return f"{sum_sentence(lane.steps, table.unit)} {surprise}".strip()


def _best_groups(table: Lanes) -> Iterator[str]:
    sizes = Counter(lane.name for lane in table.lanes if lane.trips >= FEW_OBSERVATIONS)
    contested = sum(size > 1 for size in sizes.values())
    if not contested:
        return
    what = " and ".join(table.by)
    winners = Counter(group_text(lane) for lane in table.lanes if lane.is_best)
    if not winners:
        yield f"On no lane is one {what} better than all others by more than chance."
        return
    leaders = ", ".join(f"{name} on {count:,}" for name, count in winners.most_common(3))
    yield (
        f"One {what} is clearly best on {winners.total():,} of the {counted(contested, 'lane')} "
        f"with a choice: {leaders}{', …' if len(winners) > 3 else '.'}"
    )


def _meaning(table: Lanes) -> str:
    until = f", until {table.valid_until}" if table.valid_until else ""
    return f"Each allowance is an estimate for {percent(table.level)} of trips{until}."


def _remarks(table: Lanes) -> Iterator[str]:
    thin = sum(lane.trips < FEW_OBSERVATIONS for lane in table.lanes)
    if 0 < thin < len(table.lanes):
        yield f"Lanes with under {FEW_OBSERVATIONS} trips are listed last: {thin:,} here."
    if any(finding.code == Code.SUSPECT_ROW for finding in table.findings):
        yield "Some figures lie far beyond all others of their lane. The findings name them."


def _table(table: Lanes) -> Table:
    lanes = table.lanes

    values = partial(values_of, lanes)

    def detail(column: Column) -> Column:
        return replace(column, is_detail=True)

    name, *groups = naming_columns(lanes, table.by).items()
    columns = dict([name, *ends_columns(lanes).items(), *groups])
    columns |= {
        Column("Trips", "whole"): values("trips"),
        detail(Column("Days", "whole")): values("days"),
        detail(Column("Average")): values("mean"),
        Column("Usually", help="The median trip."): values("usual"),
        detail(Column("80% within")): values("p80"),
        detail(Column("90% within")): values("p90"),
        Column("95% within", help="What 19 past trips in 20 stayed within."): values("p95"),
        detail(Column("80% / usual", "ratio", "Over all hours together.")): values("lottr"),
        Column("95% / usual", "ratio", "Over all hours together.", has_bars=True): values("tttr"),
        detail(upper("Averages at most")): values("worst_case"),
        replace(upper("Allow", "What to plan on."), has_bars=True): values("allowance"),
    }
    hours = [lane.slowest_hours for lane in lanes]
    if any(hours):
        needs = upper("Slowest hour", "What to allow at the lane's slowest hour, if clearly more.")
        columns[needs] = [hour.allowance if hour else None for hour in hours]
        columns[detail(text("That hour"))] = [hour.when if hour else None for hour in hours]
    if table.deadline is not None:
        chance = Column(
            f"Within {deadline_text(table.deadline, table.unit)}",
            "percent",
            "Its chance.",
            rounds=-1,
        )
        columns[chance] = values("probability")
    change = Column("Lately", "change", "The last four weeks against before, if it is no chance.")
    columns[change] = [None if lane.trend is None else lane.trend - 1 for lane in lanes]
    if table.by:
        best = text("Best", "Better than the lane's other groups by more than chance.")
        columns[best] = ["best" if lane.is_best else None for lane in lanes]
    federal = [lane.federal for lane in lanes]
    if any(federal):
        lottr, tttr = FEDERAL
        columns[lottr] = [each.lottr if each else None for each in federal]
        columns[tttr] = [each.tttr if each else None for each in federal]
    columns[detail(text("Why that allowance"))] = [explanation(lane, table) for lane in lanes]
    whole = replace(Table.of("Lanes", columns), most_printed=MOST_PRINTED).spoken(table.unit)
    figures = (column for title in _FOREMOST for column in whole.columns if column.title == title)
    return whole.led_by([name[0], *dict(groups), *figures])


def portrait(lane: Lane, table: Lanes) -> Portrait:
    unit = table.unit
    trips = trips_of(lane)
    marks = [("Usual", lane.usual)]
    headline = f"{title_of(lane)} usually takes {spoken(lane.usual, unit)}."
    if lane.allowance is not None:
        marks.append(("Allowance", lane.allowance))
        headline += f" Allow {spoken(lane.allowance, unit, 1)} for {share_of_trips(table.level)}."
    spread = spread_table(trips.cost, tuple(marks), unit, lane.allowance)
    charts = [spread, *courses_of(trips, unit, lane.allowance)]
    return Portrait(headline, charts, explanation(lane, table))
