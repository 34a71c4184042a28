"""However the same observations are split over rows and files, the answer is the same."""

import itertools

import numpy as np
import pytest
from helpers import ARCS, problem_of, said, samples, settings, write
from pytest import approx

from drspp_gui import load, solve

COUNTS, TRIPS = ["from", "to", "low", "high", "count", "n"], ["path", "n", "mean", "stdev"]
EDGES = [0, 15, 25, 40, 100]


def histogram(costs, with_empty=True):
    bins = zip(itertools.pairwise(EDGES), np.histogram(costs, EDGES)[0].tolist(), strict=True)
    return [["A", "B", *ends, count, len(costs)] for ends, count in bins if count or with_empty]


def summary(costs, with_stdev=True):
    return [
        "A > B",
        len(costs),
        float(costs.mean()),
        float(costs.std(ddof=1)) if with_stdev and len(costs) > 1 else None,
    ]


def figure(bounds="tight", **sheets):
    problem = problem_of(Arcs=ARCS, Settings=settings(bounds=bounds), **sheets)
    return solve(problem, "A", "B").worst_case, " ".join(said(problem.findings, "warning").values())


def draw(seed, n, mean=20):
    return np.random.default_rng(seed).gamma(5, mean / 5, n).clip(0, 99)


@pytest.mark.parametrize("seed", range(25))
def test_splitting_changes_nothing(seed):
    costs, random = draw(seed, 300), np.random.default_rng(seed)
    months = np.split(costs, np.sort(random.choice(np.arange(1, 300), 11, replace=False)))
    for sheet, header, rows in (
        ("Intervals", COUNTS, lambda part: histogram(part, seed % 2)),
        ("Intervals", COUNTS, lambda part: histogram(part)[1:2]),
        ("Paths", TRIPS, lambda part: [summary(part, seed % 2)]),
    ):
        split = figure(**{sheet: [header, *(row for month in months for row in rows(month))]})
        assert split == (approx(figure(**{sheet: [header, *rows(costs)]})[0]), "")


def test_equal_months_are_pooled_but_not_under_hoeffding():
    twelve, summed = (
        [COUNTS, *[["A", "B", 0, 20, 19, 20]] * 12],
        [COUNTS, ["A", "B", 0, 20, 228, 240]],
    )
    assert figure(Intervals=twelve) == figure(Intervals=summed)
    assert figure("hoeffding", Intervals=twelve)[0] == approx(
        100 - 80 * (0.95 - (np.log(480) / 40) ** 0.5)
    )


@pytest.mark.parametrize("copies", [2, 3])
def test_a_pasted_block_counts_once(copies):
    months = [draw(seed, 40) for seed in range(4)]
    for sheet, header, rows in (
        ("Intervals", COUNTS, [row for month in months for row in histogram(month)]),
        ("Paths", TRIPS, list(map(summary, months))),
        ("Samples", ["from", "to", "value"], samples(AB=months[0].round())[1:]),
    ):
        worst_case, warnings = figure(**{sheet: [header, *rows * copies]})
        assert (worst_case, "count once" in warnings) == (
            approx(figure(**{sheet: [header, *rows]})[0]),
            True,
        )


def test_a_year_to_date_file_beside_an_earlier_one(tmp_path):
    rows = [summary(draw(seed, 40)) for seed in range(6)]
    arcs = write(tmp_path / "arcs.xlsx", Arcs=ARCS)
    spring, year = (write(tmp_path / f"{n}.xlsx", Paths=[TRIPS, *rows[:n]]) for n in (3, 6))
    again = write(tmp_path / "again.xlsx", Paths=[TRIPS, *rows], Notes=[["saved again"]])
    answers = [
        solve(load(arcs, *files), "A", "B").worst_case
        for files in ([year], [spring, year], [year, again])
    ]
    assert answers == approx(answers[:1] * 3)


@pytest.mark.parametrize(
    "values",
    [[10, 12, 14] * 100, [25 + i % 11 for i in range(300)], [7] * 50, np.repeat([5, 9, 5, 9], 30)],
)
def test_a_pattern_is_no_pasted_block(values):
    assert figure(Samples=samples(AB=values))[1] == ""


@pytest.mark.parametrize("bad_months", [[5], [0, 1, 11], range(6)])
def test_the_worst_period_is_covered_and_named(bad_months):
    months = [draw(month, 60, 45 if month in bad_months else 15) for month in range(12)]
    worst = np.mean([months[month] for month in bad_months])
    for sheet, header, rows in (
        ("Intervals", COUNTS, histogram),
        ("Paths", TRIPS, lambda m: [summary(m)]),
    ):
        worst_case, warnings = figure(**{sheet: [header, *(r for m in months for r in rows(m))]})
        assert worst <= worst_case < 90 and f"{sheet}!" in warnings


def test_samples_join_a_summary_unless_it_is_theirs():
    old, new = draw(1, 200), draw(2, 50)

    def with_trips(row, trips):
        sheets = {
            "Paths": [["name", *TRIPS], ["Run", *row]],
            "Samples": [["name", "value"], *(["Run", v] for v in trips.tolist())],
        }
        return problem_of(Arcs=ARCS, **sheets).workings.ambiguity().problem.paths.n.item()

    assert (with_trips(summary(old), new), with_trips(summary(old), old)) == (250, 200)


def test_directions_that_differ_are_not_averaged():
    arcs = [[*ARCS[0], "two_way"], ["A", "B", 0, 100, "yes"]]
    for back, differs in ((12, True), (40, False)):
        problem = problem_of(Arcs=arcs, Samples=samples(AB=draw(1, 200, 40), BA=draw(2, 200, back)))
        result = solve(problem, "B", "A")
        assert result.mean_range[0] <= back and 40 <= result.worst_case < 48
        assert (result.basis == "estimated", bool(problem.findings)) == (differs, differs)
