"""Roll through a log, and compare forecasters on the trips that they had not seen.

    python benchmarks/score.py [LOG...] [--set NAME=VALUE]... [--level 0.9] [--splits 5]

Without a file, a log is simulated. At each split date, a forecaster is told only of the trips that
had arrived by then. It is judged on those that left within the horizon.
"""

import argparse

import numpy as np
from drspp_gui.forecast.recent.forecaster import RecentTrips

import drspp_gui as drspp
from drspp_gui.forecast.calibration import Calibrated
from drspp_gui.forecast.percentile import PlainPercentile
from drspp_gui.forecast.rolling import stretches
from drspp_gui.forecast.scoring import pinball_loss, share_on_time
from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY


def trips_of(series, time, cost):
    order = np.argsort(series, kind="stable")
    ones = np.ones(len(order))
    return Trips(series[order], time[order], cost[order], ones, ones, 0 * ones, series.max() + 1)


def simulated(count=20_000):
    random = np.random.default_rng(1)
    lane = random.zipf(1.3, count) % 200
    day = random.uniform(20_458, 20_658, count)
    weather = random.lognormal(0, 0.05, 30_000)[day.astype(int)]
    cost = random.uniform(20, 200, 200)[lane] * weather * random.lognormal(0, 0.15, count)
    return trips_of(lane, day * DAY, cost)


def scores(trips, seconds, horizon, level, splits):
    first, last = trips.time.min() // DAY, trips.time.max() // DAY
    allowances, costs = {}, []
    for split in np.linspace(first + (last - first) / 3, last, splits, endpoint=False).astype(int):
        known = trips.take(trips.time + trips.cost * seconds < split * DAY)
        is_later = (trips.time >= split * DAY) & (trips.time < (split + horizon) * DAY)
        later = trips.take(is_later & (known.runs.sizes > 0)[trips.series])
        lanes, lane = np.unique(later.series, return_inverse=True)
        asked = Departures(lanes, np.full(len(lanes), float(horizon)))
        tried_on = stretches(int(first), split - 1)
        rivals = {
            "Plain percentile": PlainPercentile(),
            "DRSPP, not calibrated": RecentTrips(),
            "DRSPP": Calibrated(RecentTrips(), tried_on),
        }
        for name, forecaster in rivals.items():
            forecasts = forecaster.fit(known).about(known).predict(asked)
            allowances.setdefault(name, []).extend(forecasts.quantile(level)[lane])
        costs.extend(later.cost)
    for name, own in allowances.items():
        judged = np.array(own), np.array(costs)
        yield name, share_on_time(*judged), pinball_loss(*judged, level)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--level", type=float, default=0.9)
    parser.add_argument("--splits", type=int, default=5)
    args = parser.parse_args()
    log = simulated(), 60, 28
    if args.files:
        problem = drspp.load(args.files, settings=dict(each.split("=") for each in args.set))
        rows = problem.arc_samples.take(problem.arc_samples.is_dated)
        trips = trips_of(rows.subject, rows.time, rows.value)
        log = trips, seconds_in(problem.settings.unit), problem.settings.horizon
    found = list(scores(*log, args.level, args.splits))
    print("| Forecaster | On time | Loss |\n|---|---|---|")
    for name, on_time, loss in found:
        print(f"| {name} | {on_time:.1%} | {loss / found[0][2]:.2f} |")


if __name__ == "__main__":
    main()
