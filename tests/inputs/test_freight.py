"""Shipment sheets: dates without clocks, remarks, articles, and what was promised."""

import csv
import datetime
import json

import numpy as np
import pytest
from helpers import write_csv

from drspp_gui import lanes, load
from drspp_gui.cli import main
from drspp_gui.model.window import DAY

FIRST = datetime.date(2026, 1, 5)
DAYS = [9 + number * 7 % 4 for number in range(40)]


def day(number, later=0):
    return FIRST + datetime.timedelta(days=2 * number + later)


def sheet(path, copies=lambda number: 1, **further):
    columns = {"Ship Date": day, "Delivery Date": lambda n: day(n, DAYS[n])} | further
    rows = [
        ["Depot", "Port", *(cell(number) for cell in columns.values())]
        for number in range(40)
        for _ in range(copies(number))
    ]
    return write_csv(path / "loads.csv", [["Origin", "Destination", *columns], *rows])


def in_days(path):
    return load(path, settings={"unit": "days"})


def codes(problem, severity="warning"):
    return [finding.code for finding in problem.findings if finding.severity == severity]


@pytest.mark.parametrize("header", ["Transit Days", "Service days (contract)", "SLA days"])
def test_a_figure_that_never_varies_is_not_what_happened(tmp_path, header):
    assert in_days(sheet(tmp_path, **{header: lambda _: 7})).arc_samples.value.tolist() == DAYS


def test_a_duration_that_fits_between_the_dates_says_more_than_they_do(tmp_path):
    problem = in_days(sheet(tmp_path, **{"Transit (h)": lambda number: 24 * DAYS[number] + 6}))
    assert problem.arc_samples.value.tolist() == [days + 0.25 for days in DAYS]


@pytest.mark.parametrize("header", ["Total Cost", "Shipping cost (EUR)"])
def test_a_charge_beside_two_dates_is_shown_and_not_taken(tmp_path, header):
    problem = in_days(sheet(tmp_path, **{header: lambda number: 900 + number}))
    assert problem.arc_samples.value.tolist() == DAYS
    assert codes(problem) == ["column-guessed"]


def test_a_unit_of_money_asks_for_the_charge(tmp_path):
    path = sheet(tmp_path, **{"Freight Cost (EUR)": lambda number: 900 + number})
    assert load(path, settings={"unit": "EUR"}).arc_samples.value.tolist() == [*range(900, 940)]


def test_most_dates_may_be_remarks_and_a_load_in_transit_is_open(tmp_path):
    delivered = {"Delivery Date": lambda n: day(n, DAYS[n]) if n < 15 else "In transit"}
    problem = in_days(sheet(tmp_path, **delivered))
    assert problem.arc_samples.value.tolist() == DAYS[:15]
    assert len(problem.open_trips.value) == 25


@pytest.mark.parametrize(
    ("header", "cell", "trips"),
    [
        ("ASN/DN #", lambda number: f"DN-{number}", 40),
        ("Load No", lambda number: 7000 + 3 * number, 40),
        ("Shipment Mode", lambda number: "Air", 80),
        ("Contract No", lambda number: f"C{number % 9}", 80),
        ("Vehicle ID", lambda number: f"V{number}", 80),
    ],
)
def test_only_a_consignments_number_joins_its_articles(tmp_path, header, cell, trips):
    path = sheet(tmp_path, copies=lambda number: 1 + 2 * (number % 2), **{header: cell})
    assert in_days(path).account.used == trips


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        ("Lead time", ["1 week", "10 days", "2 wks", "2 weeks 3 days"], [7, 10, 14, 17]),
        ("Lead time (weeks)", [1, 2, 3, 1.5], [7, 14, 21, 10.5]),
    ],
)
def test_weeks(tmp_path, header, cells, days):
    rows = [["Depot", "Port", day(number), cell] for number, cell in enumerate(cells)]
    path = write_csv(tmp_path / "loads.csv", [["From", "To", "Date", header], *rows])
    assert in_days(path).arc_samples.value.tolist() == days


def test_averages_of_months_are_not_passed_off_as_trips(tmp_path):
    rows = [["Lyon", "Paris", f"2025-{month:02}-01", 118 + month] for month in range(1, 13)]
    path = write_csv(tmp_path / "rail.csv", [["From", "To", "Date", "Mean duration (min)"], *rows])
    assert "figure-doubted" in codes(load(path))


def test_promised_dates_are_kept_and_an_unreadable_one_costs_no_trip(tmp_path):
    promised = {"Promised Date": lambda number: "31/31/2026" if number == 3 else day(number, 10)}
    problem = in_days(sheet(tmp_path, **promised, **{"Standard Transit Days": lambda _: 10}))
    samples = problem.arc_samples
    plans = problem.columns.planned(samples)
    allowed = (plans["planned_arrival"] - samples.time) / DAY
    assert np.isnan(allowed[3]) and np.delete(allowed, 3).tolist() == [10] * 39
    assert plans["planned"].tolist() == [10] * 40 and not codes(problem)


def test_a_planned_clock_time_is_on_the_day_that_fits(tmp_path):
    header = ["from", "to", "sched_dep_time", "sched_arr_time", "departure", "arrival"]
    row = ["Depot", "Port", "23:50", "00:40", "2026-03-03 00:05", "2026-03-03 01:00"]
    problem = load(write_csv(tmp_path / "log.csv", [header, row]))
    plans = problem.columns.planned(problem.arc_samples)
    minutes = {role: (own - problem.arc_samples.time).item() / 60 for role, own in plans.items()}
    assert minutes == {"planned_departure": -15, "planned_arrival": 35}


def test_a_timetable_is_kept_for_each_leg(tmp_path):
    header = ["trip", "stop", "scheduled_arrival", "actual_arrival"]
    calls = [("A", "08:00", "08:02"), ("B", "08:10", "08:15"), ("C", "08:30", "08:33")]
    rows = [[1, stop, f"2026-03-02 {due}", f"2026-03-02 {real}"] for stop, due, real in calls]
    problem = load(write_csv(tmp_path / "log.csv", [header, *rows]))
    plans = problem.columns.planned(problem.arc_samples)
    assert (plans["planned_arrival"] - plans["planned_departure"]).tolist() == [600, 1200]


def test_exports_count_in_days_and_programs_keep_their_minutes(tmp_path, capsys):
    path = str(sheet(tmp_path))
    assert main(["lanes", path, "-o", str(tmp_path / "lanes.csv")]) == 0
    with (tmp_path / "lanes.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["Average"]) == 10.5
    capsys.readouterr()
    main(["lanes", path, "--json"])
    assert json.loads(capsys.readouterr().out)["lanes"][0]["mean"] == 10.5 * 1440
    assert load(path).settings.unit == "min"


@pytest.mark.parametrize("deadline", ["20160", "14 days", "2 weeks", "336h"])
def test_a_bare_deadline_is_minutes_and_any_other_has_its_unit(tmp_path, capsys, deadline):
    route = ["--from", "Depot", "--to", "Port"]
    assert main(["solve", str(sheet(tmp_path)), *route, "--deadline", deadline]) == 0
    assert "within 14 days" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_tidy_log_keeps_what_was_promised(tmp_path, suffix):
    path = sheet(tmp_path, **{"Due date": lambda n: day(n, 10), "SLA days": lambda _: 10})
    assert main(["tidy", str(path), "-o", str(tmp_path / f"tidy{suffix}")]) == 0
    problem = load(tmp_path / f"tidy{suffix}")
    plans = problem.columns.planned(problem.arc_samples)
    assert problem.arc_samples.value.tolist() == DAYS
    assert (plans["planned_arrival"] - problem.arc_samples.time).tolist() == [10 * DAY] * 40
    assert plans["planned"].tolist() == [10] * 40


def test_voyages_that_outlast_most_of_their_log_get_sane_allowances(tmp_path):
    rows = [
        [f"Port {number % 9}", "Rotterdam", day(number // 9), day(number // 9, 18 + number % 31)]
        for number in range(270)
    ]
    path = write_csv(tmp_path / "sea.csv", [["From", "To", "Departure", "Arrival"], *rows])
    assert all(30 < lane.allowance < 60 for lane in lanes(in_days(path)).lanes)
