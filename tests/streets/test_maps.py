"""OpenStreetMap extracts as networks."""

import bz2
import gzip
import json

import numpy as np
import osmium
import pytest
from helpers import drspp
from maps import BLOCK, message, way_between, write_csv, write_map, write_places, write_town

from drspp_gui import InputError, check, load, on_time, solve
from drspp_gui.inputs.formats import limits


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
