"""Each what-if, alone and in pairs, against the enumeration of all routes."""

import copy
import itertools
import threading
from functools import cache

import numpy as np
import pytest
from helpers import hard_sheets, problem_of
from oracle import random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.solvers import limited

SEEDS = range(12)
HOW = [{}, {"method": "mip", "solver": "cbc"}, {"method": "mip", "solver": "highs"}]
FEATURES = ["plain", "limits", "via", "avoid", "any order", "scenario", "limits and any order"]


class World:
    """A random network with two further columns and two scenarios, and all routes of a query."""

    def __init__(self, seed, feature):
        random = np.random.default_rng(seed)
        is_a_tour = "any order" in feature or feature == "via"
        self.base = random_case(seed, 5, 10 if is_a_tour else 15, sums=3 * (seed % 4 > 0))
        count = len(self.base.arcs)
        self.figures = {
            "toll": random.integers(0, 9, count),
            "km": random.integers(1, 60, count) / 10,
        }
        shortest = min(self.base.routes(0, 4), key=self.base.worst_case)
        self.flooded = int(random.choice(shortest))
        self.struck = int(random.choice(count))
        self.asked = {}
        orders = [()]
        if is_a_tour:
            self.asked = {"via": [3, 1], "any_order": feature != "via"}
            orders = [(3, 1)] if feature == "via" else [(3, 1), (1, 3)]
        self.routes = [route for order in orders for route in self.tours((0, *order, 4))]
        if feature == "avoid":
            self.asked["avoid"] = [f"a{self.flooded}"]
            self.routes = [route for route in self.routes if self.flooded not in route]
        if "limits" in feature:
            self.limit()
        self.name = "Flood" if feature == "scenario" else "Base"
        self.worst_case = cache(self.worst_case)
        self.problem = problem_of(**self.sheets())

    def tours(self, stops):
        stages = [self.base.routes(*ends) for ends in itertools.pairwise(stops)]
        return [tuple(itertools.chain(*parts)) for parts in itertools.product(*stages)]

    def limit(self):
        limits = {
            name: round(np.quantile([self.total(route, name) for route in self.routes], 0.35), 1)
            for name in self.figures
        }
        self.asked["limits"] = limits
        self.routes = [
            route
            for route in self.routes
            if all(self.total(route, name) <= most for name, most in limits.items())
        ]

    def total(self, route, name):
        return round(float(self.figures[name][list(route)].sum()), 6)

    def sheets(self):
        sheets = self.base.sheets()
        header, *rows = sheets["Arcs"]
        figures = zip(*(column.tolist() for column in self.figures.values()), strict=True)
        sheets["Arcs"] = [
            [*header, *self.figures, "scenario", "closed"],
            *([*row, *own, None, None] for row, own in zip(rows, figures, strict=True)),
            [f"a{self.flooded}", None, None, 40, 95, None, None, None, "Flood", None],
            [f"a{self.struck}", *[None] * 7, "Strike", "yes"],
        ]
        return sheets

    def worst_case(self, route, name=None):
        case = self.base
        name = name or self.name
        if name == "Strike" and self.struck in route:
            return np.inf
        if name == "Flood":
            case = copy.deepcopy(case)
            arc = case.arcs[self.flooded]
            arc.least, arc.most, arc.intervals = 40, 95, []
            case.sums = [row for row in case.sums if self.flooded not in row[0]]
        return case.worst_case(list(route))

    def least(self, routes):
        return min(map(self.worst_case, routes), default=None)

    def ask(self, question, *more, how):
        return question(self.problem, 0, 4, *more, scenario=self.name, **self.asked, **HOW[how % 3])


def arcs_of(route):
    return [int(leg.arc[1:]) for leg in route.legs]


@pytest.fixture(params=itertools.product(FEATURES, SEEDS), ids=str, scope="module")
def world(request):
    feature, seed = request.param
    world = World(seed, feature)
    world.seed = seed
    return world


def check_the_best_route(world):
    result = world.ask(drspp.solve, how=world.seed)
    assert result.status == ("optimal" if world.routes else "unreachable")
    assert result.worst_case == approx(world.least(world.routes), abs=1e-6)
    assert not world.routes or tuple(arcs_of(result)) in world.routes


def check_the_weak_links(world):
    found = world.ask(drspp.weak_links, how=world.seed + 1)
    for arc, link in zip(arcs_of(found.result), found.links, strict=True):
        without = world.least(route for route in world.routes if arc not in route)
        assert link.worst_case == approx(without, abs=1e-6)
        assert link.status == ("unreachable" if without is None else "optimal")
        if without is not None:
            assert link.rise == approx(without - found.result.worst_case, abs=1e-6)


def check_the_backup(world):
    found = world.ask(drspp.backup, how=world.seed + 2)
    first = set(arcs_of(found.result))
    ranked = ((sum(arc in first for arc in each), world.worst_case(each)) for each in world.routes)
    shared, worst_case = min(ranked, default=(0, None))
    assert found.worst_case == approx(worst_case, abs=1e-6)
    assert bool(found.shared) == bool(shared)


def check_the_trade_off(world):
    points = {(round(world.worst_case(each), 5), world.total(each, "km")) for each in world.routes}
    front = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    found = world.ask(drspp.trade_off, "km", how=world.seed)
    figures = [(way.worst_case, way.totals["km"]) for way in found.routes]
    assert np.ravel(figures) == approx(np.ravel(sorted(front)), abs=1e-4)
    assert not found.findings


def check_the_scenarios(world):
    names = ["Base", "Flood", "Strike"]
    table = np.array([[world.worst_case(each, name) for name in names] for each in world.routes])
    table = table.reshape(-1, 3)
    found = world.ask(drspp.scenarios, how=world.seed + 1)
    assert [choice.name for choice in found.scenarios] == names

    def figure(value):
        return np.inf if value is None else value

    bests = table.min(axis=0, initial=np.inf)
    assert [figure(each.worst_case) for each in found.scenarios] == approx(bests, abs=1e-6)
    safest = table.max(axis=1).min(initial=np.inf)
    assert figure(found.safest.worst_case) == approx(safest, abs=1e-6)
    assert found.safest.status in ("optimal", "unreachable")
    for choice in (each for each in (*found.scenarios, found.safest) if each.nodes):
        route = tuple(arcs_of(choice._sketch))
        under = [world.worst_case(route, name) for name in names]
        assert list(map(figure, choice.under.values())) == approx(under, abs=1e-6)
        losses = under - np.nan_to_num(bests, posinf=0)
        assert list(map(figure, choice.loss.values())) == approx(losses, abs=1e-6)


def test_every_what_if_matches_enumeration(world):
    check_the_best_route(world)
    check_the_weak_links(world)
    check_the_backup(world)
    check_the_trade_off(world)
    check_the_scenarios(world)


@pytest.mark.parametrize("seed", SEEDS)
def test_limits_hold_for_alternatives_bad_days_allowances_and_the_matrix(seed):
    world = World(seed, "limits")
    problem, limits = world.problem, world.asked["limits"]
    if not world.routes:
        assert drspp.on_time(problem, 0, 4, limits=limits).nodes == []
        return
    result = drspp.solve(problem, 0, 4, alternatives=3, limits=limits, **HOW[seed % 3])
    figures = [route.worst_case for route in (result, *result.alternatives)]
    assert figures == approx(sorted(map(world.worst_case, world.routes))[:4], abs=1e-6)
    assert result.totals == {name: world.total(arcs_of(result), name) for name in limits}
    bad_days = min(world.base.worst_case(list(route), 0.8) for route in world.routes)
    assert drspp.solve(problem, 0, 4, cvar=0.8, limits=limits).worst_case == approx(bad_days)
    assert tuple(arcs_of(drspp.on_time(problem, 0, 4, limits=limits).route)) in world.routes
    compared = drspp.compare(problem, 0, 4, limits=limits).methods
    assert all(tuple(arcs_of(each.route)) in world.routes for each in compared if each.route)
    for pair in drspp.matrix(problem, [0, 2, 4], limits=limits).routes:
        routes = world.base.routes(int(pair.source), int(pair.target))
        kept = [r for r in routes if all(world.total(r, n) <= most for n, most in limits.items())]
        assert pair.worst_case == approx(world.least(map(tuple, kept)), abs=1e-6)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("seed", range(8))
def test_a_solver_takes_over_where_the_search_for_limits_gives_up(seed, solver, monkeypatch):
    monkeypatch.setattr(limited, "_MOST_STEPS", 0)
    random = np.random.default_rng(seed)
    amounts = random.integers(0, 20, (6, 2, 4))
    rows = [
        [f"a{step}_{side}", step, step + 1, 0, *amounts[step, side].tolist()]
        for step in range(6)
        for side in range(2)
    ]
    problem = problem_of(Arcs=[["arc", "from", "to", "min", "max", "p1", "p2", "p3"], *rows])
    totals = np.array([amounts[range(6), sides].sum(0) for sides in np.ndindex(*[2] * 6)])
    most = np.quantile(totals[:, 1:], 0.25, axis=0)
    kept = totals[(totals[:, 1:] <= most).all(axis=1), 0].tolist()
    limits = dict(zip(["p1", "p2", "p3"], most, strict=True))
    result = drspp.solve(problem, 0, 6, limits=limits, solver=solver)
    assert result.status == ("optimal" if kept else "unreachable")
    assert result.worst_case == min(kept, default=None)


@pytest.mark.parametrize("seed", range(6))
def test_five_stops_take_the_best_of_their_orders(seed):
    case = random_case(seed, nodes=7, arcs=20, sums=5)
    for arc in case.arcs:
        arc.two_way = True
    problem, stops = problem_of(**case.sheets()), [1, 2, 4, 5, 6][: 4 + seed % 2]
    orders = itertools.permutations(stops)
    best = min(drspp.solve(problem, 0, 0, via=order).worst_case for order in orders)
    result = drspp.solve(problem, 0, 0, via=stops, any_order=True)
    assert (result.worst_case, result.proven) == (approx(best), True)
    assert drspp.solve(problem, 0, 0, via=result.via).worst_case == approx(best)


@pytest.mark.parametrize("question", ["weak_links", "backup", "trade_off", "scenarios"])
def test_a_time_limit_leaves_an_answer_that_says_so(question):
    sheets = hard_sheets()
    header, *rows = sheets["Arcs"]
    flood = [*rows[0][:3], 50, 300, "Flood"]
    sheets["Arcs"] = [[*header, "scenario"], *([*row, None] for row in rows), flood]
    more = ["min"] if question == "trade_off" else []
    found = getattr(drspp, question)(problem_of(**sheets), "0_0", "23_23", *more, time_limit=0.3)
    assert "time limit" in found.findings[0].message


def test_cancel_keeps_the_best_order_so_far():
    cancel = threading.Event()
    problem = problem_of(**hard_sheets(size=8, groups=12))
    stops = [f"{step}_{step}" for step in (5, 2, 6, 3)]

    def stop_at_the_first_tour(message):
        if message.startswith("Tried"):
            cancel.set()

    asked = {"via": stops, "any_order": True, "progress": stop_at_the_first_tour}
    result = drspp.solve(problem, "0_0", "7_7", cancel=cancel, **asked)
    assert cancel.is_set()
    assert result.via == sorted(stops)
    assert result.lower_bound <= result.worst_case
