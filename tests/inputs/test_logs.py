"""Logs as other systems write them."""

import csv
import datetime
import gzip
import io
import random
from zoneinfo import ZoneInfo

import duckdb
import numpy as np
import pytest
from helpers import ARCS, problem_of, read, said, settings, write
from pytest import approx

from drspp_gui import CancelledError, check, load, solve
from drspp_gui.inputs.formats import limits, long_csv, opening
from drspp_gui.loading import load_files
from drspp_gui.model.control import Control

MOMENT = datetime.datetime(2026, 3, 23, 15, 4)
SECONDS = (MOMENT - datetime.datetime(1970, 1, 1)).total_seconds()
LOG = ["timestamp", "from", "to", "value"]


def rows(count=60):
    return [[MOMENT + datetime.timedelta(hours=7 * i), "A", "B", 10 + i % 7] for i in range(count)]


def samples_of(table, **chosen):
    return problem_of(Samples=table, Settings=settings(**chosen)).arc_samples


def text_file(path, table, encoding="utf-8", **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(table)
    content = text.getvalue().encode(encoding)
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    return path


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2026-03-23 15:04",
            "2026-03-23T15:04:00.000",
            "2026/3/23 15:04:00",
            "23.03.2026 15:04",
            "23.3.26, 15.04",
        ),
        *(
            "23/03/2026 15h04",
            "3/23/2026 3:04 PM",
            "3/23/26 3:04:00 p.m.",
            "23-Mar-2026 15:04",
            "23 März 2026 15:04 Uhr",
        ),
        *(
            "Mon, 23 Mar 2026 15:04:00 +0100",
            "Monday, March 23rd, 2026 at 3:04pm",
            "23 de marzo de 2026 15:04",
        ),
        *(
            "2026年3月23日 15:04",
            "20260323T150400",
            "202603231504",
            20260323150400,
            "23MAR2026:15:04:00",
        ),
        *(
            "2026-03-23 15:04:00 CET",
            "2026-03-23 15:04:00+01",
            MOMENT,
            46104 + 904 / 1440,
            SECONDS,
            str(int(SECONDS * 1000)),
        ),
    ],
)
def test_timestamps_as_they_are_written(cell):
    assert samples_of([LOG, [cell, "A", "B", 5]]).time.tolist() == [SECONDS]


def test_utc_moves_to_the_zone_on_both_sides_of_summer_time():
    table = [LOG, ["2026-03-28T06:30Z", "A", "B", 5], ["2026-03-29T05:30Z", "A", "B", 5]]
    assert (samples_of(table, timezone="europe/copenhagen").time % 86400).tolist() == [27000] * 2
    assert "UTC" in said(read(Samples=table).findings, "warning")["Samples!A1"]
    assert (
        "Europe/Copenhagen"
        in said(read(Samples=table, Settings=settings(timezone="Copenhagen")).findings)[
            "Settings!B2"
        ]
    )


@pytest.mark.parametrize(
    ("departure", "arrival", "minutes"),
    [
        ("2026-03-29 01:50", "2026-03-29 03:10", 20),
        ("2026-10-25 02:50", "2026-10-25 02:10", 20),
        ("2026-10-25T02:50+02:00", "2026-10-25T02:10+01:00", 20),
        ("2026-05-01 23:50", "00:10", 20),
        ("23:50", "24:10:30", 20.5),
        (datetime.time(23, 50), datetime.time(0, 10), 20),
        ("2026-05-01 08:00", "2026-05-03 08:00", 2880),
    ],
)
def test_elapsed_time(departure, arrival, minutes):
    table = [["Origin", "Destination", "Start", "End"], ["A", "B", departure, arrival]]
    assert samples_of(table, timezone="Europe/Berlin").value.tolist() == [minutes]


@pytest.mark.parametrize(
    ("header", "cells", "value"),
    [
        (
            ["pickup_datetime", "dropoff_datetime"],
            [MOMENT, MOMENT + datetime.timedelta(minutes=9)],
            9,
        ),
        (["Date", "Time", "Vehicle", "TravelTimeSeconds"], ["2026-03-23", "15:04", 12, 540], 540),
        (["Logged", "Driver no", "km", "Time"], [MOMENT, 7, 3, "0:09:00"], 9),
        (["Time", "Odometer", "Dauer (s)"], [MOMENT, 52000, 540], 540),
        (["when", "Temperature", "Fare (EUR)"], [MOMENT, 21, 9], 9),
        (["Time", "Distance (mi)", "Avg speed (mph)"], [MOMENT, 3, 20], 9),
        (
            ["Datum", "Uhrzeit", "Länge (m)", "Geschwindigkeit (km/h)"],
            ["23.03.2026", "15:04", 4500, 30],
            9,
        ),
        (["Start time", "End time", "Duration"], [MOMENT, MOMENT, 9], 9),
    ],
)
def test_the_cost_is_told_from_the_other_columns(header, cells, value):
    found = samples_of([["From", "To", *header], ["A", "B", *cells]])
    assert (found.value.tolist(), found.time.tolist()) == ([approx(value)], [SECONDS])


def test_a_cost_in_doubt_is_asked_for_and_can_be_named(tmp_path):
    path = text_file(
        tmp_path / "x.csv", [["ts", "from", "to", "Planned", "Actual"], [MOMENT, "A", "B", 5, 9]]
    )
    (finding,) = (f for f in check(path) if f.severity == "error")
    assert "“Planned”, “Actual”" in finding.message and "--column" in finding.message
    assert load(path, columns={"value": "actual"}).arc_samples.value.tolist() == [9]
    assert "No column is headed" in " ".join(
        f.message for f in check(path, columns={"value": "Real"})
    )


def test_units_of_time_are_converted():
    arcs = [["from", "to", "min (h)", "max (h)"], ["A", "B", 0, 1]]
    problem = problem_of(Arcs=arcs, Samples=[[*LOG[:3], "Duration (s)"], [MOMENT, "A", "B", 90]])
    assert (
        problem.network.support_max.item(),
        problem.arc_samples.value.item(),
        problem.settings.unit,
    ) == (60, 1.5, "min")


def test_stops_make_legs_without_the_waiting_or_the_night():
    day = [("A", None, "07:00"), ("B", "07:10", "07:30"), ("C", "07:45", None)]
    table = [
        ["T1", stop, *(t and f"2026-03-{d} {t}" for t in times)]
        for d in (23, 24)
        for stop, *times in day
    ]
    random.Random(0).shuffle(table)
    problem = problem_of(
        Samples=[["trip_id", "stop_name", "arrival_time", "departure_time"], *table]
    )
    assert sorted(problem.arc_samples.value.tolist()) == [10, 10, 15, 15]
    assert problem.network.arc_count == 2


def test_wide_samples_under_timestamps():
    table = [["from", "to", MOMENT, "2026-03-24 15:04"], ["A", "B", 5, 7]]
    assert samples_of(table).time.tolist() == [SECONDS, SECONDS + 86400]


def test_a_list_of_links_gives_lengths_and_positions_and_may_have_holes(tmp_path):
    header = ["link", "from", "to", "metres", "from_lon", "from_lat", "to_lon", "to_lat"]
    links = text_file(
        tmp_path / "net.csv",
        [header, [1, "A", "B", 1000, 10, 0, 11, 1], [2, "A", "C", 9, 10, 0, 12, 2]],
    )
    log = text_file(tmp_path / "feed.csv", [["time", "link", "speed (km/h)"], [MOMENT, 1, 30]])
    problem = load(log, links)
    assert (solve(problem, "A", "B").worst_case, solve(problem, "A", "C").status) == (
        approx(2),
        "unreachable",
    )
    assert problem.network.coordinates[:, 1].tolist() == [0, 1, 2]
    assert any("A → C" in finding.message for finding in problem.findings)


def test_a_few_impossible_rows_are_left_out_and_slow_trips_stay():
    table = rows(200)
    table[3][3], table[4][3], table[5][2], table[6][0], table[7][3], table[8][3] = (
        -4,
        0,
        None,
        "soon",
        "n/a",
        900,
    )
    loaded = read(Samples=[LOG, *table])
    assert said(loaded.findings, "warning").keys() == {
        f"Samples!{c}" for c in ("D5", "D6", "C7", "A8", "D9")
    }
    assert (len(loaded.problem.arc_samples.value), loaded.problem.arc_samples.value.max()) == (
        195,
        900,
    )
    for row in table[:60]:
        row[3] = -1
    assert "too many" in read(Samples=[LOG, *table]).findings[0].message


def test_a_toll_of_nothing_is_no_fault():
    table = [[*row[:3], row[3] * (i % 9 > 0)] for i, row in enumerate(rows())]
    assert len(samples_of([LOG, *table], unit="EUR").value) == 60


def test_format_1_keeps_ignoring_when_and_other_sheets(tmp_path):
    intervals = [["from", "to", "high", "p", "when"], ["A", "B", 10, 1, "checked in May"]]
    path = write(
        tmp_path / "a.xlsx",
        Arcs=ARCS,
        Intervals=intervals,
        Raw=[LOG, [MOMENT, "X", "Y", 1]],
        Settings=settings(format_version=1),
    )
    problem = load(path)
    assert solve(problem, "A", "B").worst_case == 10
    assert "format_version" in said(problem.findings, "info")["Intervals!E1"]


def test_monthly_sheets_of_any_name_are_one_log(tmp_path):
    path = write(tmp_path / "a.xlsx", March=[LOG, *rows()[:30]], April=[LOG, *rows()[20:]])
    assert len(load(path).arc_samples.value) == 60


def random_log(draw):
    places = draw.sample(["Depot", "Süd, Tor", 'The "Quay"', "007", "Café", "a b", "x" * 40], 4)
    style = draw.choice(
        ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M%z"]
    )
    shape, comma = draw.choice(["value", "times", "speed", "stops", "trips"]), draw.random() < 0.3
    header = {
        "value": ["Timestamp", "From", "To", "Duration (min)"],
        "times": ["Departure", "From", "To", "Arrival"],
        "speed": ["Timestamp", "From", "To", "Speed (km/h)", "Length (km)"],
        "stops": ["Time", "Trip", "Stop"],
        "trips": ["Timestamp", "Path", "Minutes"],
    }[shape]
    table = [["Note", *header]]
    for number in range(draw.randint(300, 500)):
        start = MOMENT.replace(tzinfo=ZoneInfo("Europe/Berlin")) + datetime.timedelta(
            minutes=47 * number
        )
        began, ended = (
            t.strftime(style)
            for t in (start, start + datetime.timedelta(minutes=draw.randint(1, 40)))
        )
        figure, ends = (
            f"{draw.uniform(1, 40):.2f}".replace(".", ".,"[comma]),
            draw.sample(places, 2),
        )
        row = {
            "value": [began, *ends, figure],
            "times": [began, *ends, ended],
            "speed": [began, *ends, figure, "3"],
            "stops": [began, number // 4, places[number % 4]],
            "trips": [began, " > ".join(draw.sample(places, 3)), figure],
        }[shape]
        if draw.random() < 0.02:
            row[draw.randrange(len(row))] = draw.choice(["", " ", "#N/A"])
        table.append([draw.choice(["", "ok", "two\nlines", "5; or, 6"]), *row])
        table += draw.choices([[], [[]], [table[0]]], [200, 1, 1])[0]
    return [["Export of trips"], []][: draw.randint(0, 2)] + table


def understood(path):
    loaded = load_files([path], {"timezone": "Europe/Berlin"}, Control())
    problem = loaded.require()
    columns = [
        (s.subject, s.value, s.time, s.origins.row, s.column)
        for s in (problem.arc_samples, problem.path_samples)
    ]
    return (
        problem.nodes,
        [np.nan_to_num(c).tolist() for part in columns for c in part],
        loaded.findings,
        bool(loaded.grids[0].bulk),
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_readers_of_short_and_long_files_agree(seed, tmp_path, monkeypatch):
    draw = random.Random(seed)
    dialect = {
        "delimiter": draw.choice(",;\t|"),
        "lineterminator": draw.choice(["\n", "\r\n"]),
        "quoting": draw.choice([0, 0, 1]),
    }
    encoding = draw.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"])
    path = text_file(
        tmp_path / draw.choice(["a [1].csv", "a.csv.gz"]), random_log(draw), encoding, **dialect
    )
    if seed % 5 == 0 and path.suffix == ".csv":  # a stray quotation mark, and no last line break
        path.write_bytes(path.read_bytes().replace(b"ok", b'o"k', 2).removesuffix(b"\n"))
    *short, is_long = understood(path)
    monkeypatch.setattr(opening, "LONG_FILE_BYTES", 1000)
    monkeypatch.setattr(long_csv, "HEAD_BYTES", 6000)
    monkeypatch.setattr(long_csv, "_BLOCK_BYTES", 2 * draw.randint(200, 4000))
    monkeypatch.setattr(long_csv, "_FEW", draw.choice([100, 10_000]))
    assert (is_long, understood(path)) == (False, (*short, True))


@pytest.mark.parametrize("count", [50, 3000])
def test_parquet_agrees_with_csv(tmp_path, count):
    table = [[*row[:3], None if i == 9 else row[3] + 0.1] for i, row in enumerate(rows(count))]
    path = text_file(
        tmp_path / "log.csv", [["timestamp", "from", "to", 'Duration"; (min)'], *table]
    )
    (folder := tmp_path / "year=2026").mkdir()
    duckdb.read_csv(str(path)).write_parquet(str(folder / "draft.parquet"))
    parquet = (folder / "draft.parquet").rename(folder / "log [1].parquet")
    assert understood(parquet)[:2] == understood(path)[:2]
    parquet.write_bytes(parquet.read_bytes()[:-50])
    assert "damaged" in check(parquet)[0].message


def test_a_long_log_can_be_cancelled_and_has_a_limit(tmp_path, monkeypatch):
    path, told = text_file(tmp_path / "log.csv", [LOG, *rows(1000) * 120]), []
    control = Control(
        progress=lambda text: (told.append(text), "%" in text and control.cancel.set())
    )
    with pytest.raises(CancelledError):
        load_files([path], {}, control)
    assert told[-1].startswith("Reading log.csv: ")
    monkeypatch.setattr(limits, "MOST_LOG_ROWS", 50_000)
    monkeypatch.setattr(long_csv, "split_block", None)  # it is refused by its size alone
    assert "beyond the limit of 50,000 rows" in check(path)[0].message


def test_a_trip_number_that_ends_past_midnight_starts_anew_that_evening():
    stops = [
        ["N1", node, f"2026-03-{day + late:02} {clock}"]
        for day in range(2, 9)
        for node, late, clock in (("A", 0, "23:50"), ("B", 1, "00:20"))
    ]
    network = problem_of(Samples=[["trip", "stop", "timestamp"], *stops]).network
    assert list(map(network.arc_label, range(network.arc_count))) == ["A → B"]


@pytest.mark.parametrize(
    ("header", "unit"), [("Sek", "s"), ("Tid (sek)", "s"), ("Cost (sek)", "kr"), ("SEK", "kr")]
)
def test_sek_is_seconds_unless_the_header_speaks_of_money(tmp_path, header, unit):
    rows = "".join(f"A,B,2026-03-{day:02} 08:00,{30 + day % 7}\n" for day in range(1, 29))
    (tmp_path / "log.csv").write_text(f"from,to,timestamp,{header}\n{rows}")
    assert load(tmp_path / "log.csv").settings.unit == unit


def test_numbered_places_beside_a_column_of_seconds_are_no_routes(tmp_path):
    rows = "".join(f"{n % 3},{n % 3 + 1},2026-03-{n:02} 08:00,{30 + n % 7}\n" for n in range(1, 29))
    (tmp_path / "lifts.csv").write_text(f"Etage A,Etage B,Zeit,Sek\n{rows}")
    assert "Etage A" in check(tmp_path / "lifts.csv")[0].message
