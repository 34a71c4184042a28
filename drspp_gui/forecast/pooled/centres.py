"""The middle of each trip's distribution.

    centre = prior + shared effects + the series' level + its own effects

The level is drawn towards the prior by the variance within lanes over that between them.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Cause
from drspp_gui.forecast.pooled.changes import Changes, changes_beside, shared_rise
from drspp_gui.forecast.pooled.days import TINY
from drspp_gui.forecast.pooled.effects import NO_FOLD, Effect, Left, by_name, explained
from drspp_gui.forecast.pooled.prior import Prior, Slopes, logs_of
from drspp_gui.forecast.pooled.rungs import Rungs
from drspp_gui.forecast.pooled.weighing import Weighed
from drspp_gui.forecast.trips import Departures
from drspp_gui.model.arrays import Floats, Ints, is_multiple
from drspp_gui.model.window import DAY


@dataclass(frozen=True, eq=False)
class SharedCentre:
    has_clock: bool
    prior: Prior
    slopes: Slopes  # what the amounts add within a lane, beyond what they do between lanes
    effects: list[Effect]
    rise: Changes | None
    level_doubt: float
    own_doubts: list[float | None]

    @classmethod
    def of(cls, weighed: Weighed) -> Self:
        time = weighed.trips.time
        has_clock = not is_multiple(time[~np.isnan(time)], DAY).all()
        rungs = rungs_of(weighed.trips, weighed, has_clock)
        logs = _logs(weighed.trips, _usual_logs(weighed))
        prior = Prior.of(weighed, logs)
        of_the_lane, others = prior.parts(weighed.trips, logs)
        rest = weighed.y - of_the_lane - sum(others)
        doubt = _level_doubt(weighed, rest)
        _, left = explained([rungs.lane], [doubt], weighed.fold, Left(rest, rest), weighed.weight)
        within = logs - _usual_logs(weighed)[weighed.trips.series]
        slopes = Slopes.of(within, left.rest, weighed.weight)
        by_amounts = slopes.parts(within).sum(axis=1)
        left = Left(left.rest - by_amounts, left.error - by_amounts)
        doubts = [float(tuning.DOUBT)] * len(rungs.shared_centre)
        effects, left = explained(rungs.shared_centre, doubts, weighed.fold, left, weighed.weight)
        rise = shared_rise(*weighed.followed(left.rest))
        return cls(has_clock, prior, slopes, effects, rise, doubt, [None] * len(rungs.own_centre))


def rungs_of(trips: Departures, weighed: Weighed, has_clock: bool) -> Rungs:
    log = weighed.log
    return Rungs(trips, log.group_names, has_clock, log.runs.sizes >= tuning.DOUBT)


def _usual_logs(weighed: Weighed) -> Floats:
    """For each series, a column for each amount."""
    runs = weighed.log.runs
    usual = np.full((len(runs.sizes), len(weighed.log.amount_names)), np.nan)
    for column, logs in enumerate(logs_of(weighed.trips.amounts).T):
        known = runs.total(~np.isnan(logs))
        usual[:, column] = runs.total(np.nan_to_num(logs)) / np.where(known, known, np.nan)
    return usual


def _logs(trips: Departures, usual: Floats) -> Floats:
    """A blank distance is the lane's usual one."""
    logs = logs_of(trips.amounts)
    return np.where(np.isnan(logs), usual[trips.series], logs)


def _level_doubt(weighed: Weighed, rest: Floats) -> float:
    """One imagined lane that is far from its prior keeps a few alike ones from settling it."""
    runs = weighed.log.runs
    weight = weighed.weight
    level = weighed.means(rest, weight)
    trips = np.maximum(weighed.independent_trips(), 1)
    freedom = (runs.total(weight) * (1 - 1 / trips)).sum()
    squares = weight @ (rest - runs.for_each_row(level)) ** 2
    within = (squares + tuning.USUAL_VARIATION**2) / (freedom + 1)
    vote = ~weighed.is_a_route * np.minimum(runs.sizes / tuning.DOUBT, 1)
    between = ((vote @ (level**2 - within / trips)).clip(min=0) + 1) / (vote.sum() + 1)
    usual_fading = weight.sum() / max(weighed.share.sum(), TINY)
    return float(within / between * usual_fading) + TINY


def _response(weighed: Weighed, by_clock: Floats, rest: Floats) -> Floats:
    """How strongly each series follows the log's clock: fully, until its trips say otherwise."""
    runs = weighed.log.runs
    weight = weighed.weight
    x, y = (each - runs.for_each_row(weighed.means(each, weight)) for each in (by_clock, rest))
    squares = runs.total(weight * y**2) + tuning.USUAL_VARIATION**2
    doubt = tuning.OWN_DOUBT * squares / np.maximum(runs.total(weight), 1)
    response: Floats = (runs.total(weight * x * y) + doubt) / (runs.total(weight * x**2) + doubt)
    return response.clip(min=0)


def _lull(weighed: Weighed, rest: Floats) -> Floats:
    """By how much each series' latest trips flatter it, beside a memory that is twice as long."""
    longer = np.sqrt(weighed.weight * weighed.share)
    lull: Floats = weighed.means(rest, longer) - weighed.means(rest, weighed.weight)
    return lull.clip(min=0)


class Centres:
    """Those of some series, by their own trips and what the log shares."""

    def __init__(self, weighed: Weighed, shared: SharedCentre) -> None:
        self.weighed = weighed
        self._shared = shared
        self._usual_logs = _usual_logs(weighed)
        self.rungs = self.rungs_of(weighed.trips)
        fold = weighed.fold
        series = weighed.trips.series
        rest = weighed.y - sum(self._prior_parts(weighed.trips).values())
        whole, left_out = (self._shared_parts(self.rungs, own) for own in (NO_FOLD, fold))
        by_clock = left_out[Cause.CLOCK]
        left = Left(rest - sum(whole.values()), rest - sum(left_out.values()))
        self._response = _response(weighed, by_clock, left.error + by_clock)
        unfelt = 1 - self._response[series]
        left = Left(left.rest + unfelt * whole[Cause.CLOCK], left.error + unfelt * by_clock)

        self.changes = changes_beside(shared.rise, *weighed.followed(left.rest))
        rise = self.changes.to_the_present(weighed.days, weighed.daily(left.rest))[weighed.day]
        rise += _lull(weighed, left.rest + rise)[series]
        self.present = weighed.y + rise  # each trip as it would go now

        # The prior says nothing of a route, which has no ends of its own.
        self._start = weighed.means(left.rest + rise, weighed.weight) * weighed.is_a_route
        left = Left(*(each + rise - self._start[series] for each in left))
        rungs = [self.rungs.lane, *self.rungs.own_centre]
        doubts = [shared.level_doubt, *shared.own_doubts]
        self._effects, self.left = explained(rungs, doubts, fold, left, weighed.weight)

    @property
    def shared(self) -> SharedCentre:
        """With the doubts that were chosen for these series' own effects."""
        return replace(self._shared, own_doubts=[effect.doubt for effect in self._effects[1:]])

    def rungs_of(self, trips: Departures) -> Rungs:
        return rungs_of(trips, self.weighed, self._shared.has_clock)

    def _prior_parts(self, trips: Departures) -> dict[str, Floats]:
        log = self.weighed.log
        logs = _logs(trips, self._usual_logs)
        of_the_lane, others = self._shared.prior.parts(trips, logs)
        found = dict(zip((*log.group_names, *log.amount_names), others, strict=True))
        within = self._shared.slopes.parts(logs - self._usual_logs[trips.series])
        for name, part in zip(log.amount_names, within.T, strict=True):
            found[name] = found[name] + part
        return {Cause.USUAL: of_the_lane, **found}

    def _shared_parts(self, rungs: Rungs, fold: Ints | int) -> dict[str, Floats]:
        return by_name(self._shared.effects, rungs.shared_centre, fold)

    def parts(self, rungs: Rungs) -> dict[str, Floats]:
        """Of each trip's centre at the present level, by their causes."""
        series = rungs.trips.series
        shared = self._shared_parts(rungs, NO_FOLD)
        shared[Cause.CLOCK] *= self._response[series]
        own = by_name(self._effects, [rungs.lane, *rungs.own_centre], NO_FOLD)
        own[Cause.USUAL] += self._start[series]
        found = self._prior_parts(rungs.trips)
        for cause, part in (*shared.items(), *own.items()):
            found[cause] = found.get(cause, 0) + part
        return found

    def few(self, rungs: Rungs, fold: Ints | int) -> Floats:
        """The factor by which the doubt about its level widens each trip's spread."""
        level = self._effects[0]
        trips = level.weight[level.place(rungs.lane, fold)]
        factor: Floats = np.sqrt(1 + 1 / (trips + self._shared.level_doubt))
        return factor
