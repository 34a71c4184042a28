"""The slow, plain way to the same answers: one linear program over whole distributions a route.

It shares no code with the product.
"""

import itertools
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog


@dataclass
class Arc:
    name: str
    tail: int
    head: int
    least: float
    most: float
    two_way: bool = False
    intervals: list = field(default_factory=list)  # low, high, p_min, p_max


def atoms(arc):
    """Lemma 2's pieces: (a cost inside the piece, a cost that it can approach)."""
    ends = {end for row in arc.intervals for end in row[:2] if arc.least < end < arc.most}
    cuts = sorted(ends | {arc.least, arc.most})
    gaps = [((a + b) / 2, end) for a, b in itertools.pairwise(cuts) for end in (a, b)]
    return np.array([(cut, cut) for cut in cuts] + gaps, float).T


def holds(arc, row, inside, shared_endpoint):
    low, high = row[:2]
    claimed = low < high and any(a == high and a < b for a, b, *_ in arc.intervals)
    below = inside < high if claimed and shared_endpoint == "one" else inside <= high
    return (inside >= low) & below


@dataclass
class Case:
    arcs: list
    sums: list = field(default_factory=list)  # weights by arc index, least, most
    shared_endpoint: str = "one"

    def optimum(self, usage, level=0.0, kept=None):
        """The greatest usage·CVaR, or None. `kept` limits the rows, given as Sheet!row."""
        rows, lows, highs, means, totals, number = [], [], [], [], [], 1
        for arc in self.arcs:
            inside, cost = atoms(arc)
            own = []
            for row in arc.intervals:
                number += 1
                if kept is None or f"Intervals!{number}" in kept:
                    own.append(holds(arc, row, inside, self.shared_endpoint))
                    lows.append(row[2])
                    highs.append(row[3])
            rows.append(np.array(own, float).reshape(-1, len(cost)))
            means.append(cost)
            totals.append(np.ones(len(cost)))
        rows, means, totals = list(block_diag(*rows)), block_diag(*means), block_diag(*totals)
        for number, (weights, least, most) in enumerate(self.sums, 2):
            if kept is None or f"Paths!{number}" in kept:
                rows.append(sum(weight * means[arc] for arc, weight in weights.items()))
                lows.append(least)
                highs.append(most)
        # Each mass is split into a part in the tail and the rest.
        both = np.tile(np.reshape(rows, (-1, means.shape[1])), 2)
        solved = linprog(
            np.append(-np.asarray(usage) @ means / (1 - level), np.zeros(means.shape[1])),
            A_ub=np.vstack([both, -both]),
            b_ub=np.append(highs, np.negative(lows)),
            A_eq=block_diag(totals, totals),
            b_eq=np.repeat([1 - level, level], len(totals)),
        )
        assert solved.status in (0, 2)
        return -solved.fun if solved.status == 0 else None

    def routes(self, source, target):
        graph = nx.MultiDiGraph()
        for index, arc in enumerate(self.arcs):
            graph.add_edge(arc.tail, arc.head, index)
            if arc.two_way:
                graph.add_edge(arc.head, arc.tail, index)
        return [
            [key for *_, key in path] for path in nx.all_simple_edge_paths(graph, source, target)
        ]

    def worst_case(self, route, level=0.0):
        return self.optimum(np.bincount(route, minlength=len(self.arcs)), level)

    def ranking(self, source, target, level=0.0):
        return sorted(self.worst_case(route, level) for route in self.routes(source, target))

    def sheets(self, scale=1):
        arcs = [
            [a.name, a.tail, a.head, a.least * scale, a.most * scale, a.two_way] for a in self.arcs
        ]
        intervals = [
            [arc.name, low * scale, high * scale, *chances]
            for arc in self.arcs
            for low, high, *chances in arc.intervals
        ]
        paths = [[f"s{i}", low * scale, high * scale] for i, (_, low, high) in enumerate(self.sums)]
        terms = [
            [f"s{i}", self.arcs[arc].name, weight]
            for i, (weights, *_) in enumerate(self.sums)
            for arc, weight in weights.items()
        ]
        return {
            "Arcs": [["arc", "from", "to", "min", "max", "two_way"], *arcs],
            "Intervals": [["arc", "low", "high", "p_min", "p_max"], *intervals],
            "Paths": [["name", "mean_min", "mean_max"], *paths],
            "Terms": [["name", "arc", "weight"], *terms],
            "Settings": [["setting", "value"], ["shared_endpoint", self.shared_endpoint]],
        }


def random_case(seed, nodes=5, arcs=10, sums=4, honest=True):
    """Cycles, loops, parallel, two-way and free arcs, touching intervals and negative weights.

    Honest evidence fits a hidden distribution; otherwise it may contradict itself.
    """
    random = np.random.default_rng(seed)
    case, means = Case([], [], str(random.choice(["one", "both"]))), []
    for index in range(arcs):
        tail, head = random.integers(nodes, size=2).tolist()
        if index < nodes - 1:
            tail, head = index, index + 1
        least = 10 * int(random.integers(3))
        arc = Arc(
            f"a{index}",
            tail,
            head,
            least,
            least + 10 * int(random.integers(8)),
            random.random() < 0.3,
        )
        costs = random.choice(np.arange(arc.least, arc.most + 1, 5), 4)
        chances = random.dirichlet(np.ones(4))
        ends = np.arange(max(least - 10, 0), arc.most + 20, 10)
        arc.intervals = [sorted(random.choice(ends, 2).tolist()) for _ in range(random.integers(5))]
        for row in arc.intervals:
            p = chances @ holds(arc, row, costs, case.shared_endpoint)
            p = p if honest or random.random() < 0.8 else random.random()
            below, above = random.choice([0, 0.05, 0.2, 1], 2)
            row += [float(np.clip(p - below, 0, 1)), float(np.clip(p + above, 0, 1))]
        case.arcs.append(arc)
        means.append(costs @ chances)
    for _ in range(sums):
        members = random.choice(arcs, random.integers(1, min(arcs, 7)), replace=False).tolist()
        weights = {arc: float(random.choice([1, 1, 1, 1, 2.5, -1])) for arc in members}
        total = sum(weight * means[arc] for arc, weight in weights.items())
        total += 0 if honest else random.normal(0, 20)
        below, above = random.choice([0, 3, 10, 500], 2)
        case.sums.append((weights, float(total - below), float(total + above)))
    return case


def greatest_risk(case, route, allowance, step=None):
    """The highest chance that a trip exceeds the allowance, over all joint distributions.

    Its variables are the chances of each combination of the legs' costs. Bounds on means call for
    costs between the intervals' ends too, which lie a `step` apart.
    """
    legs = [case.arcs[index] for index in route]
    choices = []
    for arc in legs:
        between = np.arange(arc.least, arc.most, step) if step else []
        choices.append(np.hstack([atoms(arc), [between, between]]))
    picks = np.indices([each.shape[1] for each in choices]).reshape(len(legs), -1)
    inside, cost = np.stack([each[:, pick] for each, pick in zip(choices, picks, strict=True)], 1)
    rows = [
        (holds(arc, row, inside[leg], case.shared_endpoint), *row[2:])
        for leg, arc in enumerate(legs)
        for row in arc.intervals
    ]
    rows += [
        (sum(weight * cost[route.index(arc)] for arc, weight in weights.items()), least, most)
        for weights, least, most in case.sums
    ]
    matrix, lows, highs = map(np.array, zip((np.ones(picks.shape[1]), 1, 1), *rows, strict=True))
    is_late = cost.sum(axis=0) > allowance
    solved = linprog(-1.0 * is_late, np.vstack([matrix, -matrix]), np.append(highs, -lows))
    assert solved.status == 0
    return -solved.fun


def experts_case(seed, layers=3, width=2, tails=2):
    """Layers of arcs, each with stated chances of exceeding a few costs. The target is node 1."""
    random = np.random.default_rng(seed)
    nodes = [[0], *([2 + width * layer + i for i in range(width)] for layer in range(layers)), [1]]
    case = Case([])
    for before, after in itertools.pairwise(nodes):
        for tail, head in itertools.product(before, after):
            least = int(random.integers(10, 30))
            starts = least + np.cumsum(random.integers(3, 25, tails))
            most = int(starts[-1] + random.choice([10, 40, 300]))
            chances = np.sort(random.choice([0.01, 0.02, 0.03, 0.05, 0.08, 0.2, 0.3], tails, False))
            rows = [[int(a), most, 0, float(p)] for a, p in zip(starts, chances[::-1], strict=True)]
            case.arcs.append(Arc(f"a{len(case.arcs)}", tail, head, least, most, intervals=rows))
    return case


def steps(arc):
    """Each cost of an expert's arc, with the chance of exceeding it."""
    return [(arc.most, 0), *((low, p_max) for low, _, _, p_max in arc.intervals)]


def by_convolution(case, route, level):
    chance = {0: 1.0}
    for index in route:
        costs, beyond = np.array(sorted(steps(case.arcs[index]))).T
        longer = {}
        for (total, before), (cost, own) in itertools.product(
            chance.items(), zip(costs, -np.diff(beyond, prepend=1), strict=True)
        ):
            longer[total + cost] = longer.get(total + cost, 0) + before * own
        chance = longer
    totals = sorted(chance)
    return totals[np.searchsorted(np.cumsum([chance[total] for total in totals]), level - 1e-9)]
