"""Turn restrictions, at a junction and across ways."""

import itertools

import networkx as nx
import numpy as np
import pytest
from maps import BLOCK, message, way_between, write_map

from drspp_gui import InputError, certify, load, matrix, solve

# Four arms around node 22: west, east, north and south.
CROSS = [([21, 22], {}), ([22, 23], {}), ([22, 32], {}), ([22, 12], {})]
DUAL = [
    ([11, 12], {"oneway": "yes"}),
    ([12, 22], {}),
    ([22, 21], {"oneway": "yes"}),
    ([12, 15], {"oneway": "yes"}),
    ([15, 25, 22], {"oneway": "yes"}),
    ([2, 12], {"maxspeed": "10"}),
]


def exits_from_the_west(path):
    problem = load(path)
    return {end for end in (23, 32, 12) if len(solve(problem, 21, end).nodes) == 3}


def timed(rule, condition="Mo-Fr 07:00-09:00"):
    return {"restriction:conditional": f"{rule} @ ({condition})"}


@pytest.mark.parametrize(
    ("rules", "exits", "is_faulty"),
    [
        ([(1, 22, 3, timed("no_left_turn"))], {23, 12}, False),
        ([(1, 22, 3, timed("no_left_turn", "weight>7.5"))], {23, 32, 12}, False),
        ([(1, 22, 3, {"restriction:hgv": "no_left_turn"})], {23, 32, 12}, False),
        (
            [(1, 22, 3, timed("only_left_turn")), (1, 22, 4, timed("only_right_turn"))],
            {32, 12},
            False,
        ),
        (
            [(1, 22, 3, timed("only_left_turn")), (1, 22, 2, {"restriction": "only_straight_on"})],
            {23},
            False,
        ),
        ([(1, 22, 99, {"restriction": "only_left_turn"})], {23, 32, 12}, True),
        ([(1, 22, 99, {"restriction": "no_left_turn"})], {23, 32, 12}, False),
        ([(1, 23, 3, {"restriction": "only_left_turn"})], {23, 32, 12}, True),
        ([(1, [], 3, {"restriction": "no_left_turn"})], {23, 32, 12}, True),
        (
            [(1, 22, 3, {"restriction": "only_left_turn"}), (1, 22, 3, timed("no_left_turn"))],
            {23, 12},
            True,
        ),
    ],
)
def test_which_rules_bind_a_car(tmp_path, rules, exits, is_faulty):
    path = write_map(tmp_path / "a.osm", CROSS, rules)
    assert exits_from_the_west(path) == exits
    assert ("1 faulty" in message(load(path), "map-parts-left-out")) == is_faulty


@pytest.mark.parametrize(
    ("sign", "exits"),
    [("no_left_turn", {23, 12}), ("only_right_turn", {12}), ("no_straight_on", {23, 32, 12})],
)
def test_the_sign_tells_which_half_of_an_unsplit_way_is_meant(tmp_path, sign, exits):
    ways = [*CROSS[:2], ([12, 22, 32], {})]
    path = write_map(tmp_path / "a.osm", ways, [(1, 22, 3, {"restriction": sign})])
    assert exits_from_the_west(path) == exits


def test_a_rule_via_a_way_binds_only_those_who_come_by_its_from_way(tmp_path):
    path = write_map(tmp_path / "a.osm", DUAL, [(1, [2], 3, {"restriction": "no_u_turn"})])
    assert way_between(path, 11, 21) == [11, 12, 15, 22, 21]
    assert way_between(path, 2, 21) == [2, 12, 22, 21]
    assert way_between(path, 11, 22) == [11, 12, 22]
    with pytest.raises(InputError, match="forbids this route's turn"):
        certify(load(path), "11 > 12 > 22 > 21")
    assert certify(load(path), "2 > 12 > 22 > 21").metres == pytest.approx(3 * BLOCK, rel=1e-3)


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


def walks_from(so_far, leaving, most_blocks):
    yield so_far
    if len(so_far) <= most_blocks:
        for node in leaving[so_far[-1]]:
            if so_far[-2:-1] != (node,):
                yield from walks_from((*so_far, node), leaving, most_blocks)


def obeys(walk, rules):
    """A rule is the nodes of its manoeuvre, and whether that is the only one allowed."""
    for (nodes, is_only), start in itertools.product(rules, range(len(walk))):
        part = tuple(walk[start : start + len(nodes)])
        if is_only and part[:2] == nodes[:2] and part != nodes[: len(part)]:
            return False
        if not is_only and part == nodes:
            return False
    return True


@pytest.mark.parametrize("seed", range(12))
def test_rules_via_ways_agree_with_a_list_of_all_walks(tmp_path, seed):
    """The rules overlap, lie within each other, and list their via ways in any order."""
    random = np.random.default_rng(seed)
    grid = nx.relabel_nodes(nx.grid_2d_graph(3, 4), lambda at: 11 + 10 * at[0] + at[1])
    speeds = random.integers(30, 60, len(grid.edges)).tolist()
    ways = [
        (block, {"maxspeed": str(speed)}) for block, speed in zip(grid.edges, speeds, strict=True)
    ]
    way_of = {frozenset(block): number for number, block in enumerate(grid.edges, 1)}

    def ways_along(nodes):
        return [way_of[frozenset(block)] for block in itertools.pairwise(nodes)]

    def seconds_along(nodes):
        return sum(BLOCK * 3.6 / speeds[way - 1] for way in ways_along(nodes))

    walks = [walk for node in grid for walk in walks_from((node,), grid, 11)]
    simple = [walk for walk in walks if 3 <= len(walk) == len(set(walk)) <= 5]
    chosen = [simple[number] for number in random.permutation(len(simple))[:40]]
    rules = [(nodes, number == 0) for number, nodes in enumerate(chosen)]
    relations = []
    for nodes, is_only in rules:
        first, *via, last = ways_along(nodes)
        tags = {"restriction": "only_straight_on" if is_only else "no_straight_on"}
        relations.append((first, random.permutation(via).tolist() or nodes[1], last, tags))
    problem = load(write_map(tmp_path / "a.osm", ways, relations), settings={"unit": "s"})
    assert not message(problem, "map-parts-left-out")

    by_ends = {}
    for walk in sorted(walks, key=seconds_along):
        by_ends.setdefault((walk[0], walk[-1]), []).append(walk)
    diverted = 0
    for pair in matrix(problem, list(grid)).routes:
        listed = by_ends[int(pair.source), int(pair.target)]
        best = next((walk for walk in listed if obeys(walk, rules)), None)
        found = list(map(int, pair.nodes))
        assert obeys(found, rules)
        if best:
            diverted += best != listed[0]
            assert pair.worst_case <= seconds_along(best) * 1.001  # it may turn back at a junction
            assert pair.worst_case == pytest.approx(seconds_along(found), rel=1e-3)
    assert diverted > 5
    for source, target, stop in random.permutation(list(grid)).reshape(-1, 3).tolist():
        result = solve(problem, source, target, alternatives=2)
        for route in (result, *result.alternatives, solve(problem, source, target, via=[stop])):
            assert obeys(list(map(int, route.nodes)), rules)
