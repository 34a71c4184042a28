"""Promises against what happened, and the loop from one month's suggestions to the next."""

import datetime

import duckdb
import numpy as np
import openpyxl
import pytest
from helpers import FIXTURES, ROOT, said, settings, write, write_csv
from pytest import approx
from simulated import DAY, departures, stamp

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.histories.verdicts import verdict_on
from drspp_gui.model.names import percent
from drspp_gui.questions.review.section import section

ROUTINE = FIXTURES / "routine"
ACTUALS = ROUTINE / "clean" / "actuals.csv"
LOGS = ROOT.parent / "shared" / "logs"
HEADER = ["from", "to", "timestamp", "Actual time (min)", "Planned time (min)", "Carrier"]


def month(path, first_day, days=56, slower=1.0, seed=0):
    """Three lanes of 60 min, promised at 55. Slow takes a fifth longer than Quick."""
    random = np.random.default_rng(seed)
    rows = [
        ["Depot", place, stamp(at), 60 * pace * slower * random.lognormal(0, 0.1), 55, carrier]
        for place in ("A", "B", "C")
        for carrier, pace in (("Quick", 1), ("Slow", 1.2))
        for at in departures(random, days, 4, first_day=first_day)
    ]
    return write_csv(path, [HEADER, *rows])


def by_target(review, key):
    return {lane.target: getattr(lane, key) for lane in review.lanes}


@pytest.mark.skipif(not LOGS.exists(), reason="needs the real logs")
@pytest.mark.parametrize("name", ["flights_planned.parquet", "shipment_lines.xlsx"])
def test_shares_equal_those_of_sql_on_real_logs(name):
    import pandas

    is_of_flights = name.endswith("parquet")
    if is_of_flights:
        table = duckdb.read_parquet(str(LOGS / name))
    else:
        table = duckdb.from_df(pandas.read_excel(LOGS / name, engine="openpyxl"))
    punctual = '"Actual arrival" <= "Planned arrival"'
    met = 'epoch("Actual arrival" - "Actual departure") <= 60 * "Planned transit (min)"'
    if not is_of_flights:
        met = punctual = '"Delivery date" <= "Promised date"'
    shares = f"count(*), avg(({met})::int), avg(({punctual})::int)"
    rows = table.aggregate(f"Origin, Destination, {shares}").fetchall()
    lanes = drspp.review(drspp.load(LOGS / name)).lanes
    found = {(lane.source, lane.target): (lane.judged, lane.met, lane.punctual) for lane in lanes}
    assert found == {(source, target): approx(tuple(rest)) for source, target, *rest in rows}


@pytest.mark.parametrize("form", ["review.xlsx", "lanes.xlsx", "promises.csv"])
def test_suggestions_come_back_as_next_months_scorecard(tmp_path, form):
    earlier = month(tmp_path / "may.csv", 0)
    later = month(tmp_path / "june.csv", 56, days=28, seed=1)
    problem = drspp.load(earlier)
    review = drspp.review(problem, by="Carrier")
    answer = drspp.lanes(problem, by="Carrier") if "lanes" in form else review
    drspp.export(problem, answer, tmp_path / form)

    scorecard = drspp.review(drspp.load(earlier, later, tmp_path / form), by="Carrier")
    assert scorecard.since == "2026-03-02"
    assert scorecard.overall.judged == scorecard.chosen.trips == 28 * 4 * 6
    assert scorecard.overall.met == approx(review.with_suggested.would_meet, abs=0.04)
    assert scorecard.overall.met > 0.88 > 0.2 > review.overall.met
    suggested = {
        (lane.name, lane.group["Carrier"]): np.ceil(lane.suggested) for lane in review.lanes
    }
    promised = {(lane.name, lane.group["Carrier"]): lane.planned for lane in scorecard.lanes}
    assert promised == approx(suggested)
    verdict, comparison, *_ = section(scorecard).lead
    own = drspp.review(drspp.load(later)).overall.met
    assert f"from {form} would have been kept" in verdict and percent(own) in comparison
    assert not [each for each in scorecard.findings if each.severity == "warning"]


@pytest.mark.parametrize("by", ["hour", "weekday", "period", "month"])
def test_suggestions_by_time_come_back_for_those_times(tmp_path, by):
    problem = drspp.load(month(tmp_path / "may.csv", 0, days=27))
    choice = {"when": "weekdays", "where": "Carrier=Slow", "by": by}
    review = drspp.review(problem, **choice)
    drspp.export(problem, review, tmp_path / "r.xlsx")
    both = drspp.load(tmp_path / "may.csv", tmp_path / "r.xlsx")
    again = drspp.review(both, **choice)
    assert sorted(lane.planned for lane in again.lanes) == approx(
        sorted(np.ceil(lane.suggested) for lane in review.lanes)
    )
    assert "may have been made from" in str(again.findings)
    assert drspp.review(both, where="Carrier=Quick").overall.planned == 55
    assert drspp.review(both, when="weekends").overall.planned == 55


@pytest.mark.parametrize("left_out", ["12:00-13:00", "Fri 10:00-14:00"])
def test_suggestions_do_not_come_back_for_the_hours_that_were_left_out(tmp_path, left_out):
    problem = drspp.load(month(tmp_path / "a.csv", 0))
    when = f"weekdays except 08:00-09:00, {left_out}"
    table = drspp.lanes(problem, when=when)
    drspp.export(problem, table, tmp_path / "p.xlsx")
    later = drspp.load(month(tmp_path / "b.csv", 56, 28, seed=1), tmp_path / "p.xlsx")
    promised = by_target(drspp.review(later, when=when), "planned")
    assert promised == {lane.target: np.ceil(lane.allowance) for lane in table.lanes}
    assert drspp.review(later, when=left_out).overall.planned == 55


def test_the_trial_does_not_know_the_dates_that_it_is_judged_on(tmp_path):
    files = month(tmp_path / "a.csv", 0, 84), month(tmp_path / "b.csv", 84, 28, slower=2, seed=1)
    trial = drspp.review(drspp.load(files)).with_suggested
    assert trial.would_meet == approx(2 / 3 * 0.92, abs=0.04)  # the last stretch caught it out


def test_a_negative_promised_time_is_explained(tmp_path):
    header = ["from", "to", "Shipped date", "Delivered date", "Promised date"]
    rows = [
        ["A", "B", "2026-03-02", "2026-03-04", "2026-03-05"],
        ["A", "B", "2026-03-09", "2026-03-10", "2026-03-09"],
        ["A", "C", "2026-03-16", "2026-03-18", "2026-03-12"],
    ]
    review = drspp.review(drspp.load(write_csv(tmp_path / "log.csv", [header, *rows])))
    assert by_target(review, "planned")["C"] == -4 * 24 * 60
    assert "Past due on leaving, so with a negative promised time: 1 trip." in section(review).lead


@pytest.mark.parametrize(
    "plan",
    [
        {"Planned time (min)": -1},
        {"Planned departure": "2026-03-09 08:00", "Planned arrival": "2026-03-04 10:00"},
    ],
)
def test_a_slip_in_the_plan_is_not_blamed_on_leaving_late(tmp_path, plan):
    trip = {"from": "A", "to": "B", "Actual departure": "2026-03-04 08:00"}
    trip |= {"Actual arrival": "2026-03-04 09:50", **plan}
    review = drspp.review(drspp.load(write_csv(tmp_path / "log.csv", [trip, trip.values()])))
    assert review.overall.planned < 0
    assert "Past due on leaving" not in " ".join(section(review).lead)


def test_promises_that_know_each_trip_are_kept_and_added_to(tmp_path):
    random = np.random.default_rng(0)
    planned = random.uniform(30, 200, 600)
    times = departures(random, 120, 5)
    rows = [
        ["A", "B", stamp(at), own + random.normal(0, 4), own]
        for at, own in zip(times, planned, strict=True)
    ]
    header = ["from", "to", "timestamp", "Actual time (min)", "Planned time (min)"]
    review = drspp.review(drspp.load(write_csv(tmp_path / "l.csv", [header, *rows])))
    assert review.lanes[0].to_add == approx(1.28 * 4, abs=0.7)
    assert review.with_added.would_meet == approx(0.9, abs=0.04)
    assert review.with_added.extra < review.with_suggested.extra / 5


def verdicts(share_kept, days, spread_of_days, runs=300):
    from scipy.special import ndtri

    random = np.random.default_rng(0)
    time = np.repeat(np.arange(days), 8) * 86_400.0
    planned = np.full(len(time), 60 * np.exp(ndtri(share_kept) * np.hypot(0.1, spread_of_days)))
    for _ in range(runs):
        of_days = random.normal(0, spread_of_days, days).repeat(8)
        cost = 60 * np.exp(of_days + random.normal(0, 0.1, len(time)))
        yield verdict_on(PromisedTrips(time, cost, planned), 0.9, 0)


@pytest.mark.parametrize("spread_of_days", [0, 0.1])
@pytest.mark.parametrize("days", [3, 10, 60])
def test_a_right_promise_is_seldom_blamed(days, spread_of_days):
    assert np.isin(list(verdicts(0.9, days, spread_of_days)), ["tight", "loose"]).mean() < 0.05


def test_wrong_promises_are_found():
    assert list(verdicts(0.7, 30, 0.05)).count("tight") > 285
    assert list(verdicts(0.9999, 5, 0.02)).count("loose") > 240


def test_a_late_start_is_told_from_a_slow_run():
    review = drspp.review(drspp.load(ROUTINE / "late_starts.csv"))
    assert by_target(review, "late_by_the_start")["Right"] > 0.9
    assert by_target(review, "late_by_the_start")["Tight"] < 0.3
    assert [lane.target for lane in review.lanes][:2] == ["Tight", "Loose"]


def test_planned_arrivals_in_another_zone(tmp_path):
    header = ["from", "to", "Planned departure", "Departed", "Planned arrival", "Arrived"]
    ends = ("08:00:00-05:00", "08:10:00-05:00", "09:00:00-06:00", "09:05:00-06:00")
    rows = [["A", "B", *(f"2026-03-{day}T{end}" for end in ends)] for day in range(13, 25)]
    overall = drspp.review(drspp.load(write_csv(tmp_path / "l.csv", [header, *rows]))).overall
    assert (overall.planned, overall.usual, overall.met, overall.punctual) == (120, 115, 1, 0)


def test_a_run_shows_where_it_loses_its_time(tmp_path):
    """It leaves 1 min late, stands 2 too long at B, and loses 5 between C and D."""
    calls = [("A", 0, 0, 1, 1), ("B", 10, 10, 11, 13), ("C", 20, 21, 23, 24), ("D", 30, 30, 38, 38)]
    header = ["trip", "stop", "Scheduled arrival", "Scheduled departure", "Arrival", "Departure"]
    rows = [
        ["T1", stop, *(stamp(day * DAY + 480 + minute) for minute in minutes)]
        for day in range(12)
        for stop, *minutes in calls
    ]
    (run,) = drspp.review(drspp.load(write_csv(tmp_path / "l.csv", [header, *rows]))).runs
    assert (run.trips, run.planned, run.usual, run.met) == (12, 30, 37, 0)
    assert [(call.lost_on_the_way, call.lost_standing, call.delay) for call in run.calls] == [
        (None, None, 1),
        (0, 2, 1),
        (0, 0, 3),
        (5, None, 8),
    ]


def test_a_night_run_with_clock_times_alone(tmp_path):
    calls = [("A", "23:40", "23:42"), ("B", "23:58", "00:01"), ("C", "00:20", "00:30")]
    rows = [[f"T{number}", *call] for number in range(12) for call in calls]
    path = write_csv(tmp_path / "l.csv", [["trip", "stop", "Scheduled arrival", "Arrival"], *rows])
    review = drspp.review(drspp.load(path))
    assert by_target(review, "planned") == {"B": 18, "C": 22}
    assert by_target(review, "suggested") == {"B": 19, "C": 29}
    (run,) = review.runs
    assert (run.planned, run.usual, run.calls[-1].delay) == (40, 48, 10)


def test_a_log_without_a_unit_beside_promises_with_one(tmp_path):
    rows = [["A", "B", stamp(day * DAY), 590 + day] for day in range(20)]
    log = write_csv(tmp_path / "l.csv", [["from", "to", "timestamp", "Running time"], *rows])
    sheet = write(tmp_path / "p.xlsx", Promises=[["from", "to", "Planned (min)"], ["A", "B", 10]])
    review = drspp.review(drspp.load(log, sheet))
    assert review.overall.met == 11 / 20
    assert "is taken to be in s" in str(review.findings)


def test_plans_in_another_zone_are_doubted(tmp_path):
    header = ["from", "to", "Planned departure", "Departed", "Planned arrival", "Arrived"]
    rows = [["A", "B", *(stamp(day * DAY + m) for m in (480, 782, 540, 840))] for day in range(9)]
    review = drspp.review(drspp.load(write_csv(tmp_path / "l.csv", [header, *rows])))
    assert "Most trips are 5 h late" in str(review.findings)


def test_promised_moments_whose_format_hides_the_date(tmp_path):
    def hide(workbook):
        for cell in workbook["Log"]["D"]:
            cell.number_format = "mm:ss.0"

    rows = [["A", "B", *(stamp(day * DAY + m) for m in (480, 540, 535 + day))] for day in range(10)]
    header = ["from", "to", "Departed", "Planned arrival", "Arrived"]
    overall = drspp.review(
        drspp.load(write(tmp_path / "l.xlsx", hide, Log=[header, *rows]))
    ).overall
    assert (overall.planned, overall.met) == (60, 0.6)


def test_the_command_takes_a_plain_table_of_times_for_the_promises(tmp_path, capsys):
    rows = [["Origin", "Destination", "Transit time (min)"], ["Depot", "Tight", 58]]
    files = [str(ACTUALS), str(write(tmp_path / "contract.xlsx", Sheet1=rows))]
    assert main(["review", *files]) == 0
    assert "29.3% of 140 promised times" in capsys.readouterr().out
    assert "name the sheet Promises" in str(drspp.check(files))


def test_the_row_that_says_most_wins(tmp_path):
    rows = [["Origin", "Destination", "Promised time (h)", "Carrier", "when"], ["Depot", "A", 1]]
    rows += [["depot", "a", 2, "slow"], ["Depot", "A", 3, "Slow", "weekends"]]
    problem = drspp.load(month(tmp_path / "l.csv", 0, 14), write_csv(tmp_path / "sla.csv", rows))

    def planned(**choice):
        return by_target(drspp.review(problem, **choice), "planned")

    assert planned(where="Carrier=Quick") == {"A": 60, "B": 55, "C": 55}
    assert planned(where="Carrier=Slow", when="weekdays")["A"] == 120
    assert planned(where="Carrier=Slow", when="Sun")["A"] == 180


def test_bare_promises_are_read_in_the_unit_that_fits(tmp_path):
    sheet = write(tmp_path / "p.xlsx", Promises=[["from", "to", "planned"], ["Plant", "Store", 6]])
    review = drspp.review(drspp.load(ROUTINE / "promised_dates.csv", sheet))
    assert review.overall.planned == 6 * DAY
    assert "taken to be in days" in str(review.findings)


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["Depot", "Loose", "soon"], "C3", "soon"),
        (["Depot", "Loose", -1], "C3", "negative"),
        (["Depot", "Tight", 59], "C3", "another time"),
        ([None, None, 59], "A3", "which lane"),
        (["Depot", "Loose", 59, "teatime"], "D3", "no window"),
        (["Depot", "Loose", 59, None, "someday"], "E3", "no date"),
    ],
)
def test_a_fault_in_promises_stops_only_the_review(tmp_path, row, cell, words):
    rows = [["from", "to", "planned", "when", "since"], ["Depot", "Tight", 58], row]
    problem = drspp.load(ACTUALS, write(tmp_path / "p.xlsx", Promises=rows))
    assert drspp.lanes(problem).lanes
    with pytest.raises(drspp.InputError) as refusal:
        drspp.review(problem)
    assert words in said(refusal.value.findings)[f"Promises!{cell}"]


def test_an_earlier_format_may_hold_anything_under_that_name(tmp_path):
    notes = [["What", "To whom"], ["A cake", "Dispatch"]]
    book = write(tmp_path / "w.xlsx", Promises=notes, Settings=settings(format_version=3))
    assert not said(drspp.check(ACTUALS, book))


def test_frames_in_and_out():
    import pandas

    promises = pandas.DataFrame({"from": ["Depot"], "to": ["Tight"], "planned": [58]})
    problem = drspp.load({"Samples": pandas.read_csv(ACTUALS), "Promises": promises})
    first = drspp.review(problem).to_frame().iloc[0]
    assert (first["target"], first["met"], first["verdict"]) == ("Tight", 41 / 140, "tight")


def test_the_workbook_has_the_review_and_says_its_rows(tmp_path):
    problem = drspp.load(ROUTINE / "planned_beside_actual.csv")
    drspp.export(problem, drspp.review(problem, when="March"), tmp_path / "r.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert workbook.sheetnames[:3] == ["Summary", "Review", "Promises"]
    assert "to 2026-03-31: March." in str(list(workbook["Summary"].values))


def test_a_backtest_leads_with_the_missed_promise(tmp_path):
    files = month(tmp_path / "a.csv", 0), month(tmp_path / "b.csv", 56, 28, slower=1.1, seed=1)
    test = drspp.backtest(drspp.load(files), split=datetime.date(2026, 3, 2))
    before = {lane.name: lane.allowance for lane in drspp.lanes(drspp.load(files[0])).lanes}
    assert {lane.name: lane.allowance for lane in test.lanes} == approx(before)
    assert test.overall.is_missed
    assert 0.6 < test.overall.on_time < 0.85


def warnings_of(review):
    return " ".join(each.message for each in review.findings if each.severity == "warning")


def test_a_plan_that_is_read_as_the_real_times_is_doubted(tmp_path):
    rows = [["A", "B", stamp(day * DAY), 50 + day, 50 + day, "Quick"] for day in range(30)]
    review = drspp.review(drspp.load(write_csv(tmp_path / "log.csv", [HEADER, *rows])))
    assert "exactly its promised time" in warnings_of(review)


@pytest.mark.parametrize("unit", ["days", "working days"])
@pytest.mark.parametrize("promised_in", ["days", "working days"])
def test_days_are_not_taken_for_working_days_in_silence(tmp_path, unit, promised_in):
    rows = [["A", "B", stamp(day * DAY), stamp((day + 9) * DAY)] for day in range(30)]
    path = write(
        tmp_path / "log.xlsx",
        Trips=[["from", "to", "departure", "arrival"], *rows],
        Promises=[["from", "to", f"planned ({promised_in})"], ["A", "B", 8]],
        Settings=settings(unit=unit),
    )
    review = drspp.review(drspp.load(path))
    assert ("like with like" in warnings_of(review)) == (unit != promised_in)


def test_a_backtest_of_a_new_carrier_parts_its_own_trips(tmp_path):
    earlier = [["Depot", "A", stamp(day * DAY), 60 + day % 7, 55, "Old"] for day in range(200)]
    new = [["Depot", "A", stamp(day * DAY), 70 + day % 7, 55, "New"] for day in range(180, 200)]
    problem = drspp.load(write_csv(tmp_path / "log.csv", [HEADER, *earlier, *new]))
    test = drspp.backtest(problem, where="Carrier=New")
    assert sum(test.observations) == 20 and test.overall.trips > 0
