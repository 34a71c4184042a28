"""Try other promises on the log's last stretches, each time made from the dates before."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from drspp_gui.forecast.rolling import Stretch
from drspp_gui.forecast.scoring import pinball_loss
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.histories.verdicts import time_to_add
from drspp_gui.model.arrays import Floats, no_floats
from drspp_gui.model.clock import Clock
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import DAY, date_text
from drspp_gui.questions.review.answer import Trial

_FEWEST_TO_TRY = 20  # trips


@dataclass(frozen=True, eq=False)
class Tried(Columnar):
    """Later trips, with what each would have been promised."""

    trips: PromisedTrips = field(default_factory=PromisedTrips)
    suggested: Floats = field(default_factory=no_floats)
    added: Floats = field(default_factory=no_floats)  # its own promise, and the lane's addition


def tried_on(
    trips: PromisedTrips, earlier: Mapping[Stretch, float], level: float, clock: Clock
) -> list[Tried]:
    """For one lane. `earlier` has the suggestions."""
    trips = trips.take(~np.isnan(trips.planned))
    found = []
    for stretch, suggested in earlier.items():
        later = trips.take(stretch.holds(trips.time))
        earlier_trips = trips.take(trips.time < stretch.start)
        had_arrived = clock.after(earlier_trips.time, earlier_trips.cost) <= stretch.start
        addition = time_to_add(earlier_trips.take(had_arrived), level) or 0
        found.append(Tried(later, np.full(len(later), suggested), later.planned + addition))
    return found


def trials(parts: Iterable[Tried], level: float, grace: float) -> tuple[Trial | None, Trial | None]:
    """Of the suggested times, and of the additions. Both are judged on the same trips."""
    tried = Tried.joined(list(parts))
    longest = np.max([tried.trips.planned, tried.suggested, tried.added], axis=0) + grace
    # Of a trip that left too lately, only good news could have come in.
    tried = tried.take(~(tried.trips.time_so_far < longest))
    if len(tried.trips) < _FEWEST_TO_TRY:
        return None, None
    return (
        _trial(tried.trips, tried.suggested, level, grace),
        _trial(tried.trips, tried.added, level, grace),
    )


def _trial(trips: PromisedTrips, promised: Floats, level: float, grace: float) -> Trial:
    return Trial(
        trips=len(trips),
        first=date_text(trips.time.min() // DAY),
        last=date_text(trips.time.max() // DAY),
        met=float(trips.keep(grace).mean()),
        would_meet=float(is_within(trips.cost, promised + grace).mean()),
        extra=float((promised - trips.planned).mean()),
        loss=_loss(trips, promised, level),
        own_loss=_loss(trips, trips.planned, level),
    )


def _loss(trips: PromisedTrips, promised: Floats, level: float) -> float:
    costs = trips.cost[trips.has_arrived]
    return pinball_loss(promised[trips.has_arrived], costs, level) / max(len(costs), 1)
