"""What a vehicle would really have met in the later part of the samples."""

import numpy as np

from drspp_gui.cleaning.suspects import without_suspects
from drspp_gui.histories.archive import Archive
from drspp_gui.histories.history import History
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.selection import rows_for
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.window import Window


class Hindsight:
    def __init__(self, later: Problem, window: Window | None) -> None:
        self.selected, self.suspects = without_suspects(
            rows_for(later, window, FindingLog()), FindingLog()
        )
        network = later.network
        samples = self.selected.arc_samples
        is_fixed = ~network.is_inferred & (network.support_min == network.support_max)
        fixed = np.where(is_fixed, network.support_min, np.nan)
        is_seen = samples.counts(network.arc_count) > 0
        self._means = np.where(is_seen, samples.means(network.arc_count), fixed)
        self._archive = Archive(
            self.selected, network.as_stated(), window, Legs(later, is_cleaned=False)
        )

    def trips(self, walk: Walk, query: Query) -> History:
        """Nothing if some leg's cost is not known, and the route was not driven whole."""
        if self._archive.journey(walk, query.via).is_complete:
            return self._archive.history(walk, query.via).typical
        return self._archive.lanes.whole_trips(walk)

    def average(self, walk: Walk, query: Query) -> float:
        """Without standing time. NaN if it is not known."""
        by_legs = float(self._means[walk.arcs].sum())
        is_long = (
            self._archive.window is not None and self._archive.journey(walk, query.via).is_long
        )
        if not is_long and not np.isnan(by_legs):
            return by_legs
        trips = self.trips(walk, query)
        return float((trips.cost - trips.dwell).mean()) if len(trips) else np.nan

    def least_average(self, query: Query) -> float:
        """Of the route that the window's later averages point to."""
        graph = Graph.of(self.selected.network, query)
        known = graph.only(~np.isnan(self._means[graph.arc]))
        walk = known.shortest(np.nan_to_num(self._means), query)
        return self.average(walk, query) if walk else np.inf
