"""The steps of this folder, behind the interface of all forecasters."""

from dataclasses import dataclass

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.recent.curve import Peers, forecasts_of
from drspp_gui.forecast.recent.profile import Profiles
from drspp_gui.forecast.recent.table import Table
from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.model.arrays import Ints


class RecentTrips:
    def fit(self, log: Trips) -> "_Fitted":
        return _Fitted(Peers(Profiles.of(Table.of(log))))


@dataclass(frozen=True, eq=False)
class _Fitted:
    peers: Peers

    def about(self, past: Trips) -> "_Predictor":
        profile_of = (past.runs.sizes > 0).cumsum() - 1
        return _Predictor(self.peers, Profiles.of(Table.of(past)), profile_of)


@dataclass(frozen=True, eq=False)
class _Predictor:
    peers: Peers
    profiles: Profiles
    profile_of: Ints  # each series

    def predict(self, asked: Departures) -> Forecasts:
        profiles = self.profiles.take(self.profile_of[asked.series])
        return forecasts_of(profiles, self.peers, asked.horizon)
