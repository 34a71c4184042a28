"""Rules, windows and exclusions choose the rows that plain Python does."""

import csv
import datetime
import json

import numpy as np
import openpyxl
import pytest
from helpers import FIXTURES, said, settings, write, write_csv
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.inputs import read_rules, read_window
from drspp_gui.model.clock import Clock
from drspp_gui.model.rules import rule_for, rules_text
from drspp_gui.model.window import DAY, Almanac

CARRIERS = FIXTURES / "routine" / "carriers.csv"
with CARRIERS.open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))
EPOCH = datetime.datetime(1970, 1, 1)


@pytest.fixture(scope="module")
def carriers():
    return drspp.load(CARRIERS)


def mean_of(is_chosen):
    return np.mean([float(row["minutes"]) for row in ROWS if is_chosen(row)])


@pytest.mark.parametrize(
    ("where", "is_chosen"),
    [
        ("carrier = ALDER", lambda row: row["Carrier"] == "Alder"),
        ("Carrier<>Alder|Birch", lambda row: row["Carrier"] == "Cedar"),
        ("Tonnes=23.0", lambda row: row["Tonnes"] == "23"),
        ("Tonnes>9, Tonnes<=20", lambda row: 9 < int(row["Tonnes"]) <= 20),
        (
            ["Carrier=Birch", "minutes<60"],
            lambda row: row["Carrier"] == "Birch" and float(row["minutes"]) < 60,
        ),
        ("timestamp<=2026-03-31", lambda row: row["timestamp"] < "2026-04"),
        ("timestamp=2026-03-05", lambda row: row["timestamp"].startswith("2026-03-05")),
        ("timestamp>2026-05-01 12:00", lambda row: row["timestamp"] > "2026-05-01 12:00:00"),
        ("timestamp<09:30", lambda row: row["timestamp"][11:] < "09:30"),
    ],
)
def test_a_rule_chooses_its_rows_and_the_answer_counts_them(carriers, where, is_chosen):
    table = drspp.lanes(carriers, where=where)
    assert table.lanes[0].mean == approx(mean_of(is_chosen))
    assert (table.chosen.trips, table.chosen.of) == (sum(map(is_chosen, ROWS)), len(ROWS))


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("Carrier=Birk", "Did you mean “Birch”"),
        ("Carier=Birch", "Did you mean “Carrier”"),
        ("Tonnes>500", "runs from"),
        ("timestamp>2030-01-01", "runs from 2026-03-02"),
        ("Carrier=Alder; Carrier=Birch", "alone has some"),
        ("Carrier>Alder", "cannot be compared"),
        ("Alder", "is no rule"),
    ],
)
def test_an_error_says_what_the_log_does_hold(carriers, where, words):
    with pytest.raises(drspp.InputError, match=words):
        drspp.lanes(carriers, where=where)


@pytest.mark.parametrize("by", [(), "weekday"])
def test_a_value_that_no_row_has_is_doubted(carriers, by):
    findings = drspp.lanes(carriers, where="Carrier=Alder|Birk", by=by).findings
    assert any("Did you mean “Birch”" in each.message for each in findings)


@pytest.mark.parametrize("choice", [{"when": "April"}, {"where": "Carrier=Birch"}])
def test_the_sheet_of_routes_counts_the_chosen_rows(carriers, tmp_path, choice):
    results = [drspp.solve(carriers, *carriers.nodes, **each) for each in (choice, {})]
    drspp.export(carriers, results, tmp_path / "r.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Routes"].values)
    header = next(row for row in rows if "Query" in row)
    first = dict(zip(header, rows[rows.index(header) + 1], strict=True))
    assert first["Days"] == results[0].days
    assert first["Observations"] == results[0].observations
    assert first.get("Where") == choice.get("where")


@pytest.mark.parametrize("label", ["Smith; Sons", "A|B", 'The "Ark"', "x=1, y=2", "Goa, India", ""])
def test_any_label_survives_being_written_as_a_rule(label):
    (rule,) = read_rules(rules_text([rule_for("Customer", label)]))
    assert [term.text for term in rule.terms] == [label]


def day(text):
    return (datetime.datetime.fromisoformat(text) - EPOCH).days


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("April", lambda at: at.month == 4),
        ("apr 2025", lambda at: (at.year, at.month) == (2025, 4)),
        ("2026-02", lambda at: (at.year, at.month) == (2026, 2)),
        ("Nov-Feb weekends", lambda at: at.month in (11, 12, 1, 2) and at.weekday() > 4),
        ("January and March", lambda at: at.month in (1, 3)),
        ("last 2 weeks", lambda at: str(at) >= "2026-06-17"),
        ("last month", lambda at: str(at) >= "2026-06"),
        ("last quarter", lambda at: str(at) >= "2026-04"),
        ("last year", lambda at: at.year == 2025),
        ("2026..2027", lambda at: at.year >= 2026),
        ("..2025", lambda at: at.year <= 2025),
        ("2026 except Q1", lambda at: str(at) >= "2026-04"),
        ("Q3 2025 7-9", lambda at: "2025-07" <= str(at) < "2025-10" and at.hour in (7, 8)),
        ("01/02/2026..01/31/2026", lambda at: "2026-01-02" <= str(at) < "2026-02"),
        ("since 01.02.2026", lambda at: str(at) >= "2026-02"),
        ("since May", lambda at: str(at) >= "2026-05"),
        ("2025-03-01 to 2025-03-04", lambda at: "2025-03-01" <= str(at) < "2025-03-05"),
        ("workdays", lambda at: at.weekday() < 5 and not str(at).startswith("2026-05-01")),
        ("holidays", lambda at: str(at).startswith("2026-05-01")),
        ("except August, Sat,Sun", lambda at: at.month != 8 and at.weekday() < 5),
        (
            "weekday mornings except Fri 10:00-12:00",
            lambda at: at.weekday() < 5 and 6 <= at.hour < (10 if at.weekday() == 4 else 12),
        ),
    ],
)
def test_windows_against_the_calendar(text, holds):
    almanac = Almanac((), day("2025-01-01"), day("2026-06-30"), (day("2026-05-01"),))
    time = np.arange(almanac.first_day * DAY, (almanac.last_day + 1) * DAY, 3600.0)
    window = read_window(text, almanac)
    moments = (EPOCH + datetime.timedelta(seconds=each) for each in time.tolist())
    assert window.holds(time).tolist() == list(map(holds, moments))
    assert all(read_window(hour.text, almanac) == hour for hour in window.by_hour())


def test_a_period_of_the_workbook_wins_over_the_month_of_its_name(tmp_path):
    rows = [["from", "to", "value", "when"], ["A", "B", 5, "May"], ["A", "B", 9, "June"]]
    arcs = [["from", "to", "min", "max"], ["A", "B", 0, 10]]
    problem = drspp.load(write(tmp_path / "w.xlsx", Arcs=arcs, Samples=rows))
    assert drspp.lanes(problem, when="May").lanes[0].mean == 5


def test_excluded_rows_are_as_if_the_file_lacked_them(tmp_path):
    kept = [r for r in ROWS if r["Carrier"] != "Cedar" and not r["timestamp"].startswith("2026-04")]
    without = drspp.load(write_csv(tmp_path / "l.csv", [ROWS[0], *(r.values() for r in kept)]))
    excluding = drspp.load(CARRIERS, settings={"exclude": "2026-04-01..2026-04-30, Carrier=Cedar"})
    assert drspp.lanes(excluding).lanes == drspp.lanes(without).lanes
    with pytest.raises(drspp.InputError, match="no trip at all"):
        drspp.load(CARRIERS, settings={"exclude": "2026-01-01.."})


def test_a_sheets_filter_is_offered_and_can_be_used(tmp_path):
    def hide(workbook):
        for number, row in enumerate(ROWS, 2):
            workbook["Log"].row_dimensions[number].hidden = row["Carrier"] != "Birch"

    path = write(tmp_path / "l.xlsx", hide, Log=[list(ROWS[0]), *(list(r.values()) for r in ROWS)])
    assert "filter-is-on" in [finding.code for finding in drspp.load(path).findings]
    filtered = drspp.load(path, settings={"exclude": "hidden rows"})
    assert "filter-is-on" not in [finding.code for finding in filtered.findings]
    assert drspp.lanes(filtered).lanes[0].mean == approx(mean_of(lambda r: r["Carrier"] == "Birch"))


def test_each_query_has_its_own_rules_unless_a_keyword_overrules_them(tmp_path):
    queries = [["source", "target", "where"], ["Depot", "Port", "Carrier=Alder"], ["Depot", "Port"]]
    book = write(tmp_path / "q.xlsx", Queries=queries, Settings=settings(where="Carrier=Birch"))
    problem = drspp.load(CARRIERS, book)
    quick, slow = drspp.solve_all(problem)
    assert (quick.where, slow.where) == (["Carrier=Alder"], ["Carrier=Birch"])
    assert quick.worst_case < 45 < 58 < slow.worst_case
    assert [each.observations for each in drspp.solve_all(problem, where=[])] == [len(ROWS)] * 2
    bad = write(tmp_path / "bad.xlsx", Queries=[queries[0], ["Depot", "Port", "Alder"]])
    assert "is no rule" in said(drspp.check(CARRIERS, bad))["Queries!C2"]


def test_every_question_obeys_the_rules(carriers, tmp_path):
    ends = "Depot", "Port"
    slow = {"where": "Carrier=Birch"}
    job = write_csv(tmp_path / "j.csv", [["from", "to", "leave at"], [*ends, "2026-06-09 08:00"]])
    figures = [
        drspp.matrix(carriers, ends, **slow).routes[0].worst_case,
        drspp.certify(carriers, ends, **slow).worst_case,
        drspp.bad_days(carriers, *ends, **slow).to_frame()["worst_case"].min(),
        drspp.on_time(carriers, *ends, arrive_by="12:00", **slow).usual,
        drspp.plan(carriers, job, **slow).jobs[0].usual,
        drspp.backtest(carriers, [ends], **slow).methods[0].realised,
        drspp.change(carriers, **slow).overall.after.usual,
        *(h.result.usual for h in drspp.by_hour(carriers, *ends, **slow).hours if h.result),
    ]
    assert min(figures) > 55  # all carriers together take 50


def test_a_lane_that_the_carrier_never_drove_borrows_from_its_other_trips(tmp_path):
    others = [["Depot", "Farm", r["timestamp"], 2 * float(r["minutes"]), "Alder", 1] for r in ROWS]
    path = write_csv(tmp_path / "l.csv", [ROWS[0], *(r.values() for r in ROWS), *others])
    found = drspp.on_time(drspp.load(path), "Depot", "Farm", level=0.9, where="Carrier=Birch")
    assert 110 < found.allowance < 150
    assert "few-trips" in [finding.code for finding in found.findings]


def test_the_working_clock_against_counting_hours():
    random = np.random.default_rng(0)
    holidays = tuple(range(20_460, 20_520, 9))
    clock = Clock("working days", holidays)
    start = 20_455 * 24 + random.integers(0, 1000, 200)
    end = start + random.integers(0, 400, 200)

    def is_worked(hour):
        return (hour // 24 + 3) % 7 < 5 and hour // 24 not in holidays

    worked = [sum(map(is_worked, range(*ends))) / 24 for ends in zip(start, end, strict=True)]
    assert clock.between(start * 3600.0, end * 3600.0) == approx(worked)
    later = clock.after(start * 3600.0, np.array(worked))
    assert clock.between(start * 3600.0, later) == approx(worked)


def test_a_plan_in_working_days_skips_weekends_and_holidays(tmp_path):
    log = FIXTURES / "routine" / "working_days.csv"
    days_off = write(
        tmp_path / "h.xlsx", Holidays=[["Name", "date"], ["Works outing", "2026-06-08"]]
    )
    dues = [["Depot", "Port", due] for due in ("2026-06-09", "2026-06-20")]
    jobs = write_csv(tmp_path / "j.csv", [["from", "to", "due"], *dues])
    problem = drspp.load(log, days_off, settings={"unit": "working days"})
    planned = drspp.plan(problem, jobs).jobs
    assert [job.leave_by[:10] for job in planned] == ["2026-06-03", "2026-06-16"]


def test_holidays_that_nobody_named_are_asked_for(carriers):
    assert "No holidays are known" in str(drspp.lanes(carriers, when="except holidays").findings)
    with pytest.raises(drspp.InputError, match="Set holidays"):
        drspp.lanes(carriers, when="holidays")


def test_faulty_holidays_are_named(tmp_path, capsys):
    days_off = write(tmp_path / "h.xlsx", Holidays=[["date"], ["2026-06-08"], ["soon"]])
    assert "is no date" in said(drspp.check(CARRIERS, days_off))["Holidays!A3"]
    old = write(
        tmp_path / "o.xlsx", Holidays=[["date"], ["soon"]], Settings=settings(format_version=3)
    )
    assert "ignored in format 3" in str(drspp.load(CARRIERS, old).findings)
    assert main(["lanes", str(CARRIERS), "--set", "holidays=US-XX", "--json"]) == 2
    assert "CA" in json.loads(capsys.readouterr().out)["findings"][0]["message"]
