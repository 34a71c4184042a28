"""Roll through a log, and compare forecasters on the trips that they had not seen.

    python benchmarks/score.py [LOG...] [--set SETTING=VALUE]... [--use COLUMN]... [--level 0.9]
                               [--splits 5] [--try CONSTANT=VALUE]...

Without a file, a log is simulated. At each split date, a forecaster is told what an export of that
day would hold, in which trips that are under way have no arrival. It is judged on each trip that
left within the horizon, on a lane that it had seen. Each --try adds a row for another value of a
constant in drspp_gui/forecast/tuning.py.
"""

import argparse
from dataclasses import replace
from unittest import mock

import numpy as np

import drspp_gui as drspp
from drspp_gui.cleaning.cleaned import clean
from drspp_gui.forecast import tuning
from drspp_gui.forecast.calibration import Calibrated
from drspp_gui.forecast.percentile import PlainPercentile
from drspp_gui.forecast.pooled.model import Pooled
from drspp_gui.forecast.scoring import pinball_loss, share_on_time
from drspp_gui.forecast.trips import Calendar, Departures, Log, Trips
from drspp_gui.histories.features import Features
from drspp_gui.histories.ledger import Lane, Ledger
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.window import DAY

DRSPP = Calibrated(Pooled())
RIVALS = {
    "Plain percentile": PlainPercentile(),
    "Pivot table by hour": PlainPercentile(by_hour=True),
    "DRSPP without its margin": Pooled(),
    "DRSPP": DRSPP,
}


def simulated(count=20_000, lanes=200, days=200):
    """A few busy lanes and many thin ones, with a rush and with weather."""
    random = np.random.default_rng(1)
    lane = np.sort(random.zipf(1.3, count) % lanes)
    day = random.integers(days, size=count)
    hour = random.uniform(5, 21, count)
    rush = 1 + 0.4 * np.exp(-((hour - 8) ** 2)) + 0.3 * np.exp(-((hour - 17) ** 2) / 2)
    cost = random.uniform(20, 200, lanes)[lane] * rush * random.lognormal(0, 0.05, days)[day]
    cost *= random.lognormal(0, 0.12, count)
    time = (20_458 + day) * DAY + hour * 3600
    departures = replace(Departures.at(lane, time), ends=np.column_stack(np.divmod(lane, 15)))
    return Log(Trips.of(departures, cost), lanes, Calendar(time.max(), 28, 60))


def from_files(files, settings, columns):
    problem = clean(drspp.load(files, settings=settings), FindingLog()).credible
    rows = problem.arc_samples
    ways = np.unique(np.column_stack([rows.subject, rows.direction < 0])[rows.is_dated], axis=0)
    ledger = Ledger(problem, Features.of(problem, columns, Control()))
    return ledger.lanes([Lane(arc, bool(back)) for arc, back in ways.tolist()], problem)


def splits_of(log, count):
    """The export of each date, and the later trips to judge."""
    trips = log.trips
    horizon = log.calendar.horizon * DAY
    first, last = np.quantile(trips.time, [1 / 3, 1])
    for split in np.linspace(first, last, count, endpoint=False) // DAY * DAY:
        export = log.as_of(split)
        is_known = export.runs.total(~export.trips.is_open)[trips.series] > 0
        is_later = (trips.time >= split) & (trips.time < split + horizon)
        yield export, trips.take(is_later & is_known & ~trips.is_open)


def score(forecaster, splits, level):
    forecasts = [forecaster.fit(export).about(export).predict(later) for export, later in splits]
    allowances = np.concatenate([each.quantile(level) for each in forecasts])
    costs = np.concatenate([later.cost for _, later in splits])
    return share_on_time(allowances, costs), pinball_loss(allowances, costs, level)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--use", action="append", default=[], help="such as a carrier or distance")
    parser.add_argument("--level", type=float, default=0.9)
    parser.add_argument("--splits", type=int, default=5)
    parser.add_argument("--try", dest="trials", action="append", default=[])
    args = parser.parse_args()
    settings = dict(each.split("=", 1) for each in args.set)
    log = from_files(args.files, settings, args.use) if args.files else simulated()
    splits = list(splits_of(log, args.splits))
    scores = {name: score(rival, splits, args.level) for name, rival in RIVALS.items()}
    for trial in args.trials:
        name, value = trial.split("=")
        with mock.patch.object(tuning, name, int(value) if value.isdigit() else float(value)):
            scores[f"DRSPP with {trial}"] = score(DRSPP, splits, args.level)
    _, plain_loss = scores["Plain percentile"]
    print("| Forecaster | On time | Loss |\n|---|---|---|")
    for name, (on_time, loss) in scores.items():
        print(f"| {name} | {on_time:.1%} | {loss / plain_loss:.2f} |")


if __name__ == "__main__":
    main()
