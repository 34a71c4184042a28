"""What lanes, hours and groups lend each other, on simulated logs whose truth is known."""

import numpy as np
import pytest
from pytest import approx
from simulated import DAY, codes, departures, log_of, noisy, rows_of, rush, stamp

import drspp_gui as drspp
from drspp_gui.questions.on_time.section import section

Z = 1.2816  # the normal quantile at 90%
SHIPPED = ["from", "to", "departure", "arrival"]


def lanes_of(random, cost, count, days=56, each_day=3, hours=(5, 21)):
    ends = [f"Shop {number}" for number in range(count)]
    leaving = [departures(random, days, each_day, hours) for _ in ends]
    return [
        [stamp(minute), "Depot", end, float(value)]
        for end, own in zip(ends, leaving, strict=True)
        for minute, value in zip(own, cost(end, own), strict=True)
    ]


def with_a_rush(random):
    return noisy(random, lambda lane, now: 40 * rush(now, 7, 9, 1.5))


def allowance(problem, target="B", source="A", **asked):
    return drspp.on_time(problem, source, target, **asked).allowance


def amounts(answer):
    return {step.name: step.amount for step in answer.steps}


def test_every_level_is_met_to_within_a_few_points():
    random = np.random.default_rng(0)
    weather = random.lognormal(0, 0.05, 200)
    cost = noisy(random, lambda lane, now: 40 * weather[(now // DAY).astype(int)], 0.2)
    problem = log_of(lanes_of(random, cost, 30, 112, 1))
    later = cost("", departures(random, 80, 100, first_day=112))
    for level in (0.5, 0.8, 0.95, 0.99):
        lanes = drspp.lanes(problem, on_time=level).lanes
        met = np.mean([(later <= lane.allowance).mean() for lane in lanes])
        assert level - 0.02 < met < level + 0.05


@pytest.mark.parametrize("trips_in_the_rush", [0, 2])
def test_a_thin_lane_learns_the_rush_from_the_others(trips_in_the_rush):
    random = np.random.default_rng(0)
    rows = lanes_of(random, with_a_rush(random), 8)
    leaving = departures(random, 12, 1, (11, 15)), departures(random, trips_in_the_rush, 1, (7, 9))
    farm = rows_of(["Depot", "Farm"], with_a_rush(random), np.concatenate(leaving))
    rows += [[time, "Depot", "Farm", value] for time, *_, value in farm]
    found = drspp.on_time(log_of(rows), "Depot", "Farm", when="07:00-09:00")
    assert found.allowance == approx(1.05 * 60 * np.exp(0.1 * Z), 0.12)
    assert "few-trips" in codes(found)


def test_the_average_of_a_thin_hour_leans_on_the_lanes_other_hours():
    random = np.random.default_rng(0)
    rows = lanes_of(random, with_a_rush(random), 8)
    when = "Mon 12:00-13:00"
    own = [row for row in rows if row[0].weekday() == 0 and row[0].hour == 12]
    leaning, alone = (
        [lane.worst_case for lane in drspp.lanes(log_of(each), when=when).lanes if lane.trips < 3]
        for each in (rows, own)
    )
    assert min(leaning) > 40 and np.mean(leaning) < np.mean(alone)


def test_a_carrier_that_is_slow_elsewhere_is_expected_to_be_slow_here():
    random = np.random.default_rng(0)
    rows = lanes_of(random, noisy(random, lambda lane, now: 40), 10)
    rows = [
        [*row[:3], row[3] * 1.5, "Slow"] if n % 2 else [*row, "Quick"] for n, row in enumerate(rows)
    ]
    rows = [row for row in rows if row[2] != "Shop 0" or row[4] == "Quick"]
    rows.append([stamp(50 * DAY + 700), "Depot", "Shop 0", 45.0, "Slow"])  # a lucky one
    problem = log_of(rows, ["timestamp", "from", "to", "value", "Carrier"])
    lanes = drspp.lanes(problem, by="Carrier").lanes
    found = {lane.group["Carrier"]: lane.allowance for lane in lanes if lane.target == "Shop 0"}
    assert found["Quick"] < 49 and found["Slow"] > 60


def test_the_lines_of_a_shipment_count_once():
    random = np.random.default_rng(0)
    rows = lanes_of(random, noisy(random, lambda lane, now: 40, 0.3), 10, 30, 1)
    lines = [row for row in rows for _ in range(random.choice([1, 1, 20]))]
    once, repeated = (
        {lane.name: (lane.allowance, lane.worst_case) for lane in drspp.lanes(log_of(each)).lanes}
        for each in (rows, lines)
    )
    assert all(repeated[name][0] == approx(once[name][0], 0.04) for name in once)
    assert all(repeated[name][1] > 0.9 * once[name][1] for name in once)


def test_a_lane_that_is_always_free_gets_nothing_and_a_fixed_price_stays():
    random = np.random.default_rng(0)
    price = {"Shop 0": 0.0, "Shop 1": 12.5}
    varied = noisy(random, lambda lane, now: 40, 0.5)
    rows = lanes_of(random, lambda lane, now: price.get(lane, varied(lane, now)) + 0 * now, 5)
    lanes = {lane.target: lane for lane in drspp.lanes(log_of(rows, unit="EUR")).lanes}
    assert [(lanes[end].allowance, lanes[end].worst_case) for end in price] == [
        (0, 0),
        (12.5, 12.5),
    ]


def test_a_steady_lane_among_erratic_ones_keeps_near_its_own_trips():
    random = np.random.default_rng(0)
    rows = lanes_of(random, noisy(random, lambda lane, now: 40, 0.9), 20)
    rows += rows_of("AB", noisy(random, lambda lane, now: 40, 0.05), departures(random, 50, 1))
    assert 40 * np.exp(0.05 * Z) < allowance(log_of(rows, routing="direct")) < 47


def test_a_lane_that_keeps_rising_lifts_no_other():
    random = np.random.default_rng(0)
    leaving = departures(random, 112, 2)
    own = rows_of("AB", noisy(random, lambda lane, now: 20), leaving)
    rising = rows_of("XY", noisy(random, lambda lane, now: 20 * np.exp(now / DAY / 60)), leaving)
    alone, beside = log_of(own), log_of(own + rising)
    assert allowance(beside) == approx(allowance(alone), 0.03)
    average = drspp.solve(alone, "A", "B").worst_case
    assert drspp.solve(beside, "A", "B").worst_case == approx(average, 0.03)
    assert "rising costs" in amounts(drspp.on_time(beside, "X", "Y"))


def test_a_rise_of_the_whole_log_reaches_a_lane_that_has_not_run_since():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda lane, now: np.where(now > 46 * DAY, 56, 40))
    rows = lanes_of(random, cost, 8) + rows_of("AB", cost, departures(random, 40, 1))
    problem = log_of(rows, routing="direct")
    found = drspp.on_time(problem, "A", "B")
    assert found.allowance == approx(1.04 * 56 * np.exp(0.1 * Z), 0.06)
    assert "above the slowest trip" in " ".join(section(found).lead)
    result = drspp.solve(problem, "A", "B")
    assert result.worst_case > 56 and "The log as a whole" in result.findings[0].message


def export_of(leaving, days_taken, today):
    """A trip that is under way has no arrival."""
    arrivals = [
        stamp(minute) if minute < today * DAY else None for minute in leaving + days_taken * DAY
    ]
    return [["A", "B", stamp(start), end] for start, end in zip(leaving, arrivals, strict=True)]


@pytest.mark.parametrize("lists_open_trips", [True, False])
def test_the_latest_arrivals_being_the_quick_ones_lowers_nothing(lists_open_trips):
    ratios = []
    for seed in range(4):
        random = np.random.default_rng(seed)
        rows = export_of(departures(random, 150, 3), random.lognormal(np.log(30), 0.4, 450), 150)
        rows = [row for row in rows if row[3] or lists_open_trips]
        ratios.append(allowance(log_of(rows, SHIPPED, unit="days")) / (30 * np.exp(0.4 * Z)))
    assert 1 < np.mean(ratios) < 1.15


def test_a_hold_up_that_only_open_trips_show_raises_the_allowance():
    random = np.random.default_rng(0)
    leaving = departures(random, 120, 2)
    taken = random.normal(np.where(leaving < 98 * DAY, 10, 40), 1)
    found = drspp.on_time(log_of(export_of(leaving, taken, 120), SHIPPED, unit="days"), "A", "B")
    assert found.allowance > 15 and "still under way" in " ".join(section(found).lead)


def test_arrivals_that_were_never_noted_raise_nothing():
    ratios = []
    for seed in range(6):
        random = np.random.default_rng(seed)
        rows = export_of(departures(random, 120, 5), random.lognormal(1, 0.3, 600), 120)
        holed = [[*row[:3], None] if random.random() < 0.15 else row for row in rows]
        whole, with_holes = (
            allowance(log_of(each, SHIPPED, unit="days")) for each in (rows, holed)
        )
        ratios.append(with_holes / whole)
    assert np.mean(ratios) == approx(1, abs=0.025)


def test_the_slowest_hour_is_named_with_the_figure_that_asking_for_it_gives():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda lane, now: 40 * rush(now, 17, 18, 1.6))
    problem = log_of(lanes_of(random, cost, 3, each_day=8))
    found = drspp.on_time(problem, "Depot", "Shop 1")
    hour = found.slowest_hours
    assert hour.when.endswith("17:00-18:00") and hour.allowance > 1.2 * found.allowance
    asked = drspp.on_time(problem, "Depot", "Shop 1", when=hour.when)
    assert asked.allowance == approx(hour.allowance) and asked.slowest_hours is None
    (lane,) = [lane for lane in drspp.lanes(problem).lanes if lane.target == "Shop 1"]
    assert (lane.allowance, lane.slowest_hours.allowance) == approx(
        (found.allowance, hour.allowance)
    )
    steady = log_of(lanes_of(random, noisy(random, lambda lane, now: 40), 3, each_day=8))
    assert drspp.on_time(steady, "Depot", "Shop 1").slowest_hours is None


def test_a_lanes_own_record_is_told_beside_the_whole_logs():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda lane, now: np.where((lane == "Shop 0") & (now > 84 * DAY), 80, 40))
    problem = log_of(lanes_of(random, cost, 12, 112, 1))
    changed, steady = (drspp.on_time(problem, "Depot", end) for end in ("Shop 0", "Shop 1"))
    assert changed.record == steady.record and changed.record.on_time > 0.87
    assert changed.own_record.on_time < 0.7 < 0.85 < steady.own_record.on_time
    assert "poor-record" in codes(changed) and "poor-record" not in codes(steady)
    assert "Over the whole log" in " ".join(section(steady).lead)


def test_a_long_log_is_fitted_to_a_sample_with_much_the_same_result(monkeypatch):
    random = np.random.default_rng(0)
    rows = lanes_of(random, with_a_rush(random), 20)
    whole = allowance(log_of(rows), "Shop 3", "Depot", when="8-9")
    monkeypatch.setattr("drspp_gui.histories.tuning.ROWS_TO_FIT", 1200)
    sampled, shuffled = (
        allowance(log_of(each), "Shop 3", "Depot", when="8-9") for each in (rows, rows[::-1])
    )
    assert sampled != whole and sampled == approx(whole, 0.04) and shuffled == approx(sampled)


@pytest.mark.parametrize("trips", [[4000], [20, 25, 4000]])
def test_one_freak_on_a_thin_lane_does_not_set_its_allowance(trips):
    random = np.random.default_rng(0)
    rows = lanes_of(random, noisy(random, lambda lane, now: 20, 0.8), 60, each_day=1)
    leaving = departures(random, len(trips), 1, first_day=50)
    rows += [[stamp(now), "Depot", "Farm", cost] for now, cost in zip(leaving, trips, strict=True)]
    found = drspp.on_time(log_of(rows), "Depot", "Farm")
    assert 25 < found.allowance < 2000
    steps = amounts(found)
    assert steps.get("recent trips", 0) * steps.get("similar trips", 0) >= 0


@pytest.mark.parametrize("freak", [1e4, 1e6, 1e8])
def test_a_slower_only_trip_never_brings_the_allowance_below_that_of_other_lanes(freak):
    random = np.random.default_rng(0)
    rows = lanes_of(random, noisy(random, lambda lane, now: 20, 0.8), 200, days=30, each_day=1)
    problem = log_of([*rows, [stamp(0), "Depot", "Farm", freak]])
    assert allowance(problem, "Shop 0", "Depot") < allowance(problem, "Farm", "Depot") < freak


def test_a_trip_that_keeps_to_its_timetables_minute_is_on_time():
    random = np.random.default_rng(0)

    def minutes(lane, now):
        return 60 + random.integers(1, 40, len(now)) * (random.random(len(now)) < 0.04)

    problem = log_of(lanes_of(random, minutes, 3, each_day=12))
    found = drspp.on_time(problem, "Depot", "Shop 0", deadline=60, level=0.9)
    assert found.allowance == 60
    assert found.probability == approx(0.96, abs=0.03)


def test_a_sample_of_a_busy_lane_guesses_its_open_trips_as_all_do(monkeypatch):
    random = np.random.default_rng(0)
    leaving = departures(random, 100, 30)
    rows = export_of(leaving, 5 * random.lognormal(0, 0.4, len(leaving)), 100)
    sampled = allowance(log_of(rows, SHIPPED, unit="days"))
    monkeypatch.setattr("drspp_gui.forecast.tuning.TRIPS_FOR_A_ROUGH_FIT", 10_000)
    assert sampled == approx(allowance(log_of(rows, SHIPPED, unit="days")), 0.01)
