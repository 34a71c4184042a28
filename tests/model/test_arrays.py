"""The quick array idioms, against the plain ways to the same answers."""

import numpy as np
import pytest

from drspp_gui.model import arrays, observations
from drspp_gui.model.observations import Samples
from drspp_gui.model.runs import Runs


@pytest.fixture(params=range(8))
def random(request, monkeypatch):
    monkeypatch.setattr(arrays, "_AT_ONCE", 37)
    return np.random.default_rng(request.param)


def test_rows_in_order_of_their_groups(random):
    group = random.choice([0, 2, 3, 255, 256, 300], random.integers(300)).astype(np.int32)
    counts = arrays.counts_of(group, 302)
    order, starts = arrays.in_order_of(group, counts)
    assert counts.tolist() == np.bincount(group, minlength=302).tolist()
    assert order.tolist() == sorted(range(len(group)), key=group.__getitem__)
    assert np.diff(starts).tolist() == counts.tolist()


def test_an_order_with_ties_and_the_ranks_and_median(random):
    first, second = random.integers(40, size=(2, random.integers(1, 120))) / 2
    assert arrays.order_by(first, second).tolist() == np.lexsort((second, first)).tolist()
    assert arrays.median_of(first) == np.median(first)
    for level in (0, 0.15, 0.9, 1):
        assert arrays.quantile_of(first, level) == pytest.approx(np.quantile(first, level))
    ranks = [(first < each).mean() + (first == each).mean() / 2 for each in first]
    assert arrays.middle_ranks(first) == pytest.approx(ranks)


def test_sums_over_runs_of_which_some_are_empty(random):
    group = np.sort(random.choice([1, 2, 5], random.integers(30)))
    values = random.normal(size=len(group))
    runs = Runs.of(group, 7)
    parts = [values[group == number].tolist() for number in range(7)]
    assert runs.total(values) == pytest.approx(list(map(sum, parts)))
    assert runs.reduced(np.maximum, values).tolist() == [max(part, default=0) for part in parts]
    before = [sum(part[:row]) for part in parts for row in range(len(part))]
    assert runs.total_before(values) == pytest.approx(before)


def test_a_long_log_finds_the_same_rows_by_searching_as_by_its_index(random, monkeypatch):
    monkeypatch.setattr(observations, "_LONG", 10)
    subject = random.integers(50, size=400)
    samples = Samples.generated(subject, random.random(400))
    for wanted in random.integers(52, size=90):
        assert samples.rows_of(wanted).tolist() == np.flatnonzero(subject == wanted).tolist()
    for share in (0, 0.1, 0.9, 1):
        is_wanted = random.random(50) < share
        assert samples.about(is_wanted).value.tolist() == samples.value[is_wanted[subject]].tolist()
