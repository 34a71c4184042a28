"""A simulated town, and simulated drives on any map: for the example, tests and benchmark."""

import datetime
import heapq
import itertools
from collections import defaultdict
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

METRES_A_DEGREE = 111_195
AVENUES = "Alder Birch Cedar Dogwood Elm Fir Ginkgo Hazel Ivy Juniper Larch Maple Nettle Oak Pine"
STREETS = "Harbour Mill Market Chapel Station Canal Foundry School Orchard Meadow Hill"


def osm_xml(nodes, ways, relations=(), node_tags=None):
    """Nodes: id → (lat, lon). Ways: id → (node ids, tags). Relations: (from, via, to, tags).

    The via is a node, or a list of ways.
    """

    def tagged(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6" generator="simulated">']
    for node, (lat, lon) in nodes.items():
        tags = tagged((node_tags or {}).get(node, {}))
        lines.append(f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
    for way, (refs, tags) in ways.items():
        points = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        lines.append(f'<way id="{way}">{points}{tagged(tags)}</way>')
    for number, (first, via, last, tags) in enumerate(relations, 1):
        vias = [("way", way) for way in via] if isinstance(via, list) else [("node", via)]
        members = [("way", first, "from"), *((*each, "via") for each in vias), ("way", last, "to")]
        listed = "".join(
            f'<member type="{t}" ref="{ref}" role="{role}"/>' for t, ref, role in members
        )
        lines.append(
            f'<relation id="{number}">{listed}{tagged({"type": "restriction"} | tags)}</relation>'
        )
    return "\n".join([*lines, "</osm>"])


def position(x, y):
    """Of a point of the town's grid, which is bent so that it looks grown. It lies in open sea."""
    east = 190 * x + 70 * np.sin(y / 2.3) + 25 * np.sin(x * 1.7)
    north = 170 * y + 90 * np.sin(x / 3.1) + 20 * np.sin(y * 2.1)
    return 45 + north / METRES_A_DEGREE, -30 + east / METRES_A_DEGREE / np.cos(np.radians(45))


def town(seed=0):
    """The nodes, ways and restrictions of a town on a canal with three bridges."""
    random = np.random.default_rng(seed)
    avenues = AVENUES.split()
    streets = STREETS.split()
    nodes = {}
    ways = {}
    way_between = {}
    ids = defaultdict(itertools.count(1).__next__)
    for x, y, is_avenue in itertools.product(
        range(len(avenues)), range(len(streets)), (True, False)
    ):
        end = (x, y + 1) if is_avenue else (x + 1, y)
        is_main = x in (1, 7, 13) if is_avenue else y in (1, 5, 9)
        is_missing = random.random() < 0.12 or (is_avenue and y == 5)
        if end[0] == len(avenues) or end[1] == len(streets) or (is_missing and not is_main):
            continue
        points = [tuple(point) for point in np.linspace((x, y), end, 3).tolist()]
        nodes |= {ids[point]: position(*point) for point in points}
        tags = {"name": f"{avenues[x]} Avenue" if is_avenue else f"{streets[y]} Street"}
        tags |= (
            {"highway": "secondary", "maxspeed": "50"} if is_main else {"highway": "residential"}
        )
        if not is_avenue and y in (2, 3):
            tags["oneway"] = "yes" if y == 2 else "-1"
        way_between[(x, y), end] = len(ways) + 1
        ways[len(ways) + 1] = [ids[point] for point in points], tags
    no_left_turn = {"restriction": "no_left_turn"}
    turns = [
        (way_between[(x - 1, y), (x, y)], ids[x, y], way_between[(x, y), (x, y + 1)], no_left_turn)
        for x, y in ((7, 1), (7, 5))
    ]
    return dict(sorted(nodes.items())), ways, turns


class Drive(NamedTuple):
    arcs: list[int]
    entered: np.ndarray  # the seconds at which each arc was entered, and the last one left
    pings: np.ndarray  # seconds, latitude and longitude


class Driver:
    """Takes the route that seems quickest today, at a changing pace, and waits at red lights."""

    def __init__(self, network, seed=0):
        self.network = network
        self.random = np.random.default_rng(seed)
        self.seconds = network.figure / network.figure.sum() * network.metres.sum() / 8
        self.has_lights = self.random.random(len(network.nodes)) < 0.15
        self._forbidden = set(map(tuple, network.streets.forbidden_turns.tolist()))
        self._tails = network.tail.tolist()
        self._heads = network.head.tolist()
        self._leaving = defaultdict(list)
        for arc, tail in enumerate(self._tails):
            self._leaving[tail].append(arc)

    def route(self, source, target):
        """Empty if there is none without a U-turn."""
        cost = (self.seconds * self.random.lognormal(0, 0.25, len(self.seconds))).tolist()
        queue = [(cost[arc], arc, -1) for arc in self._leaving[source]]
        heapq.heapify(queue)
        before = {}
        while queue:
            so_far, arc, last = heapq.heappop(queue)
            if arc in before:
                continue
            before[arc] = last
            if self._heads[arc] == target:
                arcs = [arc]
                while before[arcs[-1]] >= 0:
                    arcs.append(before[arcs[-1]])
                return arcs[::-1]
            for onward in self._leaving[self._heads[arc]]:
                if (arc, onward) not in self._forbidden and self._heads[onward] != self._tails[arc]:
                    heapq.heappush(queue, (so_far + cost[onward], onward, arc))
        return []

    def drive(self, arcs, interval, noise, slowdown=1.0):
        """`noise` is the standard deviation in metres, both east and north."""
        network = self.network
        random = self.random
        moving = (
            self.seconds[arcs]
            * slowdown
            * random.lognormal(random.normal(0, 0.06), 0.12, len(arcs))
        )
        is_red = self.has_lights[network.head[arcs]] & (random.random(len(arcs)) < 0.4)
        entered = np.append(0, np.cumsum(moving + is_red * random.uniform(0, 45, len(arcs))))
        lines = []
        times = []
        for step, arc in enumerate(arcs):
            ends = network.coordinates[[network.tail[arc], network.head[arc]]]
            lines.append(np.vstack([ends[0], network.shapes[arc], ends[1]]))
            behind = np.append(0, np.cumsum(np.hypot(*np.diff(lines[-1], axis=0).T))) + 1e-12
            times.append(entered[step] + moving[step] * behind / behind[-1])
        moments = np.append(np.arange(0, entered[-1] - 1, interval), np.ceil(entered[-1]))
        x, y = (np.interp(moments, np.concatenate(times), axis) for axis in np.vstack(lines).T)
        x, y = np.array([x, y]) + random.normal(0, noise / METRES_A_DEGREE, (2, len(x)))
        return Drive(arcs, entered, np.column_stack([moments, y, x / network.degree_of_longitude]))


def fleet(network, places, days, first_day=0, interval=15, noise=8, seed=0):
    """Yields the van, the start and the drive of each run between the first place and another."""
    driver = Driver(network)
    driver.random = random = np.random.default_rng([seed, first_day])
    is_central = np.array([name.startswith(("Hazel", "Canal")) for name in network.street_names])
    for day in range(first_day, first_day + days):
        weather = random.lognormal(0, 0.04)
        for van, hour, is_out in itertools.product((1, 2), (8, 11, 16), (True, False)):
            customer = places[1 + (day + van + hour) % (len(places) - 1)]
            ends = (places[0], customer) if is_out else (customer, places[0])
            arcs = driver.route(*ends)
            jam = np.where(is_central[arcs], random.lognormal(0.1 if hour == 11 else 0.4, 0.35), 1)
            start = datetime.datetime(2026, 3, 2, hour) + datetime.timedelta(
                days=day, minutes=int(random.integers(10)) + (0 if is_out else 35)
            )
            yield f"Van {van}", start, driver.drive(arcs, interval, noise, weather * jam)


def pings_csv(runs):
    lines = ["vehicle,timestamp,latitude,longitude"]
    for van, start, drive in runs:
        for seconds, lat, lon in drive.pings.tolist():
            lines.append(f"{van},{start + datetime.timedelta(seconds=seconds)},{lat:.5f},{lon:.5f}")
    return "\n".join(lines) + "\n"
