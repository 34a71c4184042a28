"""Figures from 1e-3 to 1e12 in one workbook, against exact rational arithmetic."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from helpers import read, said
from pytest import approx

from drspp_gui import solve


def exact_maximum(gain, rows, limits):
    """max gain·x, with rows·x ≤ limits and x ≥ 0, by Bland's simplex. None if there is no such
    x."""
    n, m = len(gain), len(rows)
    table = [
        [*map(Fraction, row), *(Fraction(i == j) for j in range(m)), Fraction(-1), Fraction(limit)]
        for i, (row, limit) in enumerate(zip(rows, limits, strict=True))
    ]
    basis, spare = list(range(n, n + m)), n + m

    def pivot(i, j):
        table[i], basis[i] = [v / table[i][j] for v in table[i]], j
        for k in set(range(m)) - {i}:
            if factor := table[k][j]:
                table[k] = [a - factor * b for a, b in zip(table[k], table[i], strict=True)]

    def climb(worth, columns):
        def paid(j):
            return sum(worth[b] * row[j] for b, row in zip(basis, table, strict=True) if worth[b])

        while (j := next((j for j in range(columns) if worth[j] > paid(j)), None)) is not None:
            ratios = ((r[-1] / r[j], basis[i], i) for i, r in enumerate(table) if r[j] > 0)
            pivot(min(ratios)[2], j)
        return paid(-1)

    if min(limits) < 0:
        pivot(limits.index(min(limits)), spare)
        if climb([0] * spare + [-1], spare + 1) < 0:
            return None
        if spare in basis:
            i = basis.index(spare)
            pivot(i, next(j for j in range(spare) if table[i][j]))
    return climb([*gain, *[0] * (m + 1)], spare)


class Mixed:
    def __init__(self, seed, honest=True):
        draw = random.Random(seed)

        def figure(powers=(-3, -1, 0, 0, 1, 1, 2, 4, 7, 9)):
            return draw.randint(1, 9) * Fraction(10) ** draw.choice(powers)

        self.ends = [(i, i + 1) for i in range(3)] + [
            sorted(draw.sample(range(4), 2)) for _ in range(4)
        ]
        means = [figure() for _ in self.ends]
        self.least = [mean * draw.choice([0, 0, Fraction(1, 2), 1]) for mean in means]
        self.most = [max(2 * m, draw.choice([0, 999_999, 10**9, 10**12])) for m in means]
        self.sums = []
        for _ in range(4):
            weights = {
                a: draw.choice([1, 1, 1, 1, 2, -1])
                for a in draw.sample(range(7), draw.randint(1, 4))
            }
            size = sum(abs(w) * means[a] for a, w in weights.items())
            total = sum(w * means[a] for a, w in weights.items()) * (
                1 if honest else draw.choice([1, 3])
            )
            below, above = (size * Fraction(draw.randint(1, 30), 100) for _ in range(2))
            self.sums.append(
                (weights, total - below if draw.random() < 0.5 else None, total + above)
            )

    def worst_case(self, route):
        rows = [[int(a == b) for b in range(7)] for a in range(7)]
        limits = [most - least for least, most in zip(self.least, self.most, strict=True)]
        for weights, low, high in self.sums:
            base = sum(w * self.least[a] for a, w in weights.items())
            for side, end in ((-1, low), (1, high)):
                if end is not None:
                    rows.append([side * weights.get(a, 0) for a in range(7)])
                    limits.append(side * (end - base))
        rise = exact_maximum([int(a in route) for a in range(7)], rows, limits)
        return None if rise is None else float(rise + sum(self.least[a] for a in route))

    def optimum(self):
        graph = nx.MultiDiGraph((*ends, arc) for arc, ends in enumerate(self.ends))
        routes = ([arc for *_, arc in path] for path in nx.all_simple_edge_paths(graph, 0, 3))
        return min(map(self.worst_case, routes))

    def read(self):
        arcs = [
            [f"a{a}", *self.ends[a], float(self.least[a]), float(self.most[a])] for a in range(7)
        ]
        paths = [
            [f"s{i}", None if low is None else float(low), float(high)]
            for i, (_, low, high) in enumerate(self.sums)
        ]
        terms = [
            [f"s{i}", f"a{a}", w]
            for i, (weights, *_) in enumerate(self.sums)
            for a, w in weights.items()
        ]
        return read(
            Arcs=[["arc", "from", "to", "min", "max"], *arcs],
            Paths=[["name", "mean_min", "mean_max"], *paths],
            Terms=[["name", "arc", "weight"], *terms],
        )


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_exact(seed):
    case = Mixed(seed)
    problem, optimum = case.read().require(), case.optimum()
    for how in ({}, {"method": "mip", "solver": ("cbc", "highs")[seed % 2]}):
        result = solve(problem, 0, 3, **how)
        assert result.status == "optimal"
        assert result.worst_case == approx(optimum, rel=2e-6)
        assert result.worst_case == approx(
            case.worst_case([int(g.arc[1:]) for g in result.legs]), rel=1e-6
        )


def test_contradictions_are_neither_swallowed_nor_invented():
    cases = [Mixed(seed, honest=False) for seed in range(150)]
    truth = [case.worst_case([]) is None for case in cases]
    assert [bool(said(case.read().findings)) for case in cases] == truth
    assert 20 < sum(truth) < 130


@pytest.mark.parametrize("most", [999_999, 1e9, 1e12, 1e15])
def test_two_differences_that_contradict_each_other(most):
    findings = read(
        Arcs=[["arc", "from", "to", "min", "max"], ["a", 1, 2, 0, most], ["b", 1, 2, 0, most]],
        Paths=[["name", "mean_min", "mean_max"], ["x", 4], ["y", None, 3.9]],
        Terms=[["name", "arc", "weight"], *([n, *t] for n in "xy" for t in (("a", 1), ("b", -1)))],
    ).findings
    assert said(findings).keys() == {"Paths!B2", "Paths!C3"}
