"""A whole log's rows as a forecaster takes them: a sample to fit to, and any lanes in full."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from drspp_gui.cleaning.suspects import greatest_credible, without_suspects
from drspp_gui.forecast.trips import UNKNOWN, Calendar, Departures, Log, Trips
from drspp_gui.histories import tuning
from drspp_gui.histories.features import Features
from drspp_gui.model.arrays import GOLDEN, Bools, Ints, blocks, no_ints, order_by, row_codes
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.recent import Recent

_MOST_LANES_KEPT = 500


class Lane(NamedTuple):
    subject: int  # an arc, or the number of arcs plus a path
    is_backwards: bool = False


@dataclass(frozen=True, eq=False)
class Ledger:
    problem: Problem
    features: Features

    @cached_property
    def calendar(self) -> Calendar:
        problem = self.problem
        return Calendar(problem.now, problem.settings.horizon, problem.clock.seconds)

    def sample(self) -> Log:
        """Thin lanes keep all their rows."""
        problem = self.problem
        kept = replace(
            problem,
            arc_samples=_thinned(problem.arc_samples),
            path_samples=_thinned(problem.path_samples),
        )
        kept, _ = without_suspects(kept, FindingLog())
        arrived = kept.arc_samples.followed_by(kept.path_samples, problem.network.arc_count)
        still_open = problem.open_trips.take(_is_drawn(problem.open_trips, problem.arc_samples))
        rows = Samples.joined([each for each in (arrived, still_open) if len(each.value)])
        rows = rows.take(rows.is_dated)
        lanes, series = np.unique(2 * rows.subject + (rows.direction < 0), return_inverse=True)
        order = _in_time(series, rows)
        return self._log(rows.take(order), series[order], len(lanes))

    def lanes(self, lanes: Sequence[Lane], selected: Problem) -> Log:
        """Their rows in `selected` are the chosen ones. If those are few, they get others too."""
        arcs = selected.network.arc_count
        chosen = _Picks(selected.arc_samples.followed_by(selected.path_samples, arcs))
        still_open = _Picks(selected.open_trips)
        others = _Picks(self._arrived)
        for series, lane in enumerate(lanes):
            rows, direction = _dated_rows(chosen.samples, lane)
            chosen.add(series, rows)
            still_open.add(series, _this_way(still_open.samples, lane.subject, direction))
            if len(rows) < tuning.AMPLE_TRIPS and self._counts[lane.subject] > len(rows):
                known = _cells(chosen.samples, rows)
                others.add(series, self._other_rows(lane.subject, direction, known))
        picks = [each for each in (chosen, still_open, others) if each.count] or [chosen]
        samples = Samples.joined([each.taken() for each in picks])
        series_of = np.concatenate([each.series() for each in picks])
        order = _in_time(series_of, samples)
        log = self._log(samples.take(order), series_of[order], len(lanes))
        is_chosen = order < chosen.count + still_open.count
        return replace(log, trips=replace(log.trips, is_chosen=is_chosen))

    def at_any_hour(self, lane: Lane) -> Log:
        """With all its latest rows as the chosen ones."""
        _, direction = _dated_rows(self._arrived, lane)
        rows = self._other_rows(lane.subject, direction, no_ints())
        return self._log(self._arrived.take(rows), np.zeros(len(rows), np.int64), 1)

    @cached_property
    def _arrived(self) -> Samples:
        problem = self.problem
        return problem.arc_samples.followed_by(problem.path_samples, problem.network.arc_count)

    @cached_property
    def _counts(self) -> Ints:
        return self._arrived.counts(self.problem.network.arc_count + len(self.problem.paths))

    def _other_rows(self, subject: int, direction: int, known: Ints) -> Ints:
        """The latest that are not among the `known` cells."""
        latest = partial(self._latest_rows, subject, direction)
        rows, cells = self._latest.recall((subject, direction), latest)
        return rows[~np.isin(cells, known)]

    @cached_property
    def _latest(self) -> Recent[tuple[int, int], tuple[Ints, Ints]]:
        """Each hour of a day asks for the same lanes."""
        return Recent(_MOST_LANES_KEPT)

    def _latest_rows(self, subject: int, direction: int) -> tuple[Ints, Ints]:
        """With their cells."""
        samples = self._arrived
        rows = _this_way(samples, subject, direction)
        if subject < self.problem.network.arc_count:
            rows = rows[samples.value[rows] <= greatest_credible(self.problem, subject)]
        rows = rows[order_by(samples.time[rows], samples.value[rows])[-tuning.MOST_OTHER_TRIPS :]]
        return rows, _cells(samples, rows)

    def _log(self, rows: Samples, series: Ints, count: int) -> Log:
        network = self.problem.network
        is_an_arc = rows.subject < network.arc_count
        ends = np.column_stack(network.ends_as_driven(rows.subject * is_an_arc, rows.direction))
        ends[~is_an_arc] = UNKNOWN
        departures = Departures(series, rows.time, ends, *self.features.of_rows(rows))
        is_open = np.isnan(rows.value)
        so_far = self.problem.clock.between(rows.time, self.problem.now)
        cost = np.where(is_open, np.nan_to_num(so_far), rows.value)
        return self.of(replace(Trips.of(departures, cost), is_open=is_open), count)

    def of(self, trips: Trips, series_count: int) -> Log:
        """Any trips, as a part of this log."""
        features = self.features
        return Log(trips, series_count, self.calendar, features.group_names, features.amount_names)


class _Picks:
    """Rows of one table, for series after series."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.count = 0
        self._rows: dict[int, Ints] = {}

    def add(self, series: int, rows: Ints) -> None:
        self._rows[series] = rows
        self.count += len(rows)

    def taken(self) -> Samples:
        return self.samples.take(np.concatenate([no_ints(), *self._rows.values()]))

    def series(self) -> Ints:
        return np.array(list(self._rows), np.int64).repeat(list(map(len, self._rows.values())))


def _in_time(series: Ints, rows: Samples) -> Ints:
    """The order of the rows by series, then by time, and then by value."""
    seconds = rows.time - np.nanmin(rows.time, initial=0)
    roughly = series * (np.nanmax(seconds, initial=0) + 1) + np.nan_to_num(seconds)
    return order_by(roughly, rows.time, rows.value)


def _this_way(samples: Samples, subject: int, direction: int) -> Ints:
    """The dated rows that do not go against this direction."""
    rows = samples.rows_of(subject)
    counts: Bools = samples.is_dated[rows] & (samples.direction[rows] != -direction)
    return rows[counts]


def _dated_rows(samples: Samples, lane: Lane) -> tuple[Ints, int]:
    """Those in its direction, or else those in the other. With that direction."""
    direction = -1 if lane.is_backwards else 1
    rows = _this_way(samples, lane.subject, direction)
    if len(rows):
        return rows, direction
    return _this_way(samples, lane.subject, -direction), -direction


def _cells(samples: Samples, rows: Ints) -> Ints:
    """The same number for a row, in whatever selection it stands."""
    return row_codes(
        [samples.origins.row[rows], samples.column[rows], samples.time[rows], samples.value[rows]]
    )


def _thinned(samples: Samples) -> Samples:
    return samples.take(_is_drawn(samples, samples))


def _is_drawn(rows: Samples, log: Samples) -> Bools:
    """By each row's time and its subject's rank in cost, so that no order of rows matters."""
    if len(log.value) <= tuning.ROWS_TO_FIT or not len(rows.value):
        return np.ones(len(rows.value), bool)
    count = int(max(rows.subject.max(), log.subject.max())) + 1
    sizes = log.counts(count)
    in_order = np.sort(sizes)
    if_cut_there = in_order.cumsum() + in_order * np.arange(count)[::-1]
    most = max(
        np.interp(tuning.ROWS_TO_FIT, [0, *if_cut_there], [0, *in_order]), tuning.AMPLE_TRIPS / 10
    )
    share = np.minimum(most / np.maximum(sizes, 1), 1)
    phase = log.means(count).argsort().argsort() * np.sqrt(2) % 1
    is_drawn = np.empty(len(rows.value), bool)
    for block in blocks(len(rows.value)):
        subject = rows.subject[block]
        draw = rows.time[block] * GOLDEN + phase.take(subject)
        is_drawn[block] = draw - np.floor(draw) < share.take(subject)
    return is_drawn
