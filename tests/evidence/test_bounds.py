"""Bounds from observations: their formulas, their coverage, and what they are worth."""

import math

import numpy as np
import pytest
from helpers import ARCS, ambiguity_set, problem_of, settings
from pytest import approx
from scipy import optimize, signal, stats

from drspp_gui import solve, solve_all
from drspp_gui.evidence import inequalities, tuning
from drspp_gui.model.autocorrelation import correlation_time
from drspp_gui.study.layered import Design, Instance

RISK, TRIALS = 0.1, 1500
SHAPES = {
    "even": (0.5, lambda random, size: random.random(size)),
    "skewed": (0.05, lambda random, size: random.beta(0.3, 5.7, size)),
    "two points": (0.5, lambda random, size: (random.random(size) < 0.5) * 1.0),
    "rare disaster": (0.127, lambda random, size: 0.1 + 0.9 * (random.random(size) < 0.03)),
}


def bounds_from(rule, values):
    mean, n = values.mean(axis=1), np.full(len(values), float(values.shape[1]))
    if rule == "betting":
        return inequalities.betting(values, np.ones(values.shape), RISK)
    if rule == "known_spread":
        return inequalities.known_spread(mean, values.std(axis=1, ddof=1), n, RISK)
    return getattr(inequalities, rule)(mean, n, RISK)


@pytest.mark.parametrize("n", [3, 30, 300])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("rule", ["hoeffding", "relative_entropy", "known_spread", "betting"])
def test_each_side_covers_the_true_mean(rule, shape, n):
    truth, draw = SHAPES[shape]
    low, high = bounds_from(rule, draw(np.random.default_rng(n), (TRIALS, n)))
    assert (low > truth).mean() <= RISK / 2
    assert (high < truth).mean() <= RISK / 2
    assert n < 300 or (high - low).mean() < 0.25


@pytest.mark.parametrize("n", [1, 10, 200])
def test_counts_give_the_exact_binomial_interval(n):
    counts = np.arange(n + 1.0)
    low, high = inequalities.clopper_pearson(counts, np.full(n + 1, float(n)), RISK)
    for count in (0, n // 3, n):
        assert (low[count], high[count]) == approx(
            stats.binomtest(count, n).proportion_ci(1 - RISK)
        )
    for p in (0.001, 0.03, 0.5, 0.9):
        assert stats.binom.pmf(counts, n, p) @ ((low <= p) & (p <= high)) >= 1 - RISK


@pytest.mark.parametrize("n", [1, 20, 500])
def test_betting_finds_the_root_from_the_safe_side(n):
    values, bets = np.random.default_rng(n).beta(2, 9, n), tuning.BETS[:, None]

    def excess(mean):
        log_wealth = np.log(1 - bets + bets * values / mean).sum(axis=1)
        return np.logaddexp.reduce(log_wealth) - np.log(len(bets) * 2 / RISK)

    exact = optimize.brentq(excess, 1e-12, values.mean())
    (low,), _ = inequalities.betting(values[None], np.ones((1, n)), RISK)
    assert exact * 0.998 <= low <= exact * (1 + 1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_histograms_cover_the_true_mean(shape):
    truth, draw = SHAPES[shape]
    edges, missed, random = [0, 0.02, 0.11, 0.3, 0.6, 1], 0, np.random.default_rng(0)
    for _ in range(60):
        counts = np.histogram(draw(random, 80), edges)[0].tolist()
        rows = [["A", "B", *edges[i : i + 2], count, 80] for i, count in enumerate(counts)]
        problem = problem_of(
            Arcs=[ARCS[0], ["A", "B", 0, 1]],
            Intervals=[["from", "to", "low", "high", "count", "n"], *rows],
            Settings=settings(confidence=0.4),  # six shares of 0.1
        )
        means = ambiguity_set(problem).estimates.means
        missed += not means.low.item() <= truth <= means.high.item()
    assert missed <= 60 * RISK


@pytest.mark.parametrize(
    ("bins", "endpoint", "shares"),
    [
        ([(0, 50, 30), (50, 100, 10)], "one", 3),
        ([(0, 50, 30), (50, 100, 10)], "both", 2),
        ([(0, 60, 30), (50, 100, 10)], "one", 2),
        ([(0, 50, 30), (50, 100, 9)], "one", 2),
    ],
)
def test_only_a_full_histogram_takes_a_share(bins, endpoint, shares):
    rows = [["from", "to", "low", "high", "count", "n"], *(["A", "B", *b, 40] for b in bins)]
    problem = problem_of(Arcs=ARCS, Intervals=rows, Settings=settings(shared_endpoint=endpoint))
    assert ambiguity_set(problem).estimates.shares == shares


def test_hoeffding_shares_the_risk_among_all_estimated_rows():
    problem = problem_of(
        Arcs=ARCS,
        Intervals=[
            ["from", "to", "low", "count", "n", "p_max"],
            ["A", "B", 70, 5, 100],
            ["B", "C", 0, None, None, 1],
        ],
        Paths=[["path", "n", "mean"], ["A > B > C", 400, 60]],
        Samples=[["from", "to", "value"], *[["A", "C", 90]] * 50],
        Settings=settings(bounds="hoeffding"),
    )
    one = math.sqrt(math.log(2 / (0.05 / 3)) / 2)
    assert solve(problem, "A", "B").worst_case == approx(
        min(70 + 30 * (0.05 + one / 10), 50 + 140 * one / 20)
    )
    assert solve(problem, "A", "C").worst_case == approx(60 + 140 * one / 20)
    assert solve(problem, "A", "C", avoid="B").worst_case == approx(90 + 180 * one / 50**0.5)


def test_a_standard_deviation_tightens_a_steady_path():
    def guarantee(stdev):
        paths = [["path", "n", "mean", "stdev"], ["A > B > C", 500, 60, stdev]]
        return solve(problem_of(Arcs=ARCS, Paths=paths), "A", "C").worst_case

    assert 60 < guarantee(3) < guarantee(None) - 3


@pytest.mark.parametrize("alikeness", [0.5, 0.9])
def test_runs_are_measured_and_discounting_them_restores_coverage(alikeness):
    noise = np.random.default_rng(0).normal(0, (1 - alikeness**2) ** 0.5, (400, 900))
    series = signal.lfilter([1], [1, -alikeness], noise)[:, 200:]
    assert np.median(correlation_time(series)) == approx((1 + alikeness) / (1 - alikeness), rel=0.2)
    values, ones = stats.norm.cdf(series), np.ones(series.shape)
    low, high = inequalities.betting(values, ones / correlation_time(values)[:, None], RISK)
    assert ((low <= 0.5) & (high >= 0.5)).mean() >= 1 - RISK


def test_independent_samples_lose_almost_nothing():
    assert correlation_time(np.random.default_rng(0).beta(1, 6, (2000, 100))).mean() < 1.03


@pytest.mark.parametrize(("order", "told"), [("time", True), ("independent", False)])
def test_the_user_is_told_of_a_discount(order, told):
    samples = [
        ["from", "to", "value"],
        *(["A", "B", 20 + day // 25 % 2 * 30] for day in range(200)),
    ]
    problem = problem_of(Arcs=ARCS, Samples=samples, Settings=settings(sample_order=order))
    result = solve(problem, "A", "B")
    assert any("runs of alike" in f.message for f in problem.findings) == told
    assert any("is an estimate" in line for line in result.assumptions) == told
    assert (result.worst_case > 50) == told


@pytest.mark.parametrize("rule", ["tight", "hoeffding"])
def test_samples_bound_the_tail_and_the_bound_holds(rule):
    random, shape = np.random.default_rng(0), stats.beta(2, 12, scale=100)
    true_cvar, found = shape.expect(lb=shape.ppf(0.8), conditional=True), []
    for _ in range(20):
        samples = [
            ["from", "to", "value"],
            *(["A", "B", v] for v in shape.rvs(600, random).tolist()),
        ]
        problem = problem_of(Arcs=ARCS, Samples=samples, Settings=settings(bounds=rule))
        found.append(solve(problem, "A", "B", cvar=0.8).worst_case)
    assert true_cvar <= min(found)
    assert max(found) < 60  # the mean alone would allow 70 and more


def test_raw_samples_come_close_to_the_best_route():
    losses, guarantees = [], []
    for instance in (Instance(Design(), seed=3, number=number) for number in range(12)):
        (result,) = solve_all(instance.sampled)
        network = instance.network
        rows = zip(network.tail.tolist(), network.head.tolist(), instance.true_mean, strict=True)
        distance = {0: 0.0}
        for tail, head, mean in rows:  # the arcs come layer by layer
            distance[head] = min(distance.get(head, math.inf), distance[tail] + mean)
        best = distance[instance.query.target]
        losses.append(sum(instance.true_mean[leg._index] for leg in result.legs) / best)
        guarantees.append(result.worst_case / best)
    assert np.mean(losses) <= 1.04
    assert np.mean(guarantees) <= 1.20
