"""Allowances from ranges and intervals, against linear programs and against enumeration."""

import itertools

import numpy as np
import pytest
from helpers import problem_of, samples, settings
from oracle import Case, by_convolution, experts_case, greatest_risk, random_case, steps
from pytest import approx

import drspp_gui as drspp
from drspp_gui.model.result import arcs_of
from drspp_gui.questions.on_time.section import section

ARCS = ["from", "to", "min", "max", "mean_max"]
TAILS = ["from", "to", "low", "p_max"]


def chain(case):
    """Its arcs one after another, from node 0."""
    for number, arc in enumerate(case.arcs):
        arc.tail, arc.head, arc.two_way = number, number + 1, False
    return problem_of(**case.sheets()), list(range(len(case.arcs)))


def by_sharing(case, route, level):
    choices = itertools.product(*(steps(case.arcs[index]) for index in route))
    sums = (np.sum(choice, axis=0) for choice in choices)
    return min(cost for cost, risk in sums if risk <= 1 - level + 1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_no_joint_distribution_breaks_the_allowance(seed):
    case = random_case(seed, arcs=1 + seed % 3, sums=seed % 4 // 2 * 2 if seed % 3 else 0)
    problem, route = chain(case)
    for level in (0.5, 0.8, 0.95):
        allowance = drspp.on_time(problem, 0, len(route), level=level).allowance
        assert greatest_risk(case, route, allowance + 1e-6, step=10) <= 1 - level + 1e-7


@pytest.mark.parametrize("seed", range(20))
def test_on_two_legs_no_lower_allowance_holds(seed):
    case = random_case(seed, arcs=2, sums=0)
    problem, route = chain(case)
    for level in (0.5, 0.9):
        allowance = drspp.on_time(problem, 0, 2, level=level).allowance
        assert greatest_risk(case, route, allowance - 1e-3) > 1 - level


@pytest.mark.parametrize("seed", range(6))
def test_on_four_legs_it_holds_and_is_close_to_the_least_that_does(seed):
    case = experts_case(seed)
    found = drspp.on_time(problem_of(**case.sheets()), 0, 1, level=0.9)
    route = arcs_of(found.route)
    assert greatest_risk(case, route, found.allowance + 1e-6) <= 0.1 + 1e-7
    assert greatest_risk(case, route, 0.9 * found.allowance) > 0.1


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("level", [0.7, 0.9, 0.96])
def test_the_search_does_as_well_as_every_route_and_every_sharing(seed, level):
    case = experts_case(seed, layers=4, tails=3)
    found = drspp.on_time(problem_of(**case.sheets()), 0, 1, level=level)
    least = min(by_sharing(case, route, level) for route in case.routes(0, 1))
    assert found.least_bound and found.allowance <= least + 1e-9
    if found.joint_risk == 0:
        assert found.allowance == approx(least)
    if found.leg_risks:
        assert sum(leg.allowance for leg in found.leg_risks) == approx(found.allowance)
        assert sum(leg.risk for leg in found.leg_risks) + found.joint_risk <= 1 - level + 1e-9


@pytest.mark.parametrize("seed", range(15))
def test_independent_legs_get_the_least_quantile_of_any_route(seed):
    case = experts_case(seed, width=3)
    found = drspp.on_time(problem_of(**case.sheets()), 0, 1, dependence="independent")
    assert found.allowance == approx(min(by_convolution(case, r, 0.9) for r in case.routes(0, 1)))
    assert not found.least_bound


def test_a_long_independent_route_is_rounded_up_and_only_slightly():
    case = Case([experts_case(seed, layers=0, tails=3).arcs[0] for seed in range(40)])
    for number, arc in enumerate(case.arcs):
        arc.name = f"a{number}"
    problem, route = chain(case)
    exact = by_convolution(case, route, 0.9)
    assert exact <= drspp.on_time(problem, 0, 40, dependence="independent").allowance < 1.01 * exact


@pytest.mark.parametrize("seed", range(10))
def test_independent_legs_with_bounded_means_hold_for_any_two_costs_a_leg(seed):
    random = np.random.default_rng(seed)
    means = random.uniform(5, 30, 5)
    arcs = [[leg, leg + 1, 0, 100, mean] for leg, mean in enumerate(means.tolist())]
    problem = problem_of(Arcs=[ARCS, *arcs], Settings=settings(dependence="independent"))
    allowance = drspp.on_time(problem, 0, 5).allowance
    assert allowance < drspp.on_time(problem, 0, 5, dependence="any").allowance
    is_high = np.array(list(itertools.product([0, 1], repeat=5)))
    for high in random.uniform(means, 100, (300, 5)):
        chance = np.where(is_high, means / high, 1 - means / high).prod(axis=1)
        assert chance[is_high @ high > allowance].sum() <= 0.1


@pytest.mark.parametrize("dependence", ["any", "independent"])
@pytest.mark.parametrize("seed", range(4))
def test_a_deadline_s_chance_is_the_level_of_that_allowance(seed, dependence):
    problem = problem_of(**experts_case(seed).sheets())

    def ask(**goal):
        return drspp.on_time(problem, 0, 1, dependence=dependence, **goal)

    for level in (0.6, 0.9, 0.97):
        allowance = ask(level=level).allowance
        assert ask(deadline=allowance).probability >= level
        assert ask(deadline=allowance * 0.9999).probability < level


def test_a_stated_tail_and_a_stated_mean_are_used_together():
    """The tail alone gives 70 + 500, and the sum of the bad days 535 + 110."""
    problem = problem_of(
        Arcs=[ARCS, ["A", "B", 0, 1000], ["B", "C", 10, 500, 20]],
        Intervals=[TAILS, ["A", "B", 70, 0.05]],
    )
    found = drspp.on_time(problem, "A", "C")
    assert found.allowance == approx(70 + 10 + 10 / 0.05)
    assert (found.rule, found.joint_risk) == ("shared_risk", 0.05)


def test_a_round_trip_takes_the_risk_twice_and_a_closed_road_none():
    problem = problem_of(
        Arcs=[[*ARCS[:4], "two_way"], ["A", "B", 0, 1000, "yes"], ["B", "C", 1, 2, "yes"]],
        Intervals=[TAILS, ["A", "B", 70, 0.06]],
    )
    assert drspp.on_time(problem, "A", "A", via="B", level=0.88).allowance == 140
    assert drspp.on_time(problem, "A", "A", via="B", level=0.89).allowance > 1000
    assert drspp.on_time(problem, "A", "C", avoid="B").nodes == []


def test_the_answer_names_the_rows_that_carry_it_and_what_independence_would_save():
    problem = problem_of(
        Arcs=[ARCS, ["A", "B", 0, 1000], ["B", "C", 5, 9], ["C", "D", 0, 100], ["D", "E", 0, 100]],
        Intervals=[TAILS, ["A", "B", 70, 0.05], ["C", "D", 10, 0.2], ["D", "E", 10, 0.2]],
    )
    found = drspp.on_time(problem, "A", "E")
    told = " ".join(section(found).lead)
    assert (found.allowance, found.if_independent) == (279, 189)
    assert "A → B exceeds 70 on at most 5% of trips" in told and "189 will do" in told


@pytest.mark.parametrize("kind", ["counts", "samples"])
@pytest.mark.parametrize("dependence", ["any", "independent"])
def test_bounds_from_data_hold_at_their_confidence_and_are_far_below_the_max(kind, dependence):
    random = np.random.default_rng(0)

    def draw(trips):
        """Either independent, or all three legs from nearly the same draw."""
        share = random.random((trips, 1 if dependence == "any" else 3)) + np.arange(3) / 30
        return np.minimum(10 - 5 * np.log(1 - share % 1), 300)

    truth = np.quantile(draw(200_000).sum(axis=1), 0.9)
    ratios = []
    for _ in range(25):
        legs = dict(zip(("AB", "BC", "CD"), draw(1000).T, strict=True))
        counts = [
            [*leg, low, int((costs >= low).sum()), 1000]
            for leg, costs in legs.items()
            for low in (15, 20, 25, 30, 40)
        ]
        data = {"Intervals": [["from", "to", "low", "count", "n"], *counts]}
        data = data if kind == "counts" else {"Samples": samples(**legs)}
        problem = problem_of(Arcs=[ARCS, *([*leg, 10, 300] for leg in legs)], **data)
        ratios.append(drspp.on_time(problem, "A", "D", dependence=dependence).allowance / truth)
    assert np.mean(np.array(ratios) >= 1) >= 0.95 and np.median(ratios) < 1.6
