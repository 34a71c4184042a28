"""The history of any route, for one selection of rows, from the source that suits it."""

from collections.abc import Sequence
from functools import partial

from drspp_gui.histories.driven_streets import DrivenStreets
from drspp_gui.histories.history import History
from drspp_gui.histories.lanes import LoggedLanes
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.replayed_legs import ReplayedLegs
from drspp_gui.histories.source import Journey, Source
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.recent import Recent
from drspp_gui.model.window import Window

_MOST_KEPT = 400


class Archive:
    def __init__(
        self,
        selected: Problem,
        network: Network,
        window: Window | None = None,
        all_hours: Legs | None = None,
        legs: Legs | None = None,
    ) -> None:
        """`selected` holds the window's rows, and `network` has its blank ranges filled in.

        `all_hours` holds the rows of the whole log, for legs that are reached much later. `legs`
        are those of `selected`, if they are at hand.
        """
        self.window = window if window and window.can_shift and all_hours else None
        self.lanes = LoggedLanes(selected, legs)
        kind = DrivenStreets if network.streets else ReplayedLegs
        self._routes: Source = kind(self.lanes, network, self.window, all_hours)
        self._journeys: Recent[tuple[object, ...], Journey] = Recent(_MOST_KEPT)

    def history(self, walk: Walk, via: Sequence[int] = ()) -> History:
        return self.journey(walk, via).history

    def journey(self, walk: Walk, via: Sequence[int] = ()) -> Journey:
        source = self.lanes if len(walk.arcs) == 1 else self._routes
        return self._journeys.recall((*walk.key, *via), partial(source.journey, walk, via))
