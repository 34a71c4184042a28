"""Simulated logs whose truth is known. Times are minutes from the midnight before a Monday."""

import datetime
import itertools

import numpy as np
from helpers import problem_of, settings

MONDAY = datetime.datetime(2026, 1, 5)
DAY = 1440
HEADER = ["timestamp", "from", "to", "value"]


def stamp(minute):
    return MONDAY + datetime.timedelta(seconds=round(60 * minute))


def clock(text):
    hours, minutes = text.split(":")
    return 60 * int(hours) + int(minutes)


def departures(random, days, each_day, hours=(7, 17), first_day=0):
    day = np.repeat(np.arange(first_day, first_day + days), each_day)
    return np.sort(day * DAY + random.uniform(60 * hours[0], 60 * hours[1], len(day)))


def drive(route, cost, leaving):
    """Each leg's starts and costs. `cost(leg, minutes)` gives what it takes from those moments."""
    legs = []
    now = leaving
    for leg in map("".join, itertools.pairwise(route)):
        taken = cost(leg, now)
        legs.append((leg, now, taken))
        now = now + taken
    return legs


def totals(route, cost, leaving):
    return sum(taken for _, _, taken in drive(route, cost, leaving))


def rows_of(route, cost, leaving):
    return [
        [stamp(start), *leg, float(value)]
        for leg, starts, values in drive(route, cost, leaving)
        for start, value in zip(starts, values, strict=True)
    ]


def log_of(rows, header=HEADER, sheets=None, **chosen):
    chosen = settings(**{"unit": "min", **chosen})
    return problem_of(Samples=[header, *rows], Settings=chosen, **(sheets or {}))


def noisy(random, usual, spread=0.1):
    """A cost that scatters around `usual(leg, minutes)`."""
    return lambda leg, now: usual(leg, now) * random.lognormal(0, spread, len(now))


def rush(now, first, last, factor):
    hour = now % DAY / 60
    return np.where((hour >= first) & (hour < last), factor, 1.0)


def codes(answer):
    return [finding.code for finding in answer.findings]
