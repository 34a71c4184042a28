"""Where a position goes on a map, also at the date line and near a pole."""

import json

import numpy as np
import pytest
import simulated_town
from maps import PLACES, message, ping_rows, town, way_between, write_csv, write_map

from drspp_gui import check, load, solve
from drspp_gui.cli import main

# A long street along row 1, and across the water in row 2 a junction opposite its middle.
CANAL = [([10, 11], {}), ([11, 19], {}), ([10, 20, 24], {}), ([24, 34], {})]


def test_a_position_keeps_to_its_street(tmp_path):
    path = write_map(tmp_path / "a.osm", CANAL)
    assert way_between(path, "1.0021,1.008", 19) == [11, 19]
    (warning,) = solve(load(path), "1.0021,1.008", 19).findings
    assert "670 m" in warning.message and "long street" in warning.message


def test_a_position_above_a_tunnel_does_not_go_into_it(tmp_path):
    ways = [CANAL[0], ([11, 19], {"tunnel": "yes"}), *CANAL[2:]]
    assert way_between(write_map(tmp_path / "a.osm", ways), "1.0021,1.008", 10)[0] == 24


def test_a_position_beside_a_bollard_stays_on_its_side(tmp_path):
    ways = [([11, 12, 13], {}), ([11, 21], {}), ([21, 23, 13], {})]
    path = write_map(tmp_path / "a.osm", ways, node_tags={12: {"barrier": "bollard"}})
    assert way_between(path, "1.002,1.0036", 13) == [11, 21, 13]


def test_positions_agree_with_a_look_at_every_metre_of_every_street():
    network = town()
    lines = []
    for arc in range(network.arc_count):
        ends = network.coordinates[[network.tail[arc], network.head[arc]]]
        corners = np.vstack([ends[0], network.shapes[arc], ends[1]])
        along = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
        steps = np.linspace(0, along[-1], 400)
        lines.append(np.column_stack([np.interp(steps, along, axis) for axis in corners.T]))
    box = network.coordinates.min(axis=0), network.coordinates.max(axis=0)
    points = np.random.default_rng(0).uniform(*box, (150, 2))
    nodes, _ = network.junctions.nearest(points[:, 1], points[:, 0] / network.degree_of_longitude)
    for point, node in zip(points, nodes, strict=True):
        metres = np.linalg.norm(np.array(lines) - point, axis=2) * 111_195
        own_halves = metres[network.tail == node, :201], metres[network.head == node, 199:]
        assert np.vstack(own_halves).min() <= metres.min() + 5.5


def write_moved_town(folder, north=0, east=0):
    def moved(lat, lon):
        return round(float(lat) + north, 7), round((float(lon) + east + 180) % 360 - 180, 7)

    folder.mkdir()
    nodes, ways, turns = simulated_town.town()
    nodes = {node: moved(*position) for node, position in nodes.items()}
    (folder / "town.osm").write_text(simulated_town.osm_xml(nodes, ways, turns))
    places = [[name, *moved(*simulated_town.position(*at))] for name, at in PLACES.items()]
    write_csv(folder / "Nodes.csv", [["node", "lat", "lon"], *places])
    header, *rows = ping_rows()
    write_csv(folder / "pings.csv", [header, *([*row[:2], *moved(*row[2:])] for row in rows)])
    return folder


@pytest.mark.parametrize(
    "names", [("town.osm", "Nodes.csv", "pings.csv"), ("Nodes.csv", "pings.csv")]
)
def test_a_town_on_the_date_line_gives_the_same_answers(tmp_path, names):
    folders = write_moved_town(tmp_path / "a"), write_moved_town(tmp_path / "b", east=209.985)
    home, moved = (load(*(folder / name for name in names)) for folder in folders)
    assert message(moved, "pings-matched") == message(home, "pings-matched")
    expected, found = (solve(problem, "Depot", "Hospital") for problem in (home, moved))
    assert found.nodes == expected.nodes
    assert found.worst_case == pytest.approx(expected.worst_case, rel=0.01)


def test_positions_at_the_date_line_are_read_and_told_as_people_write_them(tmp_path):
    network = load(write_moved_town(tmp_path / "a", east=209.985) / "town.osm").network
    positions = list(map(network.position_of, range(len(network.nodes))))
    assert {round(position.lon) for position in positions} == {-180, 180}
    assert all(abs(position.lon) <= 180 for position in positions)
    assert [network.node(str(position)) for position in positions] == list(range(len(positions)))


def test_a_map_near_a_pole_is_refused(tmp_path):
    (finding,) = check(write_moved_town(tmp_path / "a", north=44.9))
    assert finding.severity == "error" and "pole" in finding.message


def test_legs_whose_start_the_logger_slept_through_are_counted(tmp_path):
    places = write_csv(
        tmp_path / "Nodes.csv", [["node", "lat", "lon"], ["A", 50, 8], ["B", 50.1, 8]]
    )
    rows = [["vehicle", "timestamp", "lat", "lon"]]
    for van, minute in np.ndindex(5, 41):
        if van < 3 or not 0 < minute < 25:
            rows.append([van, f"2025-03-03 08:{minute:02}:00", 50 + minute / 400, 8])
    problem = load(places, write_csv(tmp_path / "pings.csv", rows))
    assert len(problem.arc_samples.value) == 3
    assert message(problem, "legs-not-timed").startswith("2 legs are left out")


def test_geojson_cuts_its_lines_at_the_date_line(tmp_path):
    folder = write_moved_town(tmp_path / "a", east=209.985)
    files = [str(path) for path in folder.iterdir()]
    output = tmp_path / "route.geojson"
    assert main(["solve", *files, "--from", "Depot", "--to", "Hospital", "-o", str(output)]) == 0
    shapes = [feature["geometry"] for feature in json.loads(output.read_text())["features"]]
    cut = [shape["coordinates"] for shape in shapes if shape["type"] == "MultiLineString"]
    assert cut and all(lines[0][-1][0] == -lines[1][0][0] in (180, -180) for lines in cut)
    assert all(np.ptp(line, axis=0)[0] < 1 for lines in cut for line in lines)
