"""GPS logs as people hold them, and what is promised from them."""

import datetime
import json

import duckdb
import numpy as np
import pytest
import simulated_town
from helpers import drspp, write
from maps import PLACES, message, ping_rows, runs, town, write_csv, write_places, write_town

from drspp_gui import check, lanes, load, on_time, solve
from drspp_gui.inputs import Hints
from drspp_gui.inputs.sheets import gps
from drspp_gui.loading import load_files
from drspp_gui.model.control import Control


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return load(write_town(folder), write_csv(folder / "pings.csv", ping_rows()))


def moment(text):
    return datetime.datetime.fromisoformat(text)


def unix(text):
    return int(moment(text).replace(tzinfo=datetime.UTC).timestamp())


def sexagesimal(text, letters):
    minutes, seconds = divmod(abs(float(text)) * 3600, 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.2f}\"{letters[text[0] == '-']}"


LAYOUTS = {
    "telematics": (
        [
            "Unit",
            "Driver",
            "GPS Time",
            "Received",
            "Speed (km/h)",
            "Heading",
            "Lat",
            "Lng",
            "Status",
        ],
        lambda v, t, y, x: [v, "any", t, "2026-05-01 00:00:01", 31, 90, y, x, "Moving"],
    ),
    "unix times": (["taxi_id", "time", "x", "y"], lambda v, t, y, x: [v[-1], unix(t), x, y]),
    "microdegrees": (
        ["deviceId", "timestampMs", "latitudeE7", "longitudeE7"],
        lambda v, t, y, x: [v, unix(t) * 1000, round(float(y) * 1e7), round(float(x) * 1e7)],
    ),
    "german": (
        ["Kennzeichen", "Datum", "Uhrzeit", "Breitengrad", "Längengrad"],
        lambda v, t, y, x: [v, *t.split(), y.replace(".", ","), x.replace(".", ",")],
    ),
    "one cell": (["Asset", "When", "Position"], lambda v, t, y, x: [v, t, f"{y}, {x}"]),
    "wkt": (["van", "ts", "geom"], lambda v, t, y, x: [v, t, f"POINT({x} {y})"]),
    "minutes and seconds": (
        ["Reg", "Date/Time", "Latitude", "Longitude"],
        lambda v, t, y, x: [v, t, sexagesimal(y, "NS"), sexagesimal(x, "EW")],
    ),
    "swapped": (["vehicle", "timestamp", "lat", "lon"], lambda v, t, y, x: [v, t, x, y]),
    "hemispheres apart": (
        ["Device", "DateTime", "Latitude", "N/S", "Longitude", "E/W"],
        lambda v, t, y, x: [v, t, y, "N", x[1:], "W"],
    ),
    "on a job": (
        ["VehicleID", "Timestamp", "Lat", "Lon", "Origin", "Destination"],
        lambda v, t, y, x: [v, t, y, x, "Depot", "Market"],
    ),
    "bus feed": (
        ["vehicle_id", "trip_id", "route_id", "stop_id", "timestamp", "latitude", "longitude"],
        lambda v, t, y, x: [v, t[:13], 5, f"S{t[14:16]}", t, y, x],
    ),
    "an address a ping": (
        ["Truck", "Time", "Location", "Latitude", "Longitude", "Idle duration"],
        lambda v, t, y, x: [v, t, f"{y[-3:]} Mill Street", y, x, 0],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_exports_give_the_same_legs(tmp_path, plain, layout):
    titles, cells = LAYOUTS[layout]
    rows = sorted(ping_rows()[1:], key=lambda row: row[1], reverse=layout == "wkt")
    path = write_csv(tmp_path / "export.csv", [titles, *(cells(*row) for row in rows)])
    problem = load(write_town(tmp_path), path)
    assert problem.arc_samples.value.sum() == pytest.approx(plain.arc_samples.value.sum(), rel=2e-3)
    assert problem.arc_samples.time.min() == pytest.approx(plain.arc_samples.time.min(), abs=1)
    is_converted = layout in ("swapped", "microdegrees", "hemispheres apart")
    assert bool(message(problem, "positions-converted")) == is_converted


def gpx(rows):
    points = "".join(
        f'<trkpt lat="{y}" lon="{x}"><ele>3</ele><time>{t.replace(" ", "T")}Z</time></trkpt>'
        for _, t, y, x in rows
    )
    return (
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{points}</trkseg></trk></gpx>'
    )


def test_gpx_excel_and_parquet_give_the_same_legs(tmp_path, plain):
    titles, *rows = ping_rows()
    (tmp_path / "tracks").mkdir()
    for van in ("Van 1", "Van 2"):
        (tmp_path / "tracks" / f"{van}.gpx").write_text(gpx(row for row in rows if row[0] == van))
    typed = [[van, moment(time), float(y), float(x)] for van, time, y, x in rows]
    write(tmp_path / "pings.xlsx", Report=[["Positions, March"], [], titles, *typed])
    duckdb.read_csv(str(write_csv(tmp_path / "a.csv", ping_rows()))).write_parquet(
        str(tmp_path / "pings.parquet")
    )
    for name in ("tracks", "pings.xlsx", "pings.parquet"):
        problem = load(write_town(tmp_path), tmp_path / name)
        assert problem.arc_samples.value == pytest.approx(plain.arc_samples.value), name


def test_each_unused_ping_is_counted_with_its_reason(tmp_path):
    rows = ping_rows()
    rows[3][2:] = 0, 0
    rows[4][2:] = "", ""
    rows[5][1] = ""
    rows[9][2] = 45.3
    problem = load(write_town(tmp_path), write_csv(tmp_path / "pings.csv", [*rows, rows[50]]))
    counts = {fate.value: tally.rows for fate, tally in problem.account.left_out.items()}
    assert counts == {"without_a_position": 2, "without_an_end": 1, "jump": 1, "repeat": 1}
    assert f"Used {len(rows) - 5:,} of {len(rows):,} pings" in message(problem, "pings-matched")


def test_overlapping_exports_count_once(tmp_path, plain):
    rows = ping_rows()
    first = write_csv(tmp_path / "a.csv", rows[:500])
    second = write_csv(tmp_path / "b.csv", [rows[0], *rows[300:]])
    assert load(write_town(tmp_path), first, second).arc_samples.value == pytest.approx(
        plain.arc_samples.value
    )


def test_what_cannot_be_used_is_refused_with_the_reason(tmp_path):
    titles, *rows = ping_rows()
    pings = write_csv(tmp_path / "pings.csv", [titles, *rows])
    assert "Open a street map" in check(pings)[0].message
    write_csv(pings, [titles, *([van, time, 52.5, x] for van, time, _, x in rows)])
    assert "The pings lie around 52.5" in check(write_town(tmp_path), pings)[0].message
    write_csv(pings, [titles, *([van, time[:10], y, x] for van, time, y, x in rows)])
    assert "time of day" in check(write_town(tmp_path), pings)[0].message
    twins = [[time, float(y) + shift, x] for _, time, y, x in rows for shift in (0, 0.009)]
    write_csv(pings, [titles[1:], *twins])
    assert "several vehicles" in check(write_town(tmp_path), pings)[0].message


def test_an_unknown_header_for_the_vehicle_is_guessed_and_shown(tmp_path, plain):
    rows = [["Ajoneuvo", "timestamp", "lat", "lon"], *ping_rows()[1:]]
    problem = load(write_town(tmp_path), write_csv(tmp_path / "pings.csv", rows))
    assert "“Ajoneuvo” is taken to say whose" in message(problem, "column-guessed")
    assert problem.arc_samples.value.sum() == pytest.approx(plain.arc_samples.value.sum())


def test_a_log_of_stops_with_positions_stays_one(tmp_path):
    rows = [
        [trip, f"Stop {stop}", f"2026-03-0{trip} 08:0{stop}:00", 45 + stop / 100, -30]
        for trip in range(1, 6)
        for stop in range(4)
    ]
    path = write_csv(tmp_path / "a.csv", [["trip", "stop", "time", "lat", "lon"], *rows])
    assert solve(load(path), "Stop 0", "Stop 3").usual == 3


def test_pings_are_matched_to_lines_from_a_gis(tmp_path, plain):
    network = town()
    features = []
    for arc in np.flatnonzero(network.tail < network.head).tolist():
        ends = network.coordinates[[network.tail[arc], network.head[arc]]]
        line = np.vstack([ends[0], network.shapes[arc], ends[1]]) / (network.degree_of_longitude, 1)
        geometry = {"type": "LineString", "coordinates": line.tolist()}
        properties = {"name": network.street_names[arc], "oneway": "no"}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    lines = tmp_path / "roads.geojson"
    lines.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    problem = load(lines, write_csv(tmp_path / "pings.csv", ping_rows()), write_places(tmp_path))
    ends = [str(network.position_of(network.node(name))) for name in ("Depot", "Stadium")]
    found = on_time(problem, "Depot", "Stadium", level=0.9)
    assert found.route.streets == ["Mill Street", "Oak Avenue"]
    assert found.usual == pytest.approx(on_time(plain, *ends, level=0.9).usual, rel=0.05)


def test_places_may_be_a_customer_list_or_points_from_a_gis(tmp_path):
    places = {name: simulated_town.position(*point) for name, point in PLACES.items()}
    rows = [[name, *at, f"2024-01-0{n} 10:00"] for n, (name, at) in enumerate(places.items(), 1)]
    write_csv(tmp_path / "a.csv", [["Customer", "Latitude", "Longitude", "Created"], *rows])
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Point", "coordinates": at[::-1]}}
        for name, at in places.items()
    ]
    (tmp_path / "a.geojson").write_text(json.dumps({"features": features}))
    for name in ("a.csv", "a.geojson"):
        assert set(PLACES) <= set(load(write_town(tmp_path), tmp_path / name).nodes)


def test_files_are_matched_once(tmp_path, monkeypatch):
    calls = []
    match = gps.match
    monkeypatch.setattr(gps, "match", lambda *given: calls.append(1) or match(*given))
    paths = write_town(tmp_path), write_csv(tmp_path / "pings.csv", ping_rows())
    hints = Hints()
    for unit in ("s", "min"):
        load_files(paths, {"unit": unit}, Control(), hints).require()
    assert len(calls) == 1
    write_csv(paths[1], ping_rows()[:-1])
    load_files(paths, {}, Control(), hints).require()
    assert len(calls) == 2


@pytest.mark.parametrize("name", ["tidy.csv", "tidy.parquet"])
def test_the_tidy_log_opens_again_with_its_map_and_without(tmp_path, plain, name):
    streets = write_town(tmp_path)
    pings = write_csv(tmp_path / "pings.csv", ping_rows())
    assert drspp("tidy", streets, pings, "-o", tmp_path / name).returncode == 0
    ends = [str(town().position_of(town().node(name))) for name in ("Depot", "Stadium")]
    before = on_time(plain, *ends, level=0.9)
    after = on_time(load(streets, tmp_path / name), *ends, level=0.9)
    assert after.allowance == pytest.approx(before.allowance)
    alone = load(tmp_path / name)
    assert alone.arc_samples.time == pytest.approx(plain.arc_samples.time, abs=1e-3)
    assert solve(alone, before.nodes[0], before.nodes[-1]).usual == pytest.approx(
        before.usual, rel=0.1
    )


@pytest.mark.parametrize("interval", [10, 60])
def test_promises_hold_on_later_drives_and_are_tight(tmp_path, interval):
    pings = write_csv(tmp_path / "pings.csv", ping_rows(28, interval=interval))
    problem = load(write_town(tmp_path), write_places(tmp_path), pings, settings={"unit": "s"})
    later = {}
    for _, _, drive in runs(56, first_day=28, interval=600):
        ends = town().nodes[town().tail[drive.arcs[0]]], town().nodes[town().head[drive.arcs[-1]]]
        later.setdefault(ends, {}).setdefault(tuple(drive.arcs), []).append(drive.entered[-1])
    kept = []
    for ends, by_route in later.items():
        found = on_time(problem, *ends, level=0.9)
        seconds = np.array(by_route[tuple(leg._index for leg in found.route.legs)])
        kept += list(seconds <= found.allowance)
        assert found.allowance < 1.25 * np.quantile(seconds, 0.9)
        assert found.usual == pytest.approx(np.median(seconds), rel=0.12)
        assert seconds.mean() <= found.route.worst_case < 1.35 * seconds.mean()
    assert len(kept) > 200 and 0.87 < np.mean(kept) < 0.99


def test_undriven_streets_follow_the_driven_ones(tmp_path):
    """The simulated fleet is slower than the speed limits, and this stretch has no drives."""
    streets = write_town(tmp_path)
    ends = [",".join(map(str, simulated_town.position(x, 7))) for x in (3, 5)]
    by_limits = solve(load(streets), *ends).worst_case
    problem = load(streets, write_csv(tmp_path / "pings.csv", ping_rows()))
    found = on_time(problem, *ends, level=0.9)
    assert not any(leg.samples for leg in found.route.legs)
    assert by_limits < found.usual < found.allowance < 1.6 * found.usual


def test_visits_to_places_make_lanes_without_a_map(tmp_path):
    pings = write_csv(tmp_path / "pings.csv", ping_rows(8, interval=5))
    problem = load(pings, write_places(tmp_path), settings={"unit": "s", "radius": 40})
    assert set(problem.nodes) == set(PLACES)
    stadium = town().node("Stadium")
    drives = [d for _, _, d in runs(8, interval=5) if town().head[d.arcs[-1]] == stadium]
    (lane,) = [each for each in lanes(problem).lanes if each.name == "Depot → Stadium"]
    assert len(drives) <= lane.trips <= len(drives) + 2  # vans also pass it on their way
    assert lane.usual == pytest.approx(np.median([d.entered[-1] for d in drives]), rel=0.08)


def test_a_night_with_the_logger_off_is_no_part_of_a_leg(tmp_path):
    depot = np.array(simulated_town.position(*PLACES["Depot"]))
    market = np.array(simulated_town.position(*PLACES["Market"]))
    rows = [["timestamp", "lat", "lon"]]
    for day in range(2, 8):
        rows.append([f"2026-03-0{day} 01:00", *depot])
        shares = enumerate(np.linspace(0.2, 1, 5), 1)
        rows += [
            [f"2026-03-0{day} 08:0{n}", *depot + share * (market - depot)] for n, share in shares
        ]
    problem = load(write_csv(tmp_path / "pings.csv", rows), write_places(tmp_path))
    assert problem.arc_samples.value.tolist() == [5] * 6


def test_a_street_has_the_further_cells_of_its_ping(tmp_path):
    titles, *rows = ping_rows()
    numbered = [[*row, f"row {number}"] for number, row in enumerate(rows, 2)]
    pings = write_csv(tmp_path / "pings.csv", [[*titles, "Remark"], *numbered])
    problem = load(write_town(tmp_path), pings)
    samples = problem.arc_samples
    column = problem.columns.coded("Remark", samples, Control())
    assert [column.labels[code] for code in column.code] == [
        f"row {n}" for n in samples.origins.row
    ]
