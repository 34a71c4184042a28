"""What a lane would cost if it had never been seen: by its distance, its ends and its groups.

Each lane has one vote, however many trips it has, and never votes on itself.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.pooled.days import TINY
from drspp_gui.forecast.pooled.effects import NO_FOLD, Cells, Effect, summed
from drspp_gui.forecast.pooled.weighing import Weighed
from drspp_gui.forecast.trips import UNKNOWN, Departures
from drspp_gui.model.arrays import Floats, Ints, is_new, row_codes


@dataclass(frozen=True, eq=False)
class Slopes:
    """A straight line in the log of each amount, such as the distance. Blanks have a level."""

    least: Floats  # beyond these, the line is flat
    most: Floats
    middle: Floats
    slopes: Floats  # for each amount, and then for each being blank

    @classmethod
    def of(cls, logs: Floats, values: Floats, weight: Floats) -> Self:
        is_known = ~np.isnan(logs)
        least = np.min(logs, axis=0, where=is_known, initial=np.inf)
        most = np.max(logs, axis=0, where=is_known, initial=-np.inf)
        middle = weight @ np.nan_to_num(logs) / np.maximum(weight @ is_known, TINY)
        terms = np.hstack([np.nan_to_num(logs - middle), ~is_known])
        terms -= weight @ terms / max(weight.sum(), TINY)
        squares = terms.T * weight @ terms
        # As if one more lane had shown no slope.
        ridge = np.diag(np.diag(squares) / max(weight.sum(), TINY) + 1e-9)
        return cls(least, most, middle, np.linalg.solve(squares + ridge, terms.T * weight @ values))

    def parts(self, logs: Floats) -> Floats:
        """A column for each amount."""
        slopes, blanks = np.split(self.slopes, 2)
        within = np.minimum(np.maximum(logs, self.least), self.most)
        is_blank = np.isnan(logs) | (self.least > self.most)
        return np.where(is_blank, blanks, np.where(is_blank, 0, within - self.middle) * slopes)


def logs_of(amounts: Floats) -> Floats:
    return np.log(np.where(amounts > 0, amounts, np.nan))


@dataclass(frozen=True, eq=False)
class _Votes:
    of_all: Effect
    of_own_lane: Effect

    @classmethod
    def of(cls, key: Ints, ends: Ints, values: Floats, votes: Floats) -> Self:
        fold = np.zeros(len(key), np.int64)
        return cls(*(summed(cells, fold, values, votes)[0] for cells in _cells(key, ends)))

    def at(self, key: Ints, ends: Ints) -> Floats:
        """The trips of a lane stand together, so each run of alike ones is looked up once."""
        starts = np.flatnonzero(is_new(key) | is_new(ends[:, 0]) | is_new(ends[:, 1]))
        everyone, own = _cells(key[starts], ends[starts])
        place = self.of_all.place(everyone, NO_FOLD)
        own_place = self.of_own_lane.place(own, NO_FOLD)
        total = self.of_all.total[place] - self.of_own_lane.total[own_place]
        votes = self.of_all.weight[place] - self.of_own_lane.weight[own_place]
        return np.repeat(total / (votes + tuning.DOUBT), np.diff(starts, append=len(key)))


def _cells(key: Ints, ends: Ints) -> tuple[Cells, Cells]:
    of_the_lane = np.abs(row_codes([key, *ends.T]))
    return Cells("", key), Cells("", np.where(key < 0, UNKNOWN, of_the_lane))


@dataclass(frozen=True, eq=False)
class Prior:
    centre: float
    slopes: Slopes
    votes: list[_Votes]  # on the origin, on the destination, and on each group

    @classmethod
    def of(cls, weighed: Weighed, logs: Floats) -> Self:
        trips = weighed.trips
        runs = weighed.log.runs
        of_the_lane = runs.for_each_row(runs.total(weighed.weight))
        vote = weighed.weight / of_the_lane
        slopes = Slopes.of(logs, weighed.y, weighed.weight / np.maximum(of_the_lane, 1))
        rest = weighed.y - slopes.parts(logs).sum(axis=1)
        centre = float(vote @ rest / max(vote.sum(), TINY))
        rest -= centre
        furthest = np.sqrt(vote @ rest**2 / max(vote.sum(), TINY))  # that one lane may pull
        votes = []
        for key in (*trips.ends.T, *trips.groups.T):
            votes.append(_Votes.of(key, trips.ends, rest.clip(-furthest, furthest), vote))
            rest -= votes[-1].at(key, trips.ends)
        return cls(centre, slopes, votes)

    def parts(self, trips: Departures, logs: Floats) -> tuple[Floats, list[Floats]]:
        """The lane's own part, and then one for each group and each amount."""
        keys = *trips.ends.T, *trips.groups.T
        origin, destination, *groups = (
            votes.at(key, trips.ends) for votes, key in zip(self.votes, keys, strict=True)
        )
        return self.centre + origin + destination, [*groups, *self.slopes.parts(logs).T]
