"""One window's histories and promises, each worked out when it is first asked for."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from drspp_gui.evidence.preparation import Evidence
from drspp_gui.forecast.calibration import Calibrated, CalibratedFit
from drspp_gui.forecast.interface import Forecaster
from drspp_gui.forecast.recent.forecaster import RecentTrips
from drspp_gui.forecast.rolling import horizon_after, stretches
from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.histories.archive import Archive
from drspp_gui.histories.history import History, as_trips
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.tuning import ROUTES_TO_TRY
from drspp_gui.model.arrays import Floats, total_by
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.recent import Recent
from drspp_gui.model.window import DAY, Window
from drspp_gui.planning import tuning
from drspp_gui.planning.arc_forecasts import ArcForecasts
from drspp_gui.planning.promises import Promise

FORECASTER: Forecaster = RecentTrips()
_MOST_KEPT = 200


class Outlooks:
    def __init__(
        self,
        evidence: Evidence,
        arc_forecasts: ArcForecasts | None,
        whole: Problem,
        window: Window | None,
        all_hours: Legs,
    ) -> None:
        self._evidence = evidence
        self._arc_forecasts = arc_forecasts
        self._whole = whole
        self._window = window
        self._kept: Recent[History, Promise] = Recent(_MOST_KEPT)
        self._means: dict[int, Floats] = {}
        self.archive = Archive(evidence.cleaned, evidence.problem.network, window, all_hours)

    @cached_property
    def _fit(self) -> CalibratedFit:
        logged = self._arc_forecasts
        if logged is None:
            return Calibrated(FORECASTER, []).fit(Trips())
        tried_on = stretches(int(logged.daily.day.min()), int(logged.daily.day.max()))
        typical = as_trips(self._typical_histories(logged.routes()))
        return Calibrated(FORECASTER, tried_on).fit(typical)

    def _typical_histories(self, routes: list[Walk]) -> list[History]:
        """They use the window's own rows alone."""
        problem = self._evidence.cleaned
        archive = Archive(problem, self._evidence.problem.network)
        walks = {walk.key: walk for walk in [*archive.lanes.driven_walks[:ROUTES_TO_TRY], *routes]}
        rows_of_arc = problem.arc_samples.counts(problem.network.arc_count)
        rows = np.cumsum([rows_of_arc[walk.arcs].sum() for walk in walks.values()])
        legs = np.cumsum([len(walk.arcs) for walk in walks.values()])
        is_affordable = (rows < tuning.MOST_ROWS_TO_REPLAY) & (legs < tuning.MOST_LEGS_TO_REPLAY)
        affordable = int(is_affordable.sum()) + 1
        histories = map(archive.history, list(walks.values())[:affordable])
        return [history for history in histories if history.is_dated]

    def _days_unseen(self, history: History) -> float:
        logged = self._arc_forecasts
        if logged is None or not history.is_dated:
            return 0
        return float(logged.daily.day.max() - np.nanmax(history.time) // DAY)

    def _promises_from(
        self, histories: Sequence[History], control: Control
    ) -> dict[History, Promise]:
        """Several are worked out in little more time than one."""
        found = {each: promise for each in histories if (promise := self._kept.get(each))}
        new = [history for history in histories if len(history) and history not in found]
        if not new:
            return found
        fit = self._fit
        control.check()
        unseen_days = np.array([self._days_unseen(history) for history in new])
        horizons = horizon_after(unseen_days, self._evidence.problem.settings.horizon)
        predictor = fit.about(as_trips(new))
        forecasts = predictor.predict(Departures(np.arange(len(new)), horizons))
        for series, history in enumerate(new):
            found[history] = Promise(history, forecasts.take(np.array([series])), predictor, series)
            self._kept.keep(history, found[history])
        return found

    def promise_from(self, history: History) -> Promise:
        return self._promises_from([history], Control())[history]

    def promises(
        self, walks: Sequence[Walk], via: Sequence[int], control: Control
    ) -> list[Promise | None]:
        """None for a route that has no history."""
        histories = []
        for walk in walks:
            histories.append(self.archive.history(walk, via))
            control.check()
        return list(map(self._promises_from(histories, control).get, histories))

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
