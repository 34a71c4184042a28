"""The ratios of 23 CFR 490, on simulated probe data."""

import datetime
import math
import random
from collections import defaultdict

import pytest

import drspp_gui as drspp
from drspp_gui.cli import main

START = datetime.datetime(2026, 3, 2)


def lane_of(path, readings, header="travel_time_seconds"):
    rows = "".join(f"101+04567,{moment},{seconds}\n" for moment, seconds in readings)
    path.write_text(f"tmc_code,measurement_tstamp,{header}\n{rows}")
    [lane] = drspp.lanes(drspp.load(path)).lanes
    return lane


def period_of(moment):
    if not 6 <= moment.hour < 20:
        return "night"
    return "weekend" if moment.weekday() > 4 else (moment.hour >= 10) + (moment.hour >= 16)


@pytest.mark.parametrize("minutes_apart", [5, 15])
def test_each_period_stands_apart_and_the_worst_counts(minutes_apart, tmp_path):
    draw = random.Random(1)
    spreads = {0: 0.3, 1: 0.05, 2: 0.2, "weekend": 0.1, "night": 0.6}
    steps = range(0, 21 * 1440, minutes_apart)
    moments = [START + datetime.timedelta(minutes=step) for step in steps]
    readings = [(at, round(draw.lognormvariate(4, spreads[period_of(at)]), 2)) for at in moments]
    quarters = defaultdict(list)
    for moment, seconds in readings:
        quarters[moment.replace(minute=moment.minute // 15 * 15)].append(seconds)
    periods = defaultdict(list)
    for moment, own in quarters.items():
        periods[period_of(moment)].append(round(sum(own) / len(own)))

    def ratio(period, share):
        times = sorted(periods[period])
        slow, normal = (times[math.ceil(each * len(times)) - 1] for each in (share, 0.5))
        return round(slow / normal, 2)

    federal = lane_of(tmp_path / "readings.csv", readings).federal
    assert (federal.lottr, federal.tttr) == (ratio(0, 0.8), ratio("night", 0.95))
    assert ratio("night", 0.8) > federal.lottr
    assert [each.readings for each in federal.periods] == [240, 360, 240, 336, 840]


def test_they_need_times_of_day(tmp_path):
    readings = [(START.date() + datetime.timedelta(day), 60 + day) for day in range(20)]
    assert lane_of(tmp_path / "readings.csv", readings).federal is None


@pytest.mark.parametrize("by", [[], ["--by", "month"]])
def test_durations_near_the_limit_need_no_table_of_all_days(by, tmp_path, capsys):
    """A row that is stamped on arrival left that long before."""
    rows = "".join(
        f"A,B,{START + datetime.timedelta(hours=7 * row)},{10**14 * (1 + row % 7)}\n"
        for row in range(60)
    )
    (tmp_path / "log.csv").write_text(f"from,to,arrival,minutes\n{rows}")
    assert main(["lanes", str(tmp_path / "log.csv"), *by]) == 0
    assert "A → B" in capsys.readouterr().out
