"""Lanes: the figures against DuckDB and against solve, and what is said only beyond chance."""

import csv
import datetime
import itertools
import json

import duckdb
import numpy as np
import openpyxl
import pytest
from helpers import ARCS, problem_of
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.histories.differences import Trips, clearly_best, trend

PLACES = ["Airport", "Bay", "Centre", "=Docks", "Elms"]
START = datetime.datetime(2026, 1, 5)
DAY = 86_400


def saved(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.fixture(scope="module")
def rides(tmp_path_factory):
    """Simulated. Swift is quicker from the airport, and elsewhere the carriers are alike."""
    random = np.random.default_rng(3)
    rows = [["from", "to", "timestamp", "minutes", "Carrier"]]
    for number, (source, target) in enumerate(itertools.permutations(PLACES, 2)):
        count = 0 if (source, target) == ("Bay", "Elms") else 6 if number == 5 else 120
        usual = 90 if (source, target) == ("Bay", "Centre") else 20 + number
        for minute in random.integers(0, 84 * 1440, count).tolist():
            carrier = random.choice(["Swift", "Plod"])
            cost = usual * random.lognormal(0, 0.05 + 0.01 * number)
            cost *= 0.8 if source == "Airport" and carrier == "Swift" else 1
            left = START + datetime.timedelta(minutes=minute)
            rows.append([source, target, left, round(cost, 1), carrier])
    return saved(tmp_path_factory.mktemp("lanes") / "rides.csv", rows)


@pytest.mark.parametrize(
    ("by", "sql"),
    [
        ((), "''"),
        (("carrier",), "Carrier"),
        (("weekday", "month"), "strftime(timestamp, '%a%Y-%m')"),
    ],
)
def test_what_happened_is_what_duckdb_finds(rides, by, sql):
    expected = duckdb.sql(
        f'SELECT "from", "to", {sql}, count(*), count(DISTINCT timestamp::DATE), avg(minutes), '
        f"quantile_disc(minutes, [0.5, 0.8, 0.9, 0.95]) FROM '{rides.as_posix()}' GROUP BY ALL"
    ).fetchall()
    lanes = drspp.lanes(drspp.load(rides), by=by).lanes
    found = {(lane.source, lane.target, "".join(lane.group.values())): lane for lane in lanes}
    assert len(lanes) == len(expected)
    for *key, trips, days, mean, (usual, p80, p90, p95) in expected:
        lane = found[tuple(key)]
        assert (lane.trips, lane.days, lane.mean) == (trips, days, approx(mean))
        assert (lane.usual, lane.p80, lane.p90, lane.p95) == (usual, p80, p90, p95)
        assert (lane.lottr, lane.tttr) == (p80 / usual, p95 / usual)
    ranks = [(lane.trips < 10, -lane.tttr) for lane in lanes]
    assert ranks == sorted(ranks)


@pytest.mark.parametrize("by", [(), "period"])
def test_what_to_plan_on_is_what_solve_gives(rides, by):
    problem = drspp.load(rides)
    for lane in drspp.lanes(problem, by=by, on_time=0.8, deadline=33).lanes[::3]:
        ends = lane.source, lane.target
        when = lane.group.get("period")
        timely = drspp.on_time(problem, *ends, level=0.8, deadline=33, when=when)
        assert (lane.allowance, lane.probability) == approx((timely.allowance, timely.probability))
        assert lane.worst_case == approx(drspp.solve(problem, *ends, when=when).worst_case)


def test_undated_samples_and_whole_trips_are_lanes_too():
    legs = [["A", "B", "", cost] for cost in range(20, 50)]
    trips = [["", "", "A > B > C", cost] for cost in range(60, 90)]
    problem = problem_of(Arcs=ARCS, Samples=[["from", "to", "path", "value"], *legs, *trips])
    leg, trip = drspp.lanes(problem).lanes
    assert (leg.days, leg.allowance) == (None, approx(drspp.on_time(problem, "A", "B").allowance))
    assert (trip.source, trip.target, trip.usual) == ("A", "C", 74)


def test_a_pair_with_rows_is_answered_from_them_and_a_chain_is_called_one(rides):
    problem = drspp.load(rides)
    assert drspp.solve(problem, "Bay", "Centre").nodes == ["Bay", "Centre"]
    assert drspp.solve(problem, "Elms", "Centre", via=["Bay"]).nodes == ["Elms", "Bay", "Centre"]
    for chain in (
        drspp.solve(problem, "Bay", "Elms"),
        drspp.solve(problem, "Bay", "Centre", avoid=["Bay > Centre"]),
    ):
        assert len(chain.nodes) == 3
        assert "chain-of-journeys" in [finding.code for finding in chain.findings]
    as_legs = drspp.load(rides, settings={"routing": "chain"})
    assert len(drspp.solve(as_legs, "Bay", "Centre").nodes) == 3


def log_of(pairs, shared_times=False, trips=False):
    random = np.random.default_rng(1)
    rows = [["from", "to", "timestamp", "minutes", "trip"]]
    for day, (step, pair) in itertools.product(range(12), enumerate(pairs)):
        minute = day * 1440 + 480 + (0 if shared_times else step * 3 + int(random.integers(3)))
        left = START + datetime.timedelta(minutes=minute)
        rows.append([*pair, left, random.uniform(1, 2), day if trips else len(rows)])
    return problem_of(Samples=rows)


ALL_PAIRS = list(itertools.permutations("ABCDEFGH", 2))
ONE_TOUR = list(itertools.pairwise("ABCDEACEBDA" + "EDCBADBECA"))
GRID = [(f"{x} {y}", f"{x + d} {y + 1 - d}") for x in range(4) for y in range(4) for d in (0, 1)]


@pytest.mark.parametrize(
    ("log", "is_direct"),
    [
        ({"pairs": ALL_PAIRS}, True),
        ({"pairs": ALL_PAIRS, "shared_times": True}, False),
        ({"pairs": ONE_TOUR}, True),
        ({"pairs": ONE_TOUR, "trips": True}, False),
        ({"pairs": GRID}, False),
        ({"pairs": ["AB", "BC", "AC"]}, False),
        ({"pairs": ["AX", "AY", "BX"]}, True),
        ({"pairs": ["AB", "BA"]}, True),
    ],
)
def test_journeys_are_told_from_legs(log, is_direct):
    assert (log_of(**log).network.journeys is not None) == is_direct


def test_the_best_carrier_is_named_only_where_there_is_one(rides):
    lanes = drspp.lanes(drspp.load(rides), by="Carrier").lanes
    best = {(lane.source, lane.group["Carrier"]) for lane in lanes if lane.is_best}
    assert (best, sum(lane.is_best for lane in lanes)) == ({("Airport", "Swift")}, 4)
    with pytest.raises(drspp.InputError, match="Did you mean “Carrier”"):
        drspp.lanes(drspp.load(rides), by="carier")


def test_months_before_1970_are_groups_like_any_other():
    first = datetime.datetime(1969, 11, 20, 8)
    rows = [[first + datetime.timedelta(days=day), "A", "B", 5 + day % 3] for day in range(60)]
    problem = problem_of(Samples=[["timestamp", "from", "to", "minutes"], *rows])
    lanes = drspp.lanes(problem, by="month").lanes
    trips = {lane.group["month"]: lane.trips for lane in lanes}
    assert trips == {"1969-11": 11, "1969-12": 31, "1970-01": 18}


def simulated_trips(random, level=0.0, slow_share=0.0):
    """Three a day for 16 weeks. Days have moods, which last."""
    mood = list(itertools.accumulate(random.normal(0, 0.08, 112), lambda a, b: 0.5 * a + b))
    day = np.repeat(np.arange(112), 3)
    cost = 30 * np.exp(np.take(mood + np.array(level), day) + random.normal(0, 0.1, len(day)))
    return Trips.of(cost * np.where(random.random(len(day)) < slow_share, 2, 1), day * float(DAY))


def test_chance_seldom_passes_for_a_trend_or_a_best_group_and_real_ones_are_found():
    random = np.random.default_rng(5)
    rise = 0.25 * (np.arange(112) >= 84)

    def share(is_claimed):
        return np.mean([is_claimed() for _ in range(200)])

    def best_of(*changes):
        return clearly_best([simulated_trips(random, **change) for change in changes])

    assert share(lambda: trend(simulated_trips(random), 111) is not None) <= 0.03
    assert share(lambda: best_of({}, {}, {}) is not None) <= 0.02
    assert share(lambda: (trend(simulated_trips(random, rise), 111) or 0) > 1.1) > 0.85
    assert share(lambda: best_of({"level": 0.15}, {}) == 1) > 0.85
    assert share(lambda: best_of({"level": -0.05, "slow_share": 0.25}, {}) == 1) > 0.85


DAYS = [START + datetime.timedelta(days=day, hours=8) for day in range(30)]
NAMED = {
    "long": [
        ["route_code", "timestamp", "duration (min)"],
        *(
            [name, day, cost + day.day % 3]
            for day in DAYS
            for name, cost in (("R1", 9), ("R2", 19))
        ),
    ],
    "wide": [
        ["Date", "R1 (min)", "R2 (min)"],
        *([day.date(), 9 + day.day % 3, 19 + day.day % 3] for day in DAYS),
        ["2026-03-01", "n/a", ""],
    ],
    "probe": [
        ["tmc_code", "measurement_tstamp", "speed", "reference_speed", "travel_time_minutes"],
        *([n, d, 40, 55, cost + d.day % 3] for d in DAYS for n, cost in (("R1", 9), ("R2", 19))),
    ],
}


@pytest.mark.parametrize("shape", NAMED)
def test_named_routes_have_lanes_and_no_network(shape, tmp_path, capsys):
    path = str(saved(tmp_path / "log.csv", NAMED[shape]))
    assert main(["lanes", path, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    found = [(lane["name"], lane["source"], lane["usual"]) for lane in answer["lanes"]]
    assert (found, answer["unit"]) == ([("R1", None, 10), ("R2", None, 20)], "min")
    assert 11 <= answer["lanes"][0]["allowance"] < 12.5
    assert main(["solve", path]) == 2
    assert "drspp lanes" in capsys.readouterr().err


def test_pings_and_rides_between_coordinates_do_not_pass_for_routes(tmp_path):
    pings = [["time", "lat", "lon"], *([day, 56.1 + day.day / 99, 10.2] for day in DAYS)]
    rides = [["time", "minutes", "pickup_lat"], *([day, day.day, 56.1] for day in DAYS)]
    for rows in (pings, rides):
        assert drspp.check(saved(tmp_path / "log.csv", rows))[0].severity == "error"


def test_the_table_is_written_for_a_manager_and_as_csv(rides, tmp_path):
    outputs = [f"-o{tmp_path / f'lanes.{suffix}'}" for suffix in ("xlsx", "csv", "pdf")]
    assert main(["lanes", str(rides), "--by", "carrier", *outputs]) == 0
    sheet = openpyxl.load_workbook(tmp_path / "lanes.xlsx")["Lanes"]
    rules = [rule.type for each in sheet.conditional_formatting for rule in each.rules]
    assert (sheet.freeze_panes, rules) == ("B2", ["dataBar", "dataBar"])
    assert sheet.auto_filter.ref.endswith(str(sheet.max_row))
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    rows = list(csv.DictReader((tmp_path / "lanes.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == sheet.max_row - 1
    assert "'=Docks" in {row["From"] for row in rows}


def test_a_matrix_of_allowances_agrees_with_solve(rides, tmp_path):
    problem = drspp.load(rides)
    table = drspp.matrix(problem, ["Bay", "Centre", "Elms"], on_time=0.9)
    for pair in table.routes:
        assert pair.nodes == drspp.solve(problem, pair.source, pair.target).nodes
        assert pair.on_time.allowance == drspp.on_time(problem, pair.source, pair.target).allowance
    assert table.chained == 1
    drspp.export(problem, table, tmp_path / "allow.csv")
    first_row = (tmp_path / "allow.csv").read_text().splitlines()[1].split(",")
    assert first_row == ["Bay", "0.0", *(str(pair.on_time.allowance) for pair in table.routes[:2])]


@pytest.mark.parametrize("code", ["D", "H", "S", "M", "m-"])
def test_a_code_that_starts_like_a_unit_is_no_cost(tmp_path, code):
    rows = [["Route", "Date", "Minutes", "Driver"]]
    rows += [
        ["Ring road", f"2026-03-{day:02}", 20 + day, f"{code}{day % 3}"] for day in range(1, 30)
    ]
    (lane,) = drspp.lanes(drspp.load(saved(tmp_path / "log.csv", rows))).lanes
    assert lane.usual == 35


def test_a_tour_without_places_is_a_named_route(tmp_path):
    rows = [["Tour", "Datum", "Fahrzeit [min]", "Fahrzeug"]]
    rows += [[f"T{n % 2}", f"{n}.03.2026", 20 + n, f"H-AB {n % 3}"] for n in range(1, 30)]
    table = drspp.lanes(drspp.load(saved(tmp_path / "log.csv", rows)))
    assert {lane.name for lane in table.lanes} == {"T0", "T1"}
