"""Each arc's range of expected cost, and contradictions, against Lemma 2's linear program."""

import numpy as np
import pytest
from helpers import ARCS, ambiguity_set, problem_of, read, said
from oracle import Case, random_case
from pytest import approx

from drspp_gui import solve


@pytest.mark.parametrize("seed", range(25))
def test_ranges_match_the_linear_program(seed):
    case = random_case(seed, sums=0)
    polytope = ambiguity_set(problem_of(**case.sheets())).polytope
    for index, arc in enumerate(case.arcs):
        alone = Case([arc], shared_endpoint=case.shared_endpoint)
        assert polytope.greatest[index] == approx(alone.optimum([1]), abs=1e-7)
        assert polytope.least[index] == approx(-alone.optimum([-1]), abs=1e-7)


def test_a_contradiction_names_rows_of_which_none_can_be_spared():
    sheets_seen = set()
    for seed in range(120):
        case = random_case(seed, nodes=2, arcs=1 + seed % 4, sums=seed % 4 and 2, honest=False)
        errors, nothing = said(read(**case.sheets()).findings), np.zeros(len(case.arcs))
        assert bool(errors) == (case.optimum(nothing) is None)
        # Each error lists its partners, which tells separate contradictions apart.
        for address, message in errors.items():
            words = (
                message.partition("This contradicts")[2].replace(",", "").replace(".", "").split()
            )
            cells = [address, *(word for word in words if "!" in word)]
            rows = {f"{cell.split('!')[0]}!{cell.split('!')[1][1:]}" for cell in cells}
            sheets_seen.add(frozenset(row.split("!")[0] for row in rows))
            assert case.optimum(nothing, kept=rows) is None
            assert all(case.optimum(nothing, kept=rows - {row}) is not None for row in rows)
    assert len(sheets_seen) == 3


@pytest.mark.parametrize("third", [0.3333333333, 0.333333, 0.3333334])
def test_rounded_thirds_are_no_contradiction(third):
    bins = [["A", "B", low, high, third] for low, high in ((0, 30), (30, 60), (60, 100))]
    problem = problem_of(Arcs=ARCS, Intervals=[["from", "to", "low", "high", "p"], *bins])
    assert solve(problem, "A", "B").worst_case == approx(190 / 3, rel=1e-5)


def test_a_long_histogram_converges():
    bins = [["A", "B", step / 2, (step + 1) / 2, 1 / 200] for step in range(200)]
    problem = problem_of(Arcs=ARCS, Intervals=[["from", "to", "low", "high", "p"], *bins])
    assert solve(problem, "A", "B").mean_range == approx((49.75, 50.25))
