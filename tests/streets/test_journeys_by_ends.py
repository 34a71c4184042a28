"""Journeys that give only their ends."""

import numpy as np
import pytest
from helpers import read, said, settings
from maps import message, runs, town, write_csv, write_places, write_town

from drspp_gui import check, load, on_time, solve

ARCS = [["from", "to", "min", "max"], ["A", "B", 0, 60], ["B", "C", 0, 60], ["C", "D", 0, 60]]
ARCS += [["B", "E", 50, 90], ["E", "D", 50, 90]]


def test_on_a_network_of_ranges_they_are_observations_of_a_path():
    costs = np.random.default_rng(0).uniform(40, 60, 80).tolist()
    by_ends = read(Arcs=ARCS, Samples=[["from", "to", "value"], *(["A", "D", c] for c in costs)])
    by_path = read(Arcs=ARCS, Samples=[["path", "value"], *(["A>B>C>D", c] for c in costs)])
    assert "route is assumed" in said(by_ends.findings, "warning")["Samples!A2"]
    worst_case = solve(by_ends.require(), "A", "D").worst_case
    assert worst_case == pytest.approx(solve(by_path.require(), "A", "D").worst_case)
    assert worst_case < 80


def test_a_slip_among_legs_is_still_an_error():
    legs = [["from", "to", "value"], *(["A", "B", 10 + n] for n in range(9)), ["A", "C", 30]]
    assert list(said(read(Arcs=ARCS, Samples=legs).findings)) == ["Samples!A11"]
    assert read(Arcs=ARCS, Samples=legs, Settings=settings(routing="direct")).problem


def journeys():
    for _, start, drive in runs(28, interval=600):
        yield start, drive.pings[0, 1:].tolist(), drive.pings[-1, 1:].tolist(), drive.entered[-1]


LAYOUTS = {
    "taxi": (
        [
            "pickup_datetime",
            "pickup_longitude",
            "pickup_latitude",
            "dropoff_longitude",
            "dropoff_latitude",
            "trip_duration (s)",
        ],
        lambda start, a, b, seconds: [start, *a[::-1], *b[::-1], seconds],
    ),
    "bikes": (
        [
            "started_at",
            "start_station_name",
            "end_station_name",
            "start_lat",
            "start_lng",
            "end_lat",
            "end_lng",
            "duration (s)",
        ],
        lambda start, a, b, seconds: [
            start,
            f"Dock {a[0]:.3f}",
            f"Dock {b[0]:.3f}",
            *a,
            *b,
            seconds,
        ],
    ),
    "one cell": (
        ["timestamp", "from", "to", "seconds"],
        lambda start, a, b, seconds: [start, f"{a[0]},{a[1]}", f"{b[0]},{b[1]}", seconds],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_on_a_map_their_ends_may_be_positions(tmp_path, layout):
    titles, cells = LAYOUTS[layout]
    rows = [cells(*journey) for journey in journeys()]
    rows.append(cells(*next(journeys())[:2], [48.0, 11.0], 900))
    log = write_csv(tmp_path / "trips.csv", [titles, *rows])
    problem = load(write_town(tmp_path), write_places(tmp_path), log, settings={"unit": "s"})
    assert f"{len(rows) - 1} journeys" in message(problem, "route-assumed")
    assert "Left out 1 of" in message(problem, "far-from-the-map")
    hospital = town().node("Hospital")
    taken = [
        d.entered[-1] for _, _, d in runs(28, interval=600) if town().head[d.arcs[-1]] == hospital
    ]
    found = on_time(problem, "Depot", "Hospital", level=0.9)
    assert found.usual == pytest.approx(np.median(taken))
    assert np.mean(taken) < found.route.worst_case < 1.25 * np.mean(taken)


def test_positions_need_a_map(tmp_path):
    titles, cells = LAYOUTS["taxi"]
    log = write_csv(tmp_path / "trips.csv", [titles, *(cells(*each) for each in journeys())])
    assert "Open a street map" in check(log)[0].message
