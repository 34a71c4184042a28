"""Exports open unaided, and give the trips that were put into them."""

import csv
import datetime
import random

import pytest
from export_layouts import LEGS, STOPS
from helpers import said
from pytest import approx

from drspp_gui import check, load

PLACES = ["Alder Road", "Birch Park", "Cedar Quay", "Dune Cross"]
EPOCH = datetime.datetime(1970, 1, 1)


def minutes(count):
    return datetime.timedelta(minutes=count)


def simulated_legs():
    """Trips of three legs that follow each other."""
    draw = random.Random(1)
    for trip in range(60):
        start = datetime.datetime(2026, 3, 2, 6, 3) + minutes(trip // 2 * 1440 + trip % 7 * 95)
        planned = start - minutes(3)
        places = draw.sample(range(4), 4)
        for step in range(3):
            taken = draw.randint(18, 45)
            yield trip, step, places[step], places[step + 1], start, planned, taken
            start += minutes(taken)
            planned += minutes(30)


def figures(number, step, tail, head, start, planned, taken):
    draw = random.Random(f"{number} {step}")
    end = start + minutes(taken)
    values = {"n": 700_000 + number, "k": step + 1, "a": PLACES[tail], "b": PLACES[head]}
    values |= {"ai": 11 + tail, "bi": 11 + head, "r": draw.randint(100, 999)}
    values |= {"q": draw.randint(10, 59), "s": start, "e": end, "ps": planned}
    values |= {"pe": planned + minutes(30), "early": start - minutes(draw.randint(5, 15))}
    values |= {"late": end + minutes(draw.randint(9, 40)), "min": taken, "sec": taken * 60}
    values |= {"less": taken - draw.randint(6, 12), "hms": minutes(taken)}
    for key, moment in (("s", start), ("e", end), ("p", planned)):
        values[f"u{key}"] = int((moment - EPOCH).total_seconds())
        values[f"c{key}"] = values[f"u{key}"] % 86_400
        values[f"{key}15"] = moment + minutes(7 - (moment.minute + 7) % 15)
    return values


def export(path, layout, rows):
    headers, cells = zip(*(pair.split("=") for pair in layout.split("|")), strict=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([headers, *([c.format(**row) for c in cells] for row in rows)])
    return path


def assert_read_rightly(path, **columns):
    problem = load(path, settings={"unit": "min"}, columns=columns)
    samples = problem.arc_samples
    found = sorted(zip(samples.value.tolist(), samples.time.tolist(), strict=True))
    legs = sorted((leg[6], (leg[4] - EPOCH).total_seconds()) for leg in simulated_legs())
    assert [value for value, _ in found] == approx([taken for taken, _ in legs])
    assert [time for _, time in found] == approx([start for _, start in legs], abs=450, rel=0)
    assert (len(problem.nodes), problem.network.arc_count) == (4, 12)


@pytest.mark.parametrize("name", LEGS)
def test_a_log_of_legs(name, tmp_path):
    rows = [figures(row, *leg[1:]) for row, leg in enumerate(simulated_legs())]
    assert_read_rightly(export(tmp_path / "export.csv", LEGS[name], rows))


@pytest.mark.parametrize("name", STOPS)
def test_a_log_of_stops(name, tmp_path):
    rows = []
    for trip, step, tail, head, start, planned, taken in simulated_legs():
        rows.append(figures(trip, step, tail, head, start, planned, taken))
        if step == 2:
            end = start + minutes(taken)
            rows.append(figures(trip, 3, head, head, end, planned + minutes(30), 0))
    path = export(tmp_path / "export.csv", STOPS[name], rows)
    if name == "Swiss actual data":  # whose actual times are headed as forecasts
        assert "AN_PROGNOSE" in said(check(path), "warning")["export!I1"]
        assert_read_rightly(path, arrival="AN_PROGNOSE", departure="AB_PROGNOSE")
    else:
        assert_read_rightly(path)
