"""OpenStreetMap extracts as networks."""

import bz2
import gzip
import itertools
import json

import networkx as nx
import numpy as np
import osmium
import pytest
from helpers import drspp
from maps import STEP, message, write_csv, write_map, write_places, write_town

from drspp_gui import InputError, check, load, matrix, on_time, solve
from drspp_gui.inputs.formats import limits

BLOCK = STEP * 111_195


def way_between(path, source, target, **settings):
    return [int(node) for node in solve(load(path, settings=settings), source, target).nodes]


def test_junctions_become_nodes_and_arcs_keep_their_shape_and_name(tmp_path):
    ways = [
        ([11, 12, 22, 23], {"name": "Bent Lane", "maxspeed": "20 mph"}),
        ([23, 24], {"ref": "B1"}),
    ]
    problem = load(write_map(tmp_path / "a.osm", ways), settings={"unit": "s"})
    result = solve(problem, 11, 24)
    assert result.nodes == ["11", "23", "24"]
    assert result.streets == ["Bent Lane", "B1"]
    assert result.metres == pytest.approx(4 * BLOCK, rel=1e-3)
    assert result.worst_case == pytest.approx(3 * BLOCK / 8.9408 + BLOCK / (30 / 3.6), rel=1e-3)
    assert (result.basis, result.confidence) == ("estimated", None)
    assert "speed limits" in message(problem, "speed-limits-only")
    assert on_time(problem, 11, 24, level=0.9).allowance is None
    with pytest.raises(InputError, match="do not show how much trips vary"):
        solve(problem, 11, 24, cvar=0.9)


@pytest.mark.parametrize(
    ("tags", "car", "bicycle", "foot"),
    [
        ({"oneway": "yes"}, ">", ">", "<>"),
        ({"oneway": "-1"}, "<", "<", "<>"),
        ({"oneway": "yes", "oneway:bicycle": "no"}, ">", "<>", "<>"),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, ">", "<>", "<>"),
        ({"junction": "roundabout"}, ">", ">", "<>"),
        ({"highway": "motorway"}, ">", "", ""),
        ({"highway": "footway", "access": "yes"}, "", "", "<>"),
        ({"highway": "footway", "bicycle": "designated"}, "", "<>", "<>"),
        ({"highway": "construction"}, "", "", ""),
        ({"access": "private"}, "", "", ""),
        ({"access": "no", "motor_vehicle": "destination"}, "<>", "", ""),
        ({"motor_vehicle": "no"}, "", "<>", "<>"),
        ({"motor_vehicle:forward": "no"}, "<", "<>", "<>"),
    ],
)
def test_tags_say_who_may_go_which_way(tmp_path, tags, car, bicycle, foot):
    path = write_map(tmp_path / "a.osm", [([11, 12], tags), ([11, 21], {}), ([21, 22, 12], {})])
    for mode, expected in {"car": car, "bicycle": bicycle, "foot": foot}.items():
        back = len(way_between(path, 12, 11, travel_mode=mode)) == 2
        forth = len(way_between(path, 11, 12, travel_mode=mode)) == 2
        assert "<" * back + ">" * forth == expected, mode


def test_a_bollard_stops_cars_alone(tmp_path):
    ways = [([11, 12, 13], {}), ([11, 21], {}), ([21, 23, 13], {})]
    path = write_map(tmp_path / "a.osm", ways, node_tags={12: {"barrier": "bollard"}})
    assert way_between(path, 11, 13) == [11, 21, 13]
    assert way_between(path, 11, 12) == [11, 12]
    assert 21 not in way_between(path, 11, 13, travel_mode="bicycle")


def test_a_route_does_not_turn_back_in_mid_street_to_get_round_a_restriction(tmp_path):
    blocks = [[11, 12], [12, 13], [13, 14], [14, 24], [24, 22], [12, 22]]
    path = write_map(
        tmp_path / "a.osm",
        [(block, {}) for block in blocks],
        [(1, 12, 6, {"restriction": "no_left_turn", "except": "bicycle"})],
    )
    assert way_between(path, 11, 22) == [11, 12, 13, 14, 24, 22]
    assert way_between(path, 11, 22, travel_mode="bicycle") == [11, 12, 22]
    assert way_between(path, 22, 11) == [22, 12, 11]


@pytest.mark.parametrize("seed", range(6))
def test_routes_are_the_quickest_that_obey_every_rule(tmp_path, seed):
    """Against a search over pairs of blocks, made from the ways as they were written."""
    random = np.random.default_rng(seed)
    grid = nx.relabel_nodes(nx.grid_2d_graph(5, 5), lambda at: 11 + 10 * at[0] + at[1])
    blocks = [tuple(random.permutation(edge).tolist()) for edge in grid.edges]
    speeds = random.integers(20, 70, len(blocks))
    one_way = random.random(len(blocks)) < 0.2
    ways = [
        (block, {"maxspeed": str(speed), "oneway": "yes" if only else "no"})
        for block, speed, only in zip(blocks, speeds, one_way, strict=True)
    ]
    rules = []
    for node in (node for node in grid if grid.degree(node) == 4):
        first, last = random.permutation([n for n, b in enumerate(blocks, 1) if node in b])[:2]
        rules.append((first, node, last, {"restriction": random.choice(["no_x", "only_x"])}))
    way_of = {block: n for n, block in enumerate(blocks, 1)}
    way_of |= {block[::-1]: n for n, block in enumerate(blocks, 1) if not one_way[n - 1]}
    exits = {(way, block[0]) for block, way in way_of.items()}
    sound = [rule for rule in rules if (rule[2], rule[1]) in exits]

    def is_allowed(first, second):
        return not any(
            (way_of[first], first[1]) == (start, via)
            and (way_of[second] == end) == (tags["restriction"] == "no_x")
            for start, via, end, tags in sound
        )

    problem = load(write_map(tmp_path / "a.osm", ways, rules), settings={"unit": "s"})
    table = {(p.source, p.target): p for p in matrix(problem, list(grid)).routes}
    for source, target, stop in random.permutation(list(grid) * 3).reshape(-1, 3).tolist():
        turns = nx.DiGraph()
        for second, way in way_of.items():
            before = [b for b in way_of if b[1] == second[0] and is_allowed(b, second)]
            before = [block for block in before if block[0] != second[1]]
            before += ["start"] * (second[0] == source)
            turns.add_weighted_edges_from(
                (b, second, BLOCK * 3.6 / speeds[way - 1]) for b in before
            )
        seconds = nx.single_source_dijkstra_path_length(turns, "start") if "start" in turns else {}
        least = min((s for block, s in seconds.items() if block[1] == target), default=None)
        result = solve(problem, source, target, alternatives=2)
        if source != target and least:
            assert result.worst_case <= least * 1.001  # it may turn back at a junction
            assert table[str(source), str(target)].worst_case == pytest.approx(result.worst_case)
            if len(set(result.nodes)) == len(result.nodes):
                assert result.worst_case == pytest.approx(least, rel=1e-3)
        for route in (result, *result.alternatives, solve(problem, source, target, via=[stop])):
            driven = list(itertools.pairwise(map(int, route.nodes)))
            assert all(block in way_of for block in driven)
            assert all(is_allowed(*pair) for pair in itertools.pairwise(driven))


def test_every_form_of_file_gives_the_same_route(tmp_path):
    plain = write_town(tmp_path)
    (tmp_path / "a.osm.gz").write_bytes(gzip.compress(plain.read_bytes()))
    (tmp_path / "a.osm.bz2").write_bytes(bz2.compress(plain.read_bytes()))
    with osmium.SimpleWriter(tmp_path / "a.osm.pbf") as writer:
        for item in osmium.FileProcessor(plain):
            writer.add(item)
    lines = plain.read_text().splitlines()
    (tmp_path / "export").write_text("\n".join([*lines[:2], *lines[-2:1:-1], lines[-1]]))
    negative = plain.read_text().replace('node id="', 'node id="-').replace('nd ref="', 'nd ref="-')
    (tmp_path / "edited.osm").write_text(negative)
    routes = [solve(load(path), "45.001,-29.999", "45.01,-29.98") for path in tmp_path.iterdir()]
    assert len(routes) == 6 and np.ptp([route.metres for route in routes]) < 2


def test_an_extract_may_be_cut_off_in_a_way_and_a_restriction(tmp_path):
    ways = [([11, 12, 999, 14, 15], {}), ([12, 22, 24, 14], {})]
    path = write_map(tmp_path / "a.osm", ways, [(1, 998, 7, {"restriction": "only_straight_on"})])
    assert solve(load(path), 11, 15).metres == pytest.approx(6 * BLOCK, rel=1e-3)


def test_places_go_by_position_crossing_or_name(tmp_path):
    problem = load(write_town(tmp_path), write_places(tmp_path))
    by_name = solve(problem, "depot", "Hospital")
    assert (by_name.source, by_name.streets[0]) == ("Depot", "Birch Avenue")
    position = problem.network.position_of(problem.network.node("Depot"))
    near = solve(problem, f"{position.lat + 0.0001}, {position.lon}", "Hospital")
    assert near.nodes == by_name.nodes and not near.findings
    assert solve(problem, "Mill Street & Elm Avenue", "Depot").streets == ["Mill Street"]
    (swapped,) = solve(problem, f"{position.lon},{position.lat}", "Hospital").findings
    assert swapped.code == "far-from-the-map" and "swapped" in swapped.message
    with pytest.raises(InputError, match="Did you mean “Hospital”"):
        solve(problem, "Depot", "Hospitl")


def test_a_position_does_not_go_to_a_junction_that_cannot_be_left(tmp_path):
    ways = [([11, 12], {}), ([12, 22], {}), ([22, 21], {}), ([22, 33], {"oneway": "yes"})]
    assert way_between(write_map(tmp_path / "a.osm", ways), "1.006,1.006", 11)[0] == 22


ENTITIES = b'<?xml version="1.0"?><!DOCTYPE osm [<!ENTITY a "aaaa">]><osm version="0.6">&a;</osm>'


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.osm", ENTITIES, "file-damaged"),
        ("a.osm", b'<osm version="0.6"><node id="1" lat="1" lo', "file-damaged"),
        ("a.osm", b'<osm version="0.6"><node id="1" lat="x" lon="1"/></osm>', "file-damaged"),
        ("a.osm", b'<osm version="0.6"></osm>', "no-arcs"),
        ("a.osm.pbf", b"<html>Not found</html>", "file-damaged"),
        ("a.osm.pbf", b"", "file-empty"),
        ("a.osm.bz2", b"BZh91AY&SY", "file-damaged"),
        ("a.gpx", ENTITIES.replace(b"osm", b"gpx"), "file-unsupported"),
        ("a.gpx", b"<gpx><trk><trkseg><trkpt lat=", "file-damaged"),
        ("a.gpx", b'<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>', "file-unsupported"),
    ],
)
def test_a_bad_file_gets_one_error_that_names_it(tmp_path, name, content, code):
    (tmp_path / name).write_bytes(content)
    assert [(finding.file, finding.code) for finding in check(tmp_path / name)] == [(name, code)]


@pytest.mark.parametrize("limit", ["MOST_UNPACKED_BYTES", "MOST_MAP_POINTS"])
def test_a_map_past_a_limit_is_refused_with_advice(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 100)
    (finding,) = check(write_town(tmp_path))
    assert finding.code == "too-large" and "osmium extract" in finding.message


def test_a_map_and_a_list_of_arcs_are_not_mixed(tmp_path):
    arcs = write_csv(tmp_path / "Arcs.csv", [["from", "to", "min", "max"], ["A", "B", 1, 2]])
    assert [finding.code for finding in check(write_town(tmp_path), arcs)] == ["networks-mixed"]


def test_a_link_table_shows_its_streets_in_place_of_ids(tmp_path):
    rows = [
        ["from", "to", "from_street", "to_street", "cost", "length (m)"],
        [4320, 4322, "Ring Road", "Ring Road", 60, 900],
        [4322, 4321, "Ring Road", "Harbour Way", 30, 400],
    ]
    path = write_csv(tmp_path / "links.csv", rows)
    text = drspp("solve", path, "--from", 4320, "--to", "Harbour Way (4321)").stdout
    assert "Ring Road → Harbour Way (1.3 km)" in text
    (route,) = json.loads(drspp("solve", path, "--from", 4320, "--to", 4321, "--json").stdout)[
        "routes"
    ]
    assert (route["nodes"], route["metres"]) == (["4320", "4322", "4321"], 1300)
