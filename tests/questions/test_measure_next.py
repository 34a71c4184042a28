"""What to measure next."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from helpers import ARCS, DELIVERY, problem_of, samples

import drspp_gui as drspp
from drspp_gui.questions.measure_next.forecast import with_path, with_samples
from drspp_gui.study.layered import Design, Instance


def test_an_arc_off_the_route_is_worth_measuring():
    arcs = [ARCS[0], ["A", "B", 30, 32], ["B", "C", 30, 32], ["A", "C", 10, 90]]
    best, *rest = drspp.measure_next(problem_of(Arcs=arcs), "A", "C").measurements
    assert (best.label, best.changes_route) == ("A → C", True)
    assert 50 < best.worst_case < 60
    assert rest and all(0 < other.gain < 2 for other in rest)


def test_more_trips_are_forecast_around_the_observed_mean():
    # The middles of the ranges add up to 100, far above what the trips have shown.
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 0, 100], ["B", "C", 0, 100]],
        Paths=[["name", "path", "n", "mean"], ["Run", "A > B > C", 100, 40]],
    )
    plan = drspp.measure_next(problem, "A", "C", observations=5000)
    assert plan.worst_case > 55
    assert plan.measurements[0].label == "Trips: Run"
    assert 40 < plan.measurements[0].worst_case < 42


def test_a_collection_workbook_opens_beside_the_original(tmp_path):
    problem, form = drspp.load(DELIVERY), tmp_path / "form.xlsx"
    plan = drspp.measure_next(problem, "Airport", "Refinery", observations=60)
    drspp.export_collection(problem, plan, form)
    assert {m.kind for m in plan.measurements} == {"arc", "path"}
    assert (
        drspp.solve(drspp.load(DELIVERY, form), "Airport", "Refinery").worst_case == plan.worst_case
    )

    workbook = openpyxl.load_workbook(form)
    row = next(r for r in workbook["Samples"].iter_rows() if r[3].value == "New trips 1")
    for index, cell in enumerate(row[4:]):
        cell.value = 46 + index * 7 % 5
    workbook.save(form)
    after = drspp.solve(drspp.load(DELIVERY, form), "Airport", "Refinery")
    assert after.worst_case < plan.worst_case


def measured(problem, instance, subject, count):
    if subject.arc is not None:
        arcs = np.array([subject.arc])
        return replace(
            problem, arc_samples=with_samples(problem.arc_samples, arcs, instance.draw(arcs, count))
        )
    paths = problem.paths if subject.walk is None else with_path(problem.paths, subject.walk.arcs)
    path = len(paths) - 1 if subject.path is None else subject.path
    totals = instance.draw(paths.terms.arc[paths.terms.path == path], count).sum(
        axis=0, keepdims=True
    )
    return replace(
        problem,
        paths=paths,
        path_samples=with_samples(problem.path_samples, np.array([path]), totals),
    )


@pytest.mark.parametrize("evidence", ["counted", "sampled"])
def test_following_the_advice_beats_spreading_observations_evenly(evidence):
    rounds, each = 5, 384  # five subjects a round: one observation an arc
    instance = Instance(Design(), seed=2)
    start = getattr(instance, evidence)
    advised = start = replace(start, settings=replace(start.settings, bounds="tight"))
    for _ in range(rounds):
        for measurement in drspp.measure_next(advised, "s", "t", observations=each).measurements[
            :5
        ]:
            advised = measured(advised, instance, measurement._subject, each)
    arcs = np.arange(instance.network.arc_count)
    even = replace(
        start, arc_samples=with_samples(start.arc_samples, arcs, instance.draw(arcs, rounds))
    )
    before = drspp.solve_all(start)[0].worst_case
    gains = [before - drspp.solve_all(problem)[0].worst_case for problem in (advised, even)]
    assert gains[0] > 0.02 * before
    assert gains[0] >= 3 * gains[1]


def random_roads(random, kind):
    """Three rival routes of two legs. Returns the sheets for any extra observations, and a
    source."""
    means = dict(zip(["AB", "BZ", "AC", "CZ", "AD", "DZ"], random.uniform(10, 25, 6), strict=True))

    def draw(leg, n):
        return random.gamma(8, means[leg] / 8, n).clip(0, 60)

    seen = {leg: draw(leg, int(random.choice([15, 60, 400]))) for leg in means}
    sheets = {"Arcs": [ARCS[0], *([*leg] if kind == "blank" else [*leg, 0, 60] for leg in means)]}
    if kind == "counts":
        bins = [(leg, low, low + 10) for leg in means for low in range(0, 60, 10)]
        rows = [
            [*leg, a, b, int(((seen[leg] >= a) & (seen[leg] < b)).sum()), len(seen[leg])]
            for leg, a, b in bins
        ]
        sheets["Intervals"] = [["from", "to", "low", "high", "count", "n"], *rows]
    if kind == "means":
        sheets["Paths"] = [
            ["name", "path", "n", "mean"],
            *([g, " > ".join(g), len(v), v.mean().item()] for g, v in seen.items()),
        ]

    def observed(leg=None, n=0):
        raw = {
            g: [
                *(seen[g] if kind in ("samples", "blank") else ()),
                *(draw(g, n) if g == leg else ()),
            ]
            for g in means
        }
        return problem_of(**sheets, Samples=samples(**raw))

    return list(means), observed


@pytest.mark.parametrize("kind", ["samples", "blank", "counts", "means"])
def test_the_forecast_against_really_adding_the_observations(kind):
    errors = []
    for seed in range(6):
        legs, observed = random_roads(np.random.default_rng(seed), kind)
        plan = drspp.measure_next(observed(), "A", "Z", observations=200)
        real = {
            " → ".join(leg): plan.worst_case
            - np.mean([drspp.solve(observed(leg, 200), "A", "Z").worst_case for _ in range(3)])
            for leg in legs
        }
        assert plan.measurements or max(real.values()) < 0.01 * plan.worst_case
        errors += [
            abs(m.gain - real[m.label]) / plan.worst_case
            for m in plan.measurements
            if m.label in real
        ]
    assert len(errors) >= 6 and np.median(errors) < 0.03


def test_when_a_few_observations_gain_nothing_a_larger_number_is_named():
    plan = drspp.measure_next(
        problem_of(Arcs=ARCS, Intervals=[["from", "to", "high", "p"], ["A", "B", 10, 1]]),
        "A",
        "B",
        observations=5,
    )
    assert (plan.measurements, plan.enough) == ([], 500)
