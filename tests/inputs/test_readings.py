"""A reading is judged as a whole, and a user is asked once, with the flags to answer by."""

import datetime
import json
import shlex

import pytest
from helpers import FIXTURES, write_csv

from drspp_gui import check, load, review
from drspp_gui.cli import main
from drspp_gui.inputs.schema.choices import Role, by_single_headers, column_flag

START = datetime.datetime(2026, 3, 2, 7, 10)


def at(trip, minutes=0):
    return START + datetime.timedelta(hours=7 * trip, minutes=minutes)


def taken(trip):
    return 30 + trip % 7


def log_of(path, **columns):
    """Each column is given as a function of the trip's number."""
    rows = [["Depot", "Port", *(cell(trip) for cell in columns.values())] for trip in range(40)]
    return write_csv(path / "log.csv", [["from", "to", *columns], *rows])


def findings(path, severity, **options):
    return [finding for finding in check(path, **options) if finding.severity == severity]


def test_a_reading_that_loses_most_rows_gives_way_and_says_so(tmp_path):
    log = log_of(
        tmp_path,
        departure=at,
        arrival=lambda trip: at(trip, -25 - trip % 3),  # at the ramp, before leaving
        delivered=lambda trip: at(trip, taken(trip)),
    )
    assert load(log).arc_samples.value.tolist() == list(map(taken, range(40)))
    (warning,) = findings(log, "warning")
    assert (warning.code, warning.cell) == ("column-guessed", "D1")
    assert "“delivered” as arrival" in warning.message
    assert "--column arrival=arrival" in warning.message


def test_a_column_that_the_user_chose_never_gives_way(tmp_path):
    log = log_of(
        tmp_path,
        departure=at,
        arrival=lambda trip: at(trip, -25 - trip % 3),
        delivered=lambda trip: at(trip, taken(trip)),
    )
    errors = findings(log, "error", columns={"departure": "departure", "arrival": "arrival"})
    assert [error.code for error in errors] == ["too-many-faulty-rows", "impossible-time"]


def test_two_readings_that_fit_and_differ_are_a_question(tmp_path):
    log = log_of(
        tmp_path,
        departure=at,
        arrival=lambda trip: at(trip, -25 - trip % 3),
        dispatched=lambda trip: at(trip, -200 - trip % 5),
        delivered=lambda trip: at(trip, taken(trip)),
    )
    (error,) = findings(log, "error")
    assert error.code == "column-in-doubt"
    assert "arrival=delivered" in error.message and "departure=dispatched" in error.message


def test_loads_that_are_still_under_way_do_not_make_the_fare_the_cost(tmp_path):
    columns = {
        "departure": at,
        "arrival": lambda trip: at(trip, taken(trip)) if trip < 12 else "",
        "Fare (EUR)": lambda trip: 80 + trip,
    }
    assert load(log_of(tmp_path, **columns)).arc_samples.value.tolist() == list(
        map(taken, range(12))
    )


def test_skipped_rows_are_still_counted_and_named(tmp_path):
    log = log_of(tmp_path, departure=at, arrival=lambda trip: at(trip, 30 if trip % 4 else -5))
    assert "bad_rows=skip" in findings(log, "error")[0].message
    problem = load(log, settings={"bad_rows": "skip"})
    assert (problem.account.used, problem.account.total) == (30, 40)
    assert "Left out 10 of 40 rows (rows 2, 6," in problem.findings[0].message


def test_the_printed_flags_can_be_pasted(tmp_path, capsys):
    rows = [[f"Q{trip % 3}", f"Z{trip % 2}", at(trip), taken(trip), 2.5] for trip in range(40)]
    header = ["Honnan jött", "Hová ment", "Mikor", "Zork $", "Blee"]
    log = str(write_csv(tmp_path / "log.csv", [header, *rows]))
    assert main(["lanes", log, "--json"]) == 1
    found = json.loads(capsys.readouterr().out)["findings"]
    (proposal,) = [each["message"] for each in found if each["code"] == "columns-proposed"]
    assert "40 of 40 rows would be used" in proposal
    flags = shlex.split(proposal[proposal.index("--column") :])
    assert main(["lanes", log, *flags, "--json"]) == 0
    lanes = json.loads(capsys.readouterr().out)["lanes"]
    assert len(lanes) == 6 and all(30 <= lane["mean"] <= 36 for lane in lanes)


@pytest.mark.parametrize("title", ["Plain", "Two words", 'Say "when"', "It's $5!", "a\\b `c`"])
def test_a_header_stays_text_in_a_flag(title):
    assert shlex.split(column_flag("value", [title])) == ["--column", f"value={title}"]


def test_a_plus_joins_two_headers_only_if_no_header_holds_it():
    chosen = {"day+time (utc+1)": Role("departure"), "day+end": Role("arrival")}
    assert by_single_headers(chosen, ["day", "time (utc+1)", "end"]) == {
        "day": Role("date"),
        "time (utc+1)": Role("departure"),
        "end": Role("arrival"),
    }
    assert by_single_headers(chosen, ["day", "end", *chosen]) == chosen


@pytest.mark.parametrize("departure", ["Zork+Blee", "Blee+Zork"])
def test_a_date_and_a_clock_may_come_in_either_order(tmp_path, departure):
    log = log_of(
        tmp_path, Zork=lambda trip: at(trip).date(), Blee=lambda trip: at(trip).time(), value=taken
    )
    times = load(log, columns={"departure": departure}).arc_samples.time
    assert times[3] == (at(3) - datetime.datetime(1970, 1, 1)).total_seconds()


def test_a_clock_that_moves_with_the_start_is_no_duration(tmp_path):
    columns = {
        "date": lambda trip: at(trip).date(),
        "Call time": lambda trip: at(trip, -9 - trip % 3).time(),
        "Pickup time": lambda trip: at(trip).time(),
        "Dropoff time": lambda trip: at(trip, taken(trip)).time(),
    }
    assert load(log_of(tmp_path, **columns)).arc_samples.value.tolist() == list(
        map(taken, range(40))
    )


@pytest.mark.parametrize(
    ("names", "places"),
    [
        (["Leeds to York", "York to Hull"], 3),
        (["JFK-LAX", "LAX-SFO"], 3),
        (["Depot → Port", "Depot → Mill"], 3),
        (["A1 - northbound", "A1 - southbound"], 0),
        (["Stoke-on-Trent", "Weston-super-Mare"], 0),
    ],
)
def test_a_lane_may_hold_both_its_ends(tmp_path, names, places):
    rows = [[names[trip % 2], at(trip), taken(trip)] for trip in range(40)]
    network = load(write_csv(tmp_path / "log.csv", [["Lane", "Date", "Minutes"], *rows])).network
    assert (len(network.nodes) if network.has_places else 0) == places
    assert list(network.arc_names) == names


def test_a_night_run_is_no_trip_back_even_without_a_date_of_service(tmp_path):
    rows = []
    for day in range(20):
        left = datetime.datetime(2026, 3, 1, 15, day) + datetime.timedelta(days=day)
        rows += [[53, "Depot", left], [53, "Port", left + datetime.timedelta(hours=16)]]
    problem = load(write_csv(tmp_path / "log.csv", [["train", "station", "timestamp"], *rows]))
    assert problem.arc_samples.value.tolist() == [960] * 20


def test_a_row_that_lies_a_year_on_is_left_out_but_a_second_season_is_not(tmp_path):
    def moved(trips):
        return lambda trip: at(4 * trip) + datetime.timedelta(days=365 * (trip in trips))

    assert load(log_of(tmp_path, timestamp=moved([17]), minutes=taken)).account.used == 39
    assert load(log_of(tmp_path, timestamp=moved(range(34, 40)), minutes=taken)).account.used == 40


def test_numbered_columns_beside_a_duration_are_no_further_trips(tmp_path):
    extras = {f"extra_{number}": lambda trip: 3.5 * trip for number in range(4)}
    problem = load(log_of(tmp_path, timestamp=at, minutes=taken, **extras))
    assert problem.arc_samples.value.tolist() == list(map(taken, range(40)))


def test_unknown_headers_are_found_above_an_index_without_one(tmp_path):
    rows = [[trip, f"Linha {trip % 2}", at(trip), taken(trip)] for trip in range(40)]
    header = ["", "nome_linha", "hora_realizada", "duracao_realizada"]
    assert load(write_csv(tmp_path / "log.csv", [header, *rows])).network.arc_count == 2


def test_stops_under_any_headers_are_told_by_their_order_and_shown():
    problem = load(FIXTURES / "reports" / "calls_under_short_headers.csv")
    assert len(problem.arc_samples.value) == 80 and "Junction" not in problem.nodes
    assert problem.findings[0].code == "column-guessed"


def calls(path, header, row_of, stops="ABC"):
    """Twelve trips, each of which takes ten minutes from stop to stop."""
    rows = [
        row_of(trip, number, stop, at(trip, 10 * number))
        for trip in range(12)
        for number, stop in enumerate(stops)
    ]
    return write_csv(path / "calls.csv", [header, *rows])


def test_a_trips_own_start_is_no_departure_from_each_stop(tmp_path):
    header = ["trip_id", "stop_id", "stop_timestamp", "start_time", "stop_count"]
    log = calls(tmp_path, header, lambda trip, _, stop, time: [trip, stop, time, at(trip, -90), 3])
    assert load(log).arc_samples.value.tolist() == [10] * 24
    errors = findings(log, "error", columns={"departure": "start_time"})
    assert "left long before it is reached" in errors[1].message


def test_a_train_that_passes_a_station_runs_on_to_the_next(tmp_path):
    def row_of(trip, _, stop, time):
        passes = stop == "B" and trip % 2
        return [trip, stop, *(["", "", time] if passes else [time, time, ""])]

    log = calls(tmp_path, ["train", "station", "arr_at", "dep_at", "pass_at"], row_of)
    assert sorted(load(log).arc_samples.value.tolist()) == [10] * 12 + [20] * 6


@pytest.mark.parametrize("has_trips", [True, False])
def test_a_delay_is_no_travel_time(tmp_path, has_trips):
    def row_of(trip, number, stop, time):
        due = time - datetime.timedelta(minutes=1 + trip % 4)
        return ["ZAB"[number], stop, due, time, 1 + trip % 4, *[trip, number] * has_trips]

    header = ["from", "to", "scheduled_time", "actual_time", "delay_minutes"]
    log = calls(tmp_path, header + ["train_id", "stop_sequence"] * has_trips, row_of)
    if has_trips:
        assert load(log).arc_samples.value.tolist() == [10] * 24
    else:
        assert [error.code for error in findings(log, "error")] == ["column-missing"]


def test_journeys_among_other_entries_give_their_ends(tmp_path):
    names = [*(f"Stop {number} to Bank" for number in range(30)), "Bus journey", "Top-up"]
    rows = [[at(trip), at(trip, 20), name] for trip, name in enumerate(names)]
    problem = load(write_csv(tmp_path / "card.csv", [["Start", "End", "Action"], *rows]))
    assert problem.network.arc_count == 32 and "Bank" in problem.nodes


def test_times_win_over_a_duration_that_rounds_short_trips_to_nothing(tmp_path):
    seconds = [40 + 100 * (trip % 5) for trip in range(40)]
    log = log_of(
        tmp_path,
        start=at,
        end=lambda trip: at(trip, seconds[trip] / 60),
        duration=lambda trip: f"00:{seconds[trip] // 60:02}",
    )
    assert (60 * load(log).arc_samples.value).round().tolist() == seconds


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("parcel_scans", "barcode,scan_time,facility,event"),
        ("parcel_scans", "AWB,Event Date,City,Description"),
        ("night_train", "Betriebstag,Zug,Bahnhof,Ankunft,Abfahrt"),
        ("row_for_each_article", "Sendungsnummer,Pos,Von,Nach,Versanddatum,Lieferdatum"),
        ("row_for_each_article", "Invoice No,Line,POL,POD,Ship Date,Delivery Date"),
        ("french_stations", "Datum;Abfahrtsbahnhof;Ankunftsbahnhof;Fahrzeit (min)"),
    ],
)
def test_other_wordings_give_the_same_trips(tmp_path, name, header):
    known = FIXTURES / "reports" / f"{name}.csv"
    rows = known.read_text(encoding="utf-8").splitlines()[1:]
    (tmp_path / "log.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    found, expected = (load(path).arc_samples for path in (tmp_path / "log.csv", known))
    assert found.value.tolist() == expected.value.tolist()


def date_of(trip, days=0):
    return f"{at(trip) + datetime.timedelta(days):%Y-%m-%d}"


def clock_of(trip, minutes=0):
    return f"{at(trip, minutes):%H:%M}"


def train_log(path, first_date, second_date):
    columns = {
        first_date: lambda trip: date_of(trip, -(trip % 20)),
        "Price": lambda trip: 10,
        second_date: date_of,
        "Departure Time": clock_of,
        "Arrival Time": lambda trip: clock_of(trip, 33),
        "Actual Arrival Time": lambda trip: clock_of(trip, taken(trip)),
    }
    return log_of(path, **columns)


@pytest.mark.parametrize(
    ("first_date", "is_in_doubt"), [("Date of Purchase", False), ("Date of Ticket", True)]
)
def test_a_clock_gets_the_likelier_of_two_dates(tmp_path, first_date, is_in_doubt):
    log = train_log(tmp_path, first_date, "Date of Journey")
    assert load(log).arc_samples.time[19] == at(19).replace(tzinfo=datetime.UTC).timestamp()
    doubts = [each for each in findings(log, "warning") if first_date in each.message]
    assert len(doubts) == is_in_doubt


def test_an_arrival_beside_an_actual_arrival_is_the_timetable(tmp_path):
    problem = load(train_log(tmp_path, "Date of Purchase", "Date of Journey"))
    kept = sum(taken(trip) <= 33 for trip in range(40))
    assert review(problem).overall.met == kept / 40


def test_a_required_date_is_a_promise_and_no_arrival(tmp_path):
    dates = {"shippedDate": date_of, "requiredDate": lambda trip: date_of(trip, 20)}
    [doubt] = findings(log_of(tmp_path, **dates), "warning")
    assert "seems to be a plan" in doubt.message
    log = log_of(tmp_path, **dates, receivedDate=lambda trip: date_of(trip, 3 + trip % 2))
    assert review(load(log)).overall.met == 1


def test_a_diary_of_commutes_opens_by_its_duration_though_distances_are_missing(tmp_path):
    header = ["Date", "StartTime", "GoingTo", "Distance", "AvgSpeed", "TotalTime", "Toll road"]
    rows = [
        [date_of(n), clock_of(n), ["Home", "Work"][n % 2], 50 if n % 4 else "", 3000 / taken(n)]
        for n in range(40)
    ]
    rows = [[*row, taken(n), "Yes" if n % 3 else "No"] for n, row in enumerate(rows)]
    problem = load(write_csv(tmp_path / "diary.csv", [header, *rows]))
    assert sorted(problem.network.arc_names) == ["Home", "Work"]
    assert problem.arc_samples.value.tolist() == list(map(taken, range(40)))


@pytest.mark.parametrize(
    ("name", "other", "warnings"), [("DEP110064AAB", "DEP110064AAC", 0), ("Harbor", "Harbour", 1)]
)
def test_codes_that_differ_by_a_letter_are_no_slips(tmp_path, name, other, warnings):
    arcs = [["from", "to", "cost"], ["A", other, 1], [other, "B", 1], ["B", name, 1]]
    assert len(findings(write_csv(tmp_path / "Arcs.csv", arcs), "warning")) == warnings
