"""Small maps and drives for the tests of streets."""

import csv
import functools
import tempfile
from pathlib import Path

import simulated_town
from simulated_town import osm_xml

from drspp_gui import load, solve

PLACES = {"Depot": (1, 1), "Hospital": (12, 9), "Market": (7, 4), "Stadium": (13, 2)}
STEP = 0.002  # degrees; 222 m to the north
BLOCK = STEP * 111_195


def write_map(path, ways, relations=(), node_tags=None):
    """Node 23 lies in row 2 and column 3 of a grid at the equator. Ways are numbered from 1."""
    ids = sorted({node for refs, _ in ways for node in refs if node < 100})
    nodes = {node: (1 + node // 10 * STEP, 1 + node % 10 * STEP) for node in ids}
    ways = {n: (refs, _with_a_class(tags)) for n, (refs, tags) in enumerate(ways, 1)}
    path.write_text(osm_xml(nodes, ways, relations, node_tags), encoding="utf-8")
    return path


def _with_a_class(tags):
    return {key: value for key, value in ({"highway": "residential"} | tags).items() if value}


def way_between(path, source, target, **settings):
    return [int(node) for node in solve(load(path, settings=settings), source, target).nodes]


def write_town(folder):
    (folder / "town.osm").write_text(osm_xml(*simulated_town.town()), encoding="utf-8")
    return folder / "town.osm"


def write_places(folder):
    rows = [[name, *simulated_town.position(*point)] for name, point in PLACES.items()]
    return write_csv(folder / "Nodes.csv", [["node", "lat", "lon"], *rows])


@functools.cache
def town():
    with tempfile.TemporaryDirectory() as name:
        return load(write_town(Path(name)), write_places(Path(name))).network


@functools.cache
def runs(days=4, **how):
    return list(simulated_town.fleet(town(), list(map(town().node, PLACES)), days, **how))


def ping_rows(days=4, **how):
    """The vehicle, the time as text, the latitude and the longitude."""
    lines = simulated_town.pings_csv(runs(days, **how)).splitlines()
    return [line.split(",") for line in lines]


def write_csv(path, rows, **dialect):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def message(problem, code):
    return " ".join(finding.message for finding in problem.findings if finding.code == code)
