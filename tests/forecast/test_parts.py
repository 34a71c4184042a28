"""The model's building blocks, each against a slower and plainer way to the same answer."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from drspp_gui.forecast.calibration import Calibrated
from drspp_gui.forecast.percentile import PlainPercentile
from drspp_gui.forecast.pooled.days import Days
from drspp_gui.forecast.pooled.effects import FOLDS, NO_FOLD, SLOTS_A_DAY, Cells, summed
from drspp_gui.forecast.pooled.model import Pooled
from drspp_gui.forecast.shapes import LEVELS, LOG_ODDS, Sample, mixed
from drspp_gui.forecast.trips import Calendar, Departures, Log, Trips
from drspp_gui.model.window import DAY

FIRST_DAY = 20_458  # a Monday
DAYS = 130


def random_log(random, count=30):
    """Thin or busy, steady or lately slower, in whole days or not, and perhaps undated."""
    series, times, costs = [], [], []
    for number in range(count):
        size = int(random.choice([1, 3, 20, 200]))
        time = (FIRST_DAY + random.uniform(random.uniform(0, DAYS), DAYS, size)) * DAY
        cost = random.uniform(1, 50) * random.lognormal(0, random.choice([0, 0.1, 0.6]), size)
        cost *= np.where(time > (FIRST_DAY + DAYS - 20) * DAY, random.choice([1, 1.5]), 1)
        series += [number] * size
        times.append(time * (np.nan if random.random() < 0.15 else 1))
        costs.append(np.round(cost / 10) if random.random() < 0.3 else cost)
    series = np.array(series)
    departures = Departures.at(series, np.concatenate(times))
    departures = replace(departures, ends=np.column_stack(np.divmod(series, 5)))
    calendar = Calendar((FIRST_DAY + DAYS) * DAY, 28, 60)
    return Log(Trips.of(departures, np.concatenate(costs)), count, calendar)


@pytest.mark.parametrize("hours", [0, 1.5])
def test_an_effect_is_a_shrunk_mean_of_the_other_folds(hours):
    random = np.random.default_rng(0)
    key, fold, slot = (random.integers(-1 * (n == 4), n, 300) for n in (4, FOLDS, SLOTS_A_DAY))
    values, weight = random.random((2, 300))
    cells = Cells("", key, slot if hours else None, hours)
    effect, place = summed(cells, fold, values, weight)
    effect = replace(effect, doubt=3)
    for row in range(300):
        apart = np.abs((slot - slot[row] + SLOTS_A_DAY / 2) % SLOTS_A_DAY - SLOTS_A_DAY / 2)
        near = np.exp(-0.5 * (apart * 24 / SLOTS_A_DAY / hours) ** 2) if hours else 1
        own = weight * near * (key == key[row]) * (key >= 0)
        others = own * (fold != fold[row])
        assert effect.at(place)[row] == approx(others @ values / (others.sum() + 3))
        assert effect.at(effect.place(cells, NO_FOLD))[row] == approx(
            own @ values / (own.sum() + 3)
        )


def test_weighted_quantiles_are_those_of_repeated_values():
    random = np.random.default_rng(0)
    group = np.sort(random.choice([0, 2], 2000))
    values = random.normal(10 * group)
    weight = random.integers(1, 5, 2000)
    found = Sample.of(group, values, weight.astype(float), 3).quantiles(np.array([0.1, 0.5, 0.9]))
    for own in (0, 2):
        repeated = values[group == own].repeat(weight[group == own])
        assert found[own] == approx(np.quantile(repeated, [0.1, 0.5, 0.9]), abs=0.02)
    assert not found[1].any()


def test_a_mixture_has_the_quantiles_of_draws_from_its_parts():
    random = np.random.default_rng(0)
    centres, scales = np.array([[0, 0, 5], [1, 0.2, 2]])
    [curve] = mixed(centres[:, None] + scales[:, None] * LOG_ODDS, 3)
    draws = random.logistic(centres, scales, (200_000, 3))
    assert np.interp([0.2, 0.5, 0.9, 0.99], LEVELS, curve) == approx(
        np.quantile(draws, [0.2, 0.5, 0.9, 0.99]), abs=0.08
    )


@pytest.mark.parametrize("likeness", [0, 0.4, 1])
def test_the_likeness_of_a_day_is_found(likeness):
    random = np.random.default_rng(0)
    series, day = np.divmod(np.arange(2000).repeat(random.integers(1, 8, 2000)), 100)
    cost = 10 + likeness**0.5 * random.normal(size=(20, 100))[series, day]
    cost += (1 - likeness) ** 0.5 * random.normal(size=len(day))
    days = Days.of(series, day * float(DAY), cost, 20)
    assert days.usual_likeness() == approx(likeness, abs=0.05)


def test_the_plain_percentile_is_excels():
    log = random_log(np.random.default_rng(0))
    found = PlainPercentile().fit(log).about(log).predict_chosen().quantile(0.8)
    assert found == approx([np.quantile(own, 0.8) for own in log.runs.split(log.trips.cost)], 0.03)


def test_calibration_widens_any_forecaster_that_falls_short():
    random = np.random.default_rng(0)
    days = np.sort(random.uniform(0, DAYS, 2000))
    departures = Departures.at(np.zeros(2000, int), (FIRST_DAY + days) * DAY)
    added = []
    for spread in (0.1, 0.1 * np.exp(days / 60)):
        trips = Trips.of(departures, 50 * random.lognormal(0, spread, 2000))
        log = Log(trips, 1, Calendar((FIRST_DAY + DAYS) * DAY, 28, 0))
        added.append(Calibrated(PlainPercentile()).fit(log).lesson.margin)
    assert added[0] < 0.03 and added[1] > 0.15


@pytest.mark.parametrize("seed", range(6))
def test_a_promise_does_not_depend_on_the_series_beside_it(seed):
    log = random_log(np.random.default_rng(seed))
    fitted = Calibrated(Pooled()).fit(log)
    together = fitted.about(log).predict_chosen()
    for series in range(0, log.series_count, 3):
        alone = fitted.about(log.of_series(np.array([series]))).predict_chosen()
        for level in (0.5, 0.9, 0.99):
            assert together.quantile(level)[series] == approx(alone.quantile(level)[0], 1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_dated_trips_does_not_matter(seed):
    random = np.random.default_rng(seed)
    log = random_log(random)
    log = log.of_series(np.unique(log.trips.series[~np.isnan(log.trips.time)]))
    shuffled = log.only(np.lexsort((random.random(len(log.trips)), log.trips.series)))
    first, second = (Pooled().fit(own).about(own).predict_chosen() for own in (log, shuffled))
    assert first.quantile(0.9) == approx(second.quantile(0.9), 1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_levels_chances_and_steps_agree(seed):
    log = random_log(np.random.default_rng(seed))
    predictor = Calibrated(Pooled()).fit(log).about(log)
    for forecasts in (predictor.predict_chosen(), predictor.predict(log.trips)):
        allowances = [forecasts.quantile(level) for level in (0.1, 0.5, 0.8, 0.9, 0.99)]
        assert (np.diff(allowances, axis=0) >= -1e-8).all()
        assert (forecasts.chance(allowances[3]) >= 0.9).all()
        assert (forecasts.chance(allowances[3] * 0.999 - 1e-6) < 0.9).all()
        assert sum(forecasts.steps(0.9).values()) == approx(allowances[3])
