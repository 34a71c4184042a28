"""The ways to choose a route that we compare, behind one interface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.baselines.averages import Averages
from drspp_gui.baselines.budget import budget_cost, budget_route
from drspp_gui.baselines.moments import moment_costs
from drspp_gui.model.arrays import Floats
from drspp_gui.model.names import counted, figure
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.result import walk_of
from drspp_gui.planning.planner import Planner

Choice = tuple[Walk, float] | None  # a route, and the cost that the method itself states for it


@dataclass(frozen=True)
class Method:
    key: str
    label: str
    choose: Callable[[Query], Choice] | None  # None if it does not apply
    note: str = ""


def robust(planner: Planner) -> Callable[[Query], Choice]:
    def choose(query: Query) -> Choice:
        result = planner.solve_all([query])[0]
        planner.control.check()
        if result.worst_case is None:
            return None
        return walk_of(result, planner.problem.network), result.worst_case

    return choose


def shortest(planner: Planner, cost: Floats) -> Callable[[Query], Choice]:
    def choose(query: Query) -> Choice:
        walk = planner.shortest(cost, query)
        return (walk, float(cost[walk.arcs].sum())) if walk else None

    return choose


def budget(planner: Planner, gamma: float) -> Method:
    network = planner.problem.network

    def choose(query: Query) -> Choice:
        graph = planner.graph(query)
        walk = budget_route(graph, network, query, gamma, planner.control)
        if walk is None or not graph.allows(walk):  # this method knows no limits
            return None
        return walk, budget_cost(network, walk.arcs, gamma)

    label = f"At most {figure(gamma)} bad {'leg' if gamma == 1 else 'legs'}"
    return Method(f"budget_{figure(gamma)}", label, choose, "Bertsimas and Sim's budget model.")


def usual_gamma(leg_counts: Sequence[int]) -> float:
    """A third of a typical route's legs, as the paper's Γ = 7 is of its 21."""
    return float(max(1, round(np.median(leg_counts) / 3))) if len(leg_counts) else 1.0


def rivals(planner: Planner, averages: Averages, gammas: Sequence[float]) -> list[Method]:
    """Every method but ours, whether or not it applies to the planner's problem."""
    problem = planner.problem
    network = planner.problem.network
    own_arcs = planner.using(replace(planner.options, method="polynomial"))
    polynomial = Method("polynomial", "Robust, polynomial method", robust(own_arcs))
    if not len(problem.paths):
        polynomial = replace(polynomial, choose=None, note="Paths is empty, so this is the same.")
    maximum = Method("maximum", "Every arc at its max", shortest(planner, network.support_max))
    budgets = [budget(planner, gamma) for gamma in gammas]
    return [polynomial, _averages(planner, averages), maximum, *budgets, *_moments(planner)]


def _averages(planner: Planner, averages: Averages) -> Method:
    problem = planner.problem
    network = planner.problem.network
    observed = averages.measured & (network.support_min < network.support_max)
    if not observed.any() and np.isnan(problem.intervals.n).all():
        return Method("average", "Plain averages", None, "It needs samples or counts for arcs.")
    note = ""
    guessed = int((~averages.measured).sum())
    if guessed:
        note = f"Takes the middle of the range for {counted(guessed, 'arc')} with no average."
    return Method("average", "Plain averages", shortest(planner, averages.value), note)


def _moments(planner: Planner) -> list[Method]:
    greatest = planner.problem.network.support_max
    cost = moment_costs(planner.problem, planner.ambiguity.estimates)
    unknown = np.isnan(cost)
    note = ""
    variants = (
        ("moments", "Moment model", np.where(unknown, greatest, cost)),
        ("moments_clipped", "Moment model, within max", np.fmin(cost, greatest)),
    )
    if unknown.all():
        needs = "It needs samples or full histograms for arcs."
        return [Method(key, label, None, needs) for key, label, _ in variants]
    if unknown.any():
        note = f"Takes the max for {counted(int(unknown.sum()), 'arc')} with no observations."
    return [Method(key, label, shortest(planner, cost), note) for key, label, cost in variants]
