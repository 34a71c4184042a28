"""Plan: an allowance and a time to leave for each job."""

import csv
import datetime
import itertools
import json

import numpy as np
import openpyxl
import pytest
from helpers import ARCS, LOG, said, settings, write, write_csv
from pytest import approx
from simulated import DAY, codes, departures, log_of, rush, stamp

import drspp_gui as drspp
from drspp_gui.cli import main

HEADER = ["timestamp", "from", "to", "value", "Carrier", "Distance (km)"]
KM = {
    (start, end): 10 + 7 * n + 3 * m
    for n, start in enumerate("ABCD")
    for m, end in enumerate("VWXYZ")
}
NEVER_DRIVEN = "D", "Z"
MONDAY = 56 * DAY


def minutes(random, lane, leaving, carrier):
    usual = 2 * KM[lane] * rush(leaving, 7, 9, 1.5) * np.where(carrier == "Slow", 1.3, 1)
    return usual * random.lognormal(0, 0.08, len(leaving))


@pytest.fixture(scope="module")
def rows():
    random = np.random.default_rng(0)
    found = []
    for lane in sorted(KM.keys() - {NEVER_DRIVEN}):
        leaving = departures(random, 56, 2, (5, 21))
        carrier = random.choice(["Quick", "Slow"], len(leaving))
        taken = minutes(random, lane, leaving, carrier)
        for start, value, own in zip(leaving, taken.tolist(), carrier.tolist(), strict=True):
            found.append([stamp(start), *lane, value, own, KM[lane]])
    return found


@pytest.fixture(scope="module")
def files(rows, tmp_path_factory):
    return write(
        tmp_path_factory.mktemp("log") / "log.xlsx",
        Trips=[HEADER, *rows],
        Settings=settings(unit="min"),
    )


@pytest.fixture(scope="module")
def problem(files):
    return drspp.load(files)


@pytest.fixture
def planned(problem, tmp_path):
    def plan(*jobs, on=problem, **asked):
        return drspp.plan(on, write(tmp_path / "jobs.xlsx", Loads=jobs), **asked)

    return plan


def at(hour, day=0):
    return stamp(MONDAY + day * DAY + 60 * hour)


def test_jobs_are_on_time_and_beat_the_plain_percentile(planned, rows):
    random = np.random.default_rng(1)
    jobs, taken, plain = [], [], []
    for lane in sorted(KM.keys() - {NEVER_DRIVEN}):
        leaving = departures(random, 28, 2, (5, 21), 56)
        carrier = random.choice(["Quick", "Slow"], len(leaving))
        jobs += [
            [*lane, stamp(start), own] for start, own in zip(leaving, carrier.tolist(), strict=True)
        ]
        taken += minutes(random, lane, leaving, carrier).tolist()
        plain += [np.quantile([row[3] for row in rows if tuple(row[1:3]) == lane], 0.9)] * 56
    ours = [job.allowance for job in planned(["from", "to", "leave_at", "Carrier"], *jobs).jobs]
    late = np.array(taken) - [ours, plain]
    loss, plain_loss = np.maximum(0.9 * late, -0.1 * late).sum(axis=1)
    assert 0.9 < (late[0] <= 0).mean() < 0.96 and loss < 0.5 * plain_loss


def test_the_figures_of_a_job_agree(planned):
    dues = [at(hour / 3) for hour in range(18, 40)]
    jobs = planned(
        ["from", "to", "leave_at", "due"], *(["B", "X", at(6), due] for due in dues)
    ).jobs
    for job, due in zip(jobs, dues, strict=True):
        assert job.slack == approx((due - at(6)).total_seconds() / 60 - job.allowance)
        assert (job.probability >= 0.9) == (job.slack >= 0)
        assert sum(step.amount for step in job.steps) == approx(job.allowance)


def test_leave_by_is_the_latest_minute_that_leaves_room_for_its_own_allowance(planned):
    leaving = [at(minute / 60) for minute in range(4 * 60, 11 * 60)]
    each_minute = planned(["from", "to", "leave_at"], *(["B", "X", own] for own in leaving)).jobs
    arrivals = [
        start + datetime.timedelta(minutes=job.allowance)
        for start, job in zip(leaving, each_minute, strict=True)
    ]
    dues = [at(hour / 4) for hour in range(26, 44)]
    for job, due in zip(
        planned(["from", "to", "due"], *(["B", "X", due] for due in dues)).jobs, dues, strict=True
    ):
        latest = max(minute for minute, arrival in enumerate(arrivals) if arrival <= due)
        assert job.leave_by == leaving[latest].isoformat(timespec="minutes")
        assert job.allowance == approx(each_minute[latest].allowance)
        assert (job.slack, job.probability) == (None, None)


def test_a_pair_with_no_rows_is_estimated_from_its_distance_and_called_so(planned):
    header = ["from", "to", "leave_at", "Carrier", "Distance (km)"]
    plan = planned(header, [*NEVER_DRIVEN, at(12), "Quick", KM[NEVER_DRIVEN]])
    (job,) = plan.jobs
    assert (
        job.usual == approx(2 * KM[NEVER_DRIVEN], 0.12) and job.allowance > 2.2 * KM[NEVER_DRIVEN]
    )
    assert (job.evidence, job.nodes) == ("ends", ["D", "Z"]) and "no trip between" in job.note
    assert "few-trips" in codes(plan)


@pytest.mark.parametrize(
    "jobs",
    [
        [
            ["Load", "Origin", "Destination", "Ready at", "Deliver by"],
            ["L1", "B", "X", at(8), at(10)],
        ],
        [
            ["Order no", "Pickup", "Drop-off", "Deadline", "Pickup time"],
            ["L1", "b", "x", at(10), at(8)],
        ],
        [
            ["Job", "Lane", "Departure", "Due"],
            ["L1", "B → X", "2026-03-02 08:00", "2026-03-02 10:00"],
        ],
        [["Ref", "From", "To", "Date", "Start", "Due"], ["L1", "B", "X", at(0), "8:00", "10:00"]],
        [
            ["Monday's loads"],
            [],
            ["Id", "From", "To", "ETD", "ETA"],
            ["L1", "B", "X", at(8), at(10)],
            [],
        ],
        [
            ["Load", "From", "To", "Pickup date", "Pickup time", "Delivery date", "Delivery time"],
            ["L1", "B", "X", at(0), datetime.time(8), at(0), datetime.time(10)],
        ],
        [
            [
                "Load",
                "Deliver to",
                "Collect from",
                "Collection date",
                "Collection time",
                "Needed by",
            ],
            ["L1", "X", "B", at(0), "08:00", at(10)],
            ["Total", 1],
        ],
        [
            ["Load", "From", "To", "Despatch date", "Despatch time", "Due date", "Due time"],
            ["L1", "B", "X", "2026-03-02", "08:00", "2026-03-02", "10:00"],
        ],
        [
            ["Job", "Collection point", "Delivery point", "ETD", "ETA"],
            ["L1", "B", "X", at(8), at(10)],
        ],
    ],
    ids=lambda jobs: ",".join(jobs[0]),
)
def test_headers_are_recognised_as_people_write_them(planned, jobs):
    (job,) = planned(*jobs).jobs
    assert (job.name, job.source, job.target) == ("L1", "B", "X")
    assert (job.leave_at, job.due) == ("2026-03-02T08:00", "2026-03-02T10:00")


def test_midnight_among_clock_times_is_not_the_end_of_that_day(planned):
    before, midnight = planned(["from", "to", "due"], ["B", "X", at(23)], ["B", "X", at(24)]).jobs
    assert midnight.due == "2026-03-03T00:00"
    assert before.leave_by < midnight.leave_by < midnight.due


def test_what_is_not_used_is_said(planned):
    plan = planned(
        ["from", "to", "leave_at", "Travel time", "Carrier", "Miles"],
        ["B", "X", at(8), "1:30", "Qick", 5.5],
    )
    messages = " ".join(finding.message for finding in plan.findings)
    assert "The times in “Travel time” are not used" in messages
    assert "Not used: “Miles”" in messages
    assert "the log has no “Qick”" in messages


def test_an_allowance_below_the_plain_percentile_says_why(planned):
    (job,) = planned(["from", "to", "leave_at", "Carrier"], ["B", "X", at(12), "Quick"]).jobs
    assert job.note.startswith("The allowance is below the plain percentile")


def test_columns_can_be_chosen(planned):
    jobs = ["P", "Q", "Slot", "Sent"], ["X", "B", at(10), at(3)]
    (job,) = planned(*jobs, columns={"from": "Q", "to": "P", "due": "Slot"}).jobs
    assert (job.source, job.due) == ("B", "2026-03-02T10:00")
    with pytest.raises(drspp.InputError, match=r"no column “Slit”.*Slot"):
        planned(*jobs, columns={"due": "Slit"})


def test_a_faulty_row_says_why_at_its_cell_and_the_others_are_answered(planned):
    plan = planned(
        ["from", "to", "leave_at"],
        ["B", "Atlantis", at(8)],
        ["B", "X", "soon"],
        [None, "X", at(8)],
        *[["B", "X", at(8)]] * 5,
    )
    assert [job.allowance is None for job in plan.jobs] == [True] * 3 + [False] * 5
    assert said(plan.findings, "warning").keys() == {"Loads!B2", "Loads!C3", "Loads!A4"}
    assert "Atlantis" in plan.jobs[0].note and plan.jobs[0].status == "unreachable"


def test_dates_that_could_be_either_way_are_taken_to_follow_the_log(planned):
    plan = planned(["from", "to", "leave_at"], ["B", "X", "03/04/2026 08:00"])
    assert plan.jobs[0].leave_at == "2026-03-04T08:00" and "dates-in-doubt" in codes(plan)


def test_a_date_without_a_clock_gets_an_allowance_for_all_its_hours(planned):
    (job,) = planned(["from", "to", "leave_at"], ["B", "X", at(0).date()]).jobs
    noon, morning = planned(["from", "to", "leave_at"], ["B", "X", at(12)], ["B", "X", at(8)]).jobs
    assert job.leave_at == "2026-03-02" and noon.allowance < job.allowance < morning.allowance


def test_a_log_in_whole_days_gives_dates_to_leave_by(planned):
    days = np.random.default_rng(0).choice([2.0, 3.0, 4.0], 200, p=[0.3, 0.4, 0.3]).tolist()
    log = log_of([[stamp(n // 4 * DAY), "A", "B", own] for n, own in enumerate(days)], unit="days")
    (job,) = planned(
        ["from", "to", "Ship date", "Due date"], ["A", "B", at(0), at(0, 6)], on=log
    ).jobs
    assert (job.allowance, job.slack, job.leave_by) == (4, 2, "2026-03-04T00:00")


def test_on_a_network_each_job_takes_the_route_for_its_hour(planned):
    jobs = (["Home", "Office", datetime.datetime(2026, 4, 14, hour)] for hour in (8, 12))
    morning, noon = planned(["from", "to", "leave_at"], *jobs, on=drspp.load(LOG)).jobs
    assert "High Street" in noon.nodes and "High Street" not in morning.nodes
    assert noon.allowance < morning.allowance and noon.evidence == "replay"


def test_with_only_ranges_a_job_gets_the_bound(planned, tmp_path):
    ranges = drspp.load(write(tmp_path / "ranges.xlsx", Arcs=ARCS))
    there, back = planned(
        ["from", "to", "due"], ["A", "C", at(10)], ["C", "A", at(10)], on=ranges
    ).jobs
    assert (there.allowance, there.basis, there.leave_by) == (150, "stated", "2026-03-02T07:30")
    assert (back.status, back.allowance) == ("unreachable", None)


def test_a_sheet_of_jobs_is_planned_and_is_never_history(rows, problem, tmp_path):
    jobs = [["from", "to", "leave_at", "due"], ["B", "X", at(8), at(20)]]
    path = write(
        tmp_path / "both.xlsx", Trips=[HEADER, *rows], Jobs=jobs, Settings=settings(unit="min")
    )
    both = drspp.load(path)
    assert both.account.used == len(rows)
    assert drspp.plan(both).jobs[0].leave_at == "2026-03-02T08:00"
    with pytest.raises(drspp.InputError, match="There are no jobs"):
        drspp.plan(problem)


def test_a_log_on_a_sheet_called_jobs_stays_a_log(tmp_path):
    done = [["A", "B", at(8, day), at(9, day)] for day in range(12)]
    path = write(tmp_path / "done.xlsx", Jobs=[["from", "to", "departure", "arrival"], *done])
    assert drspp.load(path).account.used == 12


def test_the_command_writes_every_kind_of_report(files, tmp_path, capsys, qapp):
    jobs = [["Load", "from", "to", "leave_at"], ["@L1", "B", "X", at(8)], ["L2", "B", "?", at(8)]]
    outputs = [f"-o{tmp_path / 'plan'}.{suffix}" for suffix in ("csv", "xlsx", "pdf")]
    command = ["plan", str(files), "--jobs", str(write(tmp_path / "jobs.xlsx", Loads=jobs))]
    assert main([*command, *outputs, "--json"]) == 3
    first, second = json.loads(capsys.readouterr().out)["jobs"]
    assert second["allowance"] is None
    row, _ = csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["Load"], int(row["Allow (min)"])) == ("'@L1", np.ceil(first["allowance"]))
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    assert [cell.data_type for row in sheet for cell in row if cell.value == "@L1"] == ["s"]
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_the_export_is_the_users_table_with_real_dates_and_numbers(problem, tmp_path):
    jobs = tmp_path / "jobs.csv"
    jobs.write_text(
        "Ref,From,To,Date,Start,Due,Pallets,Note,Note\n"
        "007,B,X,02.03.2026,08:00,10:00,12,=1+1,\n"
        "008,B,Nowhere,02.03.2026,09:00,11:00,3.5,,fragile\n"
    )
    plan = drspp.plan(problem, jobs)
    drspp.export(problem, plan, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    header, first, second = sheet.values
    assert header[7:13] == ("Note", "Note", "Leave by", "Allow (min)", "Slack (min)", "Chance")
    assert first[:8] == ("007", "B", "X", at(0), datetime.time(8), datetime.time(10), 12, "=1+1")
    assert first[9] == datetime.datetime.fromisoformat(plan.jobs[0].leave_by)
    assert sheet["H2"].data_type == "s" and second[13] == "No answer"

    again = drspp.plan(problem, tmp_path / "plan.xlsx")
    assert again.jobs[0] == plan.jobs[0]
    with pytest.raises(drspp.ExportError, match="is an input"):
        drspp.export(problem, plan, jobs)


@pytest.mark.parametrize("times", [["Ready at", "Deliver by"], ["ETD", "ETA"], ["Pickup time"]])
def test_a_list_of_jobs_beside_the_log_does_not_join_it(files, rows, tmp_path, times):
    loads = [["L1", "B", "X", at(8), at(20)], ["L2", "A", "Y", at(9), at(21)]]
    jobs = [["Load", "From", "To", *times], *(row[: 3 + len(times)] for row in loads)]
    both = drspp.load(files, write(tmp_path / "tomorrow.xlsx", Sheet1=jobs))
    assert both.account.total == len(rows) and "jobs-or-history" in codes(both)
    assert [job.name for job in drspp.plan(both).jobs] == ["L1", "L2"]


def test_a_later_table_that_could_be_either_stays_history_and_says_so(files, rows, tmp_path):
    later = [["from", "to", "departure", "arrival"], ["B", "X", at(8), at(9)]]
    both = drspp.load(files, write(tmp_path / "later.xlsx", Sheet1=later))
    assert both.account.used == len(rows) + 1 and "jobs-or-history" in codes(both)
    next_month = [HEADER, [at(8), "B", "X", 60.0, "Quick", KM["B", "X"]]]
    both = drspp.load(files, write(tmp_path / "next.xlsx", Sheet1=next_month))
    assert "jobs-or-history" not in codes(both)


def flights(path, days, has_flown=True):
    """Two hours westwards, to a clock that is one behind. Dates are in parts, and clocks hhmm."""
    header = ["Year", "Month", "Day", "Origin", "Dest", "Sched dep time", "Sched arr time"]
    header += ["Sched time (min)", "Dep time", "Arr time", "Elapsed time (min)"]
    rows = []
    for day, hour in itertools.product(days, (8, 12, 17)):
        real = [100 * hour + 5, 100 * hour + 100 + day % 10, 115 + day % 10]
        planned = [100 * hour, 100 * hour + 130, 150]
        rows.append([2026, 3, day, "A", "B", *planned, *(real if has_flown else [""] * 3)])
    return write_csv(path, [header, *rows])


def test_jobs_under_the_logs_own_headers_are_timed_as_the_log_is(tmp_path):
    log = flights(tmp_path / "log.csv", range(1, 29))
    both = drspp.load(log, flights(tmp_path / "next.csv", [30], has_flown=False))
    assert both.account.total == 84 and "jobs-or-history" in codes(both)
    job = drspp.plan(both).jobs[0]
    assert (job.leave_at, job.due) == ("2026-03-30T08:00", "2026-03-30T09:30")
    assert job.slack + job.allowance == approx(150) and "1 h behind" in job.note
    assert drspp.review(both).overall.punctual == 1


def test_a_detour_is_named_and_doubted_where_rows_were_only_guessed_to_be_legs(tmp_path, capsys):
    random = np.random.default_rng(0)
    usual = {"AB": 20, "BC": 20, "AC": 90, "CD": 30, "DE": 30}
    rows = [
        [stamp(start), *lane, minutes + random.uniform(0, 3)]
        for lane, minutes in usual.items()
        for start in departures(random, 30, 2)
    ]
    log = write_csv(tmp_path / "log.csv", [["timestamp", "from", "to", "minutes"], *rows])
    jobs = [["from", "to"], ["A", "C"], ["A", "Nowhere"], ["B", "Nowhere"]]
    arguments = ["plan", str(log), "--jobs", str(write_csv(tmp_path / "jobs.csv", jobs))]
    main(arguments)
    printed, remarks = capsys.readouterr()
    assert "A → C, by B" in printed
    assert "Sent by a detour" in remarks
    assert remarks.count("no place") == 1
    assert "This job and 1 more have no answer" in remarks
    assert "chain-of-journeys" in codes(drspp.solve(drspp.load(log), "A", "C"))
    assert "chain-of-journeys" not in codes(drspp.solve(drspp.load(log), "A", "E", via=["B"]))
    as_legs = drspp.load(log, settings={"routing": "chain"})
    assert "chain-of-journeys" not in codes(drspp.solve(as_legs, "A", "C"))
