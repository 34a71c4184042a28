"""How often `change` names a lane where nothing changed, and how often it finds what did.

python benchmarks/changes.py            on simulated logs
python benchmarks/changes.py LOG...     on real ones, with their weeks shuffled
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np

import drspp_gui
from drspp_gui.changes.comparison import contrasts
from drspp_gui.changes.like_for_like import Cells
from drspp_gui.cleaning.suspects import without_suspects
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.window import DAY

WEEK = 7 * DAY
MONDAY = 4 * DAY
NAMED = ("slower", "quicker")


class Noise(NamedTuple):
    """Standard deviations of ln cost, beside 8% from trip to trip."""

    day: float = 0
    carried_over: float = 0  # of a day's effect, to the next
    week: float = 0
    shared_week: float = 0  # the same on all lanes
    storms: float = 0  # the share of a lane's weeks that are 40% slower


NOISES = {
    "Days alike": Noise(day=0.05),
    "Days run on": Noise(day=0.05, carried_over=0.8),
    "Weeks alike": Noise(day=0.04, week=0.04),
    "Weeks shared": Noise(day=0.04, shared_week=0.04),
    "Stormy weeks": Noise(day=0.04, storms=0.1),
}


def simulated(random, lanes, weeks, noise, factor=1.0):
    """Three trips a day. From the middle week on, the first lane takes `factor` times as long."""
    days = 7 * weeks
    daily = random.normal(0, noise.day, (lanes, days))
    for day in range(1, days):
        fresh = np.sqrt(1 - noise.carried_over**2) * daily[:, day]
        daily[:, day] = noise.carried_over * daily[:, day - 1] + fresh
    weekly = random.normal(0, noise.week, (lanes, weeks)) + random.normal(
        0, noise.shared_week, weeks
    )
    weekly += np.log(1.4) * (random.random((lanes, weeks)) < noise.storms)
    daily += weekly.repeat(7, axis=1)
    daily[0, 7 * (weeks // 2) :] += np.log(factor)
    lane, day, _ = (each.ravel() for each in np.indices((lanes, days, 3)))
    hour = random.uniform(6, 18, len(day))
    rush = 0.3 * (np.abs(hour - 8) < 1)
    cost = 40 * np.exp(daily[lane, day] + rush + random.normal(0, 0.08, len(day)))
    return lane, MONDAY + day * DAY + hour * 3600, cost


def found(lane, time, cost, at):
    """`at` is None to search for the dates."""
    cells = Cells.of(lane.max() + 1, lane, time, cost, time >= (at or np.inf))
    return contrasts(cells, at is None, Control().check)[0]


def names_any(lanes):
    return any(each.verdict in NAMED for each in lanes)


def on_simulated_logs(runs):
    print("Noise | Lanes | Weeks | Names any: given, searched | Finds +20% | Interval holds")
    random = np.random.default_rng(1)
    for name, noise in NOISES.items():
        for lanes, weeks in ((1, 12), (20, 4), (20, 8), (20, 12), (20, 26)):
            middle = MONDAY + weeks // 2 * WEEK
            tally = np.zeros(5)
            for _ in range(runs):
                quiet = simulated(random, lanes, weeks, noise)
                changed = simulated(random, lanes, weeks, noise, 1.2)
                given, searched = (found(*changed, at)[0] for at in (middle, None))
                tally[:2] += [names_any(found(*quiet, at)) for at in (middle, None)]
                tally[2:4] += [each.verdict == "slower" for each in (given, searched)]
                tally[4] += given.low <= 1.2 <= given.high
            shares = " | ".join(f"{share:.1%}" for share in tally / runs)
            print(f"{name} | {lanes} | {weeks} | {shares}", flush=True)


def with_weeks_shuffled(path, runs):
    problem, _ = without_suspects(drspp_gui.load(path), FindingLog())
    rows = problem.arc_samples.take(problem.arc_samples.is_dated)
    lane = np.unique(rows.subject, return_inverse=True)[1]
    weeks, week = np.unique((rows.time - MONDAY) // WEEK, return_inverse=True)
    random = np.random.default_rng(1)
    middle = MONDAY + weeks[len(weeks) // 2] * WEEK
    tally = np.zeros(4)
    busiest = np.bincount(lane).argmax()
    for _ in range(runs):
        time = rows.time + (random.permutation(weeks) - weeks)[week] * WEEK
        slower = rows.value * np.where((lane == busiest) & (time >= middle), 1.2, 1)
        for number, at in enumerate((middle, None)):
            tally[number] += names_any(found(lane, time, rows.value, at))
            tally[2 + number] += found(lane, time, slower, at)[busiest].verdict == "slower"
    shares = " | ".join(f"{share:.1%}" for share in tally / runs)
    print(f"{path.name} | {lane.max() + 1} | {len(weeks)} | {shares}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="*", type=Path)
    parser.add_argument("--runs", type=int, default=200)
    args = parser.parse_args()
    if args.logs:
        print("Log | Lanes | Weeks | Names any: given, searched | Finds +20% on the busiest")
    else:
        on_simulated_logs(args.runs)
    for log in args.logs:
        with_weeks_shuffled(log, args.runs)
