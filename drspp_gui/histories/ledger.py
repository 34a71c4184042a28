"""A whole log's rows as a forecaster takes them: a sample to fit to, and any lanes in full."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.cleaning.suspects import credible_rows, without_suspects
from drspp_gui.forecast.trips import UNKNOWN, Calendar, Departures, Log, Trips
from drspp_gui.histories import tuning
from drspp_gui.histories.features import Features
from drspp_gui.model.arrays import Bools, Ints, blocks, no_ints, row_codes
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in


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
        seconds = seconds_in(problem.settings.unit)
        now = 0.0
        for samples in (problem.arc_samples, problem.path_samples, problem.open_trips):
            for block in blocks(len(samples.value)):
                ends = samples.time[block] + np.nan_to_num(samples.value[block]) * seconds
                now = np.max(ends, where=samples.is_dated[block], initial=now)
        return Calendar(float(now), problem.settings.horizon, seconds)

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
        order = np.lexsort((rows.value, rows.time, series))
        return self._log(rows.take(order), series[order], len(lanes))

    def lanes(self, lanes: Sequence[Lane], chosen: Problem | None = None) -> Log:
        """`chosen` holds the rows that the question is about. Ample ones need no others."""
        parts = [self._rows_of(lane, chosen) for lane in lanes]
        rows = self._all_rows.take(np.concatenate([no_ints(), *(rows for rows, _ in parts)]))
        series = np.repeat(np.arange(len(lanes)), [len(rows) for rows, _ in parts])
        log = self._log(rows, series, len(lanes))
        is_chosen = np.concatenate([np.empty(0, bool), *(is_chosen for _, is_chosen in parts)])
        return replace(log, trips=replace(log.trips, is_chosen=is_chosen))

    @cached_property
    def _all_rows(self) -> Samples:
        """Those of arcs, of paths, and of open trips."""
        problem = self.problem
        arrived = problem.arc_samples.followed_by(problem.path_samples, problem.network.arc_count)
        return (
            Samples.joined([arrived, problem.open_trips])
            if len(problem.open_trips.value)
            else arrived
        )

    def _rows_of(self, lane: Lane, chosen: Problem | None) -> tuple[Ints, Bools]:
        """Its dated rows in this direction, or else those in the other. And which are chosen."""
        problem = self.problem
        samples = self._all_rows
        rows = samples.rows_of(lane.subject)
        rows = rows[samples.is_dated[rows]]
        is_credible = np.ones(len(rows), bool)
        if lane.subject < problem.network.arc_count:
            is_credible = np.isin(rows, credible_rows(problem, lane.subject))
            is_credible |= np.isnan(samples.value[rows])
        is_chosen = is_credible if chosen is None else self._is_among(rows, lane, chosen)
        is_this_way = samples.direction[rows] != (1 if lane.is_backwards else -1)
        has_arrived = is_chosen & ~np.isnan(samples.value[rows])
        is_kept = is_this_way if (is_this_way & has_arrived).any() else np.ones(len(rows), bool)
        is_ample = np.count_nonzero(is_chosen & is_kept) >= tuning.AMPLE_TRIPS
        is_kept &= is_chosen if is_ample else is_chosen | is_credible
        rows = rows[is_kept]
        order = np.lexsort((samples.value[rows], samples.time[rows]))
        return rows[order], is_chosen[is_kept][order]

    def _is_among(self, rows: Ints, lane: Lane, chosen: Problem) -> Bools:
        path = lane.subject - chosen.network.arc_count
        own = chosen.arc_samples if path < 0 else chosen.path_samples
        cells = [_cells(own, own.rows_of(lane.subject if path < 0 else path))]
        cells.append(_cells(chosen.open_trips, chosen.open_trips.rows_of(lane.subject)))
        return np.isin(_cells(self._all_rows, rows), np.concatenate(cells))

    def _log(self, rows: Samples, series: Ints, count: int) -> Log:
        network = self.problem.network
        is_an_arc = rows.subject < network.arc_count
        ends = np.column_stack(network.ends_as_driven(rows.subject * is_an_arc, rows.direction))
        ends[~is_an_arc] = UNKNOWN
        departures = Departures(series, rows.time, ends, *self.features.of_rows(rows))
        calendar = self.calendar
        is_open = np.isnan(rows.value)
        cost = np.where(is_open, (calendar.now - rows.time) / (calendar.seconds or 1), rows.value)
        return self.of(replace(Trips.of(departures, cost), is_open=is_open), count)

    def of(self, trips: Trips, series_count: int) -> Log:
        """Any trips, as a part of this log."""
        features = self.features
        return Log(trips, series_count, self.calendar, features.group_names, features.amount_names)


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
        draw = row_codes([rows.time[block]]) * 2.0**-64 + phase.take(subject)
        is_drawn[block] = draw - np.floor(draw) < share.take(subject)
    return is_drawn
