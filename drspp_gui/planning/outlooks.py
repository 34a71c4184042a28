"""One selection's histories and promises, each worked out when it is first asked for.

A promise is for trips like the selected ones. Where those are few, it leans on the route's others.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from drspp_gui.evidence.preparation import Evidence
from drspp_gui.forecast.trips import Log, Trips
from drspp_gui.histories.archive import Archive
from drspp_gui.histories.history import History, as_trips
from drspp_gui.histories.ledger import Lane
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.selection import Selection
from drspp_gui.histories.tuning import AMPLE_TRIPS
from drspp_gui.model.arrays import Floats, total_by
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.recent import Recent
from drspp_gui.model.window import Window
from drspp_gui.planning.hours import in_the_window
from drspp_gui.planning.models import LogModel
from drspp_gui.planning.promises import Promise

_MOST_KEPT = 40


class Outlooks:
    def __init__(
        self,
        evidence: Evidence,
        model: LogModel,
        whole: Problem,
        selection: Selection,
        all_hours: Legs,
    ) -> None:
        self._evidence = evidence
        self._model = model
        self._whole = whole
        self._selection = selection
        self._window = selection.window
        self._kept: Recent[History, Promise] = Recent(_MOST_KEPT)
        self._means: dict[int, Floats] = {}
        self.archive = Archive(evidence.cleaned, evidence.problem.network, self._window, all_hours)

    def promises(
        self, walks: Sequence[Walk], via: Sequence[int], control: Control
    ) -> list[Promise | None]:
        """None for a route that has no history. Several take little more time than one."""
        histories = []
        for walk in walks:
            histories.append(self.archive.history(walk, via))
            control.check()
        found = {each: promise for each in histories if (promise := self._kept.get(each))}
        new = {each: walk for each, walk in zip(histories, walks, strict=True) if len(each)}
        new = {each: walk for each, walk in new.items() if each not in found}
        if new:
            past = self.past(list(new.values()), via, self._model)
            predictor = self._model.calibrated(control).about(past)
            forecasts = predictor.predict_chosen()
            for series, history in enumerate(new):
                own = forecasts.take(np.array([series]))
                found[history] = Promise(history, own, predictor, series, self._window)
                self._kept.keep(history, found[history])
        return list(map(found.get, histories))

    def from_other_hours(self, walk: Walk, via: Sequence[int], control: Control) -> Promise | None:
        """For a route that has no chosen trips. None if it has no history at all."""
        if self._at_any_hour is None:
            return None
        history = self._at_any_hour.history(walk, via)
        if not history.is_dated:
            return None
        ledger = self._model.ledger
        lane = self._lane(walk, history)
        past = ledger.at_any_hour(lane) if lane else ledger.of(as_trips([history]), 1)
        predictor = self._model.calibrated(control).about(past)
        forecast = (
            in_the_window(predictor, 0, self._window)
            if self._window
            else predictor.predict_chosen()
        )
        return Promise(history, forecast, predictor, 0, self._window, is_from_other_hours=True)

    def past(self, walks: Sequence[Walk], via: Sequence[int], model: LogModel) -> Log:
        """A series for each route. All have to have histories."""
        ledger = model.ledger
        histories = [self.archive.history(walk, via) for walk in walks]
        lanes = list(map(self._lane, walks, histories))
        logged = [number for number, lane in enumerate(lanes) if lane]
        parts = []
        numbers = []
        if logged or not walks:
            parts.append(ledger.lanes(list(filter(None, lanes)), self._evidence.cleaned).trips)
            numbers.append(np.array(logged, np.int64)[parts[0].series])
        for number, (walk, history) in enumerate(zip(walks, histories, strict=True)):
            if not lanes[number]:
                trips = as_trips([history, self._other_trips(walk, via, history)])
                groups, amounts = ledger.features.unknown(len(trips))
                parts.append(
                    replace(trips, groups=groups, amounts=amounts, is_chosen=trips.series == 0)
                )
                numbers.append(np.full(len(trips), number))
        trips = replace(Trips.joined(parts), series=np.concatenate(numbers))
        if len(parts) > 1:
            trips = trips.take(trips.series.argsort(kind="stable"))
        return ledger.of(trips, len(walks))

    def _lane(self, walk: Walk, history: History) -> Lane | None:
        """None unless its history is just the dated rows of one arc."""
        is_named = self._window and self._window.name
        if len(walk.arcs) != 1 or is_named or history.is_whole.any() or not history.is_dated:
            return None
        arc = int(walk.arcs[0])
        return Lane(arc, bool(self._whole.network.tail[arc] != walk.nodes[0]))

    @cached_property
    def _at_any_hour(self) -> Archive | None:
        """None if that would add nothing."""
        has_others = self._selection.where or (self._window and self._window.can_shift)
        if self._selection.group or not has_others:
            return None
        return self._model.archive(self._evidence.problem.network)

    def _other_trips(self, walk: Walk, via: Sequence[int], own: History) -> History:
        needs_none = bool(self._selection.where) or own.seen.sum() >= AMPLE_TRIPS
        if self._at_any_hour is None or self._window is None or needs_none:
            return History()
        history = self._at_any_hour.history(walk, via)
        return history.take(~np.isnan(history.time) & ~self._window.holds(history.time))

    def means_after(self, shift: int) -> Floats:
        """Each arc's average for trips that reach it this many seconds late. NaN without rows."""
        if shift not in self._means:
            assert self._window is not None
            samples = self._whole.arc_samples
            rows = samples.rows_within(Window(self._window.days, self._window.hours), shift)
            arc = samples.subject.take(rows)
            count = np.bincount(arc, minlength=self._whole.network.arc_count)
            total = total_by(arc, samples.value.take(rows), len(count))
            self._means[shift] = total / np.where(count > 0, count, np.nan)
        return self._means[shift]
