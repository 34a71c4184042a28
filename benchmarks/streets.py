"""Map matching against leuvenmapmatching, on simulated drives; and its growth with the job.

    python benchmarks/streets.py [MAP.osm.pbf] [--large]

Without a file, the map is the simulated town. --large adds ten million pings and a map of a
million junctions, which take a quarter of an hour and 1 GB of disk.
"""

import argparse
import itertools
import logging
import sys
import tempfile
from pathlib import Path

import numpy as np
import osmium
from speed import process, timed

from drspp_gui import load
from drspp_gui.model.control import Control
from drspp_gui.streets.matching import match
from drspp_gui.streets.pings import Pings

sys.path.append(str(Path(__file__).parents[1] / "tools"))
import simulated_town
from simulated_town import METRES_A_DEGREE, Driver

NOISE = 10
DRIVES = 300
DRIVES_FOR_THE_PEER = 60


def routes_over(driver, count):
    network = driver.network
    routes = []
    while len(routes) < count:
        arcs = driver.route(*driver.random.integers(len(network.nodes), size=2).tolist())
        if network.metres[arcs].sum() > 1000:
            routes.append(arcs)
    return routes


def in_metres(drive, network):
    return drive.pings[:, :0:-1] * (network.degree_of_longitude, 1) * METRES_A_DEGREE


def ours(drives, network):
    vehicle = np.repeat(np.arange(len(drives)), [len(drive.pings) for drive in drives])
    times = np.concatenate([drive.pings[:, 0] for drive in drives])
    points = np.vstack([in_metres(drive, network) for drive in drives])
    legs = match(Pings(np.arange(len(times)), vehicle, times, points), network, Control()).legs
    return [set(legs.arc[vehicle[legs.ping] == number].tolist()) for number in range(len(drives))]


def peer_map(network):
    """It knows only straight edges, so each bend is a node."""
    from leuvenmapmatching.map.inmem import InMemMap

    streets = InMemMap("streets", use_latlon=False, use_rtree=True, index_edges=True)
    points = np.vstack([network.coordinates, network.shapes.bends]) * METRES_A_DEGREE
    for node, (x, y) in enumerate(points.tolist()):
        streets.add_node(node, (y, x))
    arc_of = {}
    bends = network.shapes.starts + len(network.nodes)
    for arc in range(network.arc_count):
        line = [int(network.tail[arc]), *range(bends[arc], bends[arc + 1]), int(network.head[arc])]
        for edge in itertools.pairwise(line):
            streets.add_edge(*edge)
            arc_of[edge] = arc
    return streets, arc_of


def theirs(drives, network, streets, arc_of):
    from leuvenmapmatching.matcher.distance import DistanceMatcher

    found = []
    for drive in drives:
        matcher = DistanceMatcher(
            streets,
            max_dist=10 * NOISE,
            max_dist_init=5 * NOISE,
            obs_noise=NOISE,
            obs_noise_ne=10 * NOISE,
            dist_noise=3 * NOISE,
            non_emitting_states=True,
            max_lattice_width=5,
        )
        edges, _ = matcher.match([(y, x) for x, y in in_metres(drive, network).tolist()])
        found.append({arc_of[edge] for edge in edges or ()})
    return found


def accuracy(drives, found, network):
    """The share of the driven length that was found, and of the found length that was driven."""
    pairs = [(set(drive.arcs), arcs) for drive, arcs in zip(drives, found, strict=True)]
    right, driven, claimed = np.sum(
        [[network.metres[list(arcs)].sum() for arcs in (a & b, a, b)] for a, b in pairs], axis=0
    )
    return f"{right / driven:.1%} found, {right / claimed:.1%} right"


def compare(network):
    logging.getLogger("be.kuleuven.cs.dtai.mapmatching").setLevel(logging.ERROR)
    driver = Driver(network)
    routes = routes_over(driver, DRIVES)
    peer = peer_map(network)
    for interval in (1, 5, 30, 60, 120):
        drives = [driver.drive(arcs, interval, NOISE) for arcs in routes]
        seconds, found = timed(ours, drives, network)
        print(f"| Every {interval} s | {accuracy(drives, found, network)} |", end="")
        if interval in (5, 30):
            few = drives[:DRIVES_FOR_THE_PEER]
            slow, found = timed(theirs, few, network, *peer)
            ratio = slow / len(few) / (seconds / len(drives))
            print(f" peer: {accuracy(few, found, network)} | {ratio:.0f} × as fast |", end="")
        print(flush=True)


def write_pings(path, network, count):
    """Simulated drives, repeated with fresh noise on later days."""
    driver = Driver(network)
    drives = [driver.drive(arcs, 5, 0).pings for arcs in routes_over(driver, DRIVES)]
    van = np.repeat(np.arange(DRIVES), list(map(len, drives)))
    seconds, lat, lon = np.vstack(drives).T
    with path.open("w") as file:
        file.write("vehicle,timestamp,lat,lon\n")
        for run in range(count // len(van) + 1):
            noise = driver.random.normal(0, NOISE / METRES_A_DEGREE, (2, len(van)))
            moments = 1_772_400_000 + run * 14_400 + seconds
            rows = [van, moments, lat + noise[0], lon + noise[1] / network.degree_of_longitude]
            np.savetxt(file, np.column_stack(rows), "%d,%d,%.6f,%.6f")


def write_city(path, side=1000):
    """A grid of junctions, with a bend in every block and a way for every four."""
    Node = osmium.osm.mutable.Node
    grid = np.arange(1, 4 * side * side + 1).reshape(2 * side, 2 * side)
    with osmium.SimpleWriter(path) as writer:
        for (row, column), node in np.ndenumerate(grid):
            if not (row % 2 and column % 2):
                bend = 0.00005 * (row % 2 + column % 2)
                writer.add_node(
                    Node(id=node, location=(10 + column / 1500 + bend, 50 + row / 2200 + bend))
                )
        lines = enumerate([*grid[::2, :-1], *grid.T[::2, :-1]])
        ways = ((n, line[at : at + 9]) for n, line in lines for at in range(0, len(line) - 1, 8))
        for way, (number, nodes) in enumerate(ways, 1):
            kind = "residential" if number % 12 else "primary"
            tags = {"highway": kind, "name": f"Street {number}"}
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes.tolist(), tags=tags))


def grow(streets, network, folder):
    drspp = "-m", "drspp_gui"
    for count in (10**6, 10**7):
        write_pings(folder / "pings.csv", network, count)
        seconds, megabytes, _ = process(*drspp, "check", streets, folder / "pings.csv")
        print(f"| {count:,} pings | {seconds:.0f} s, {megabytes:.0f} MB |", flush=True)
    write_city(folder / "city.osm.pbf")
    ends = "--from", "50.1,10.1", "--to", "50.8,11.2"
    seconds, megabytes, _ = process(*drspp, "solve", folder / "city.osm.pbf", *ends)
    print(f"| A million junctions, and one route | {seconds:.0f} s, {megabytes:.0f} MB |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", nargs="?", type=Path)
    parser.add_argument("--large", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        streets = args.map or Path(name, "town.osm")
        if not args.map:
            streets.write_text(simulated_town.osm_xml(*simulated_town.town()), encoding="utf-8")
        network = load(streets).network
        compare(network)
        if args.large:
            grow(streets, network, Path(name))


if __name__ == "__main__":
    main()
