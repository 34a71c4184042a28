"""The edges of one network that each itinerary may use."""

from dataclasses import dataclass, replace
from functools import cached_property

from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Itinerary


@dataclass(frozen=True, eq=False)
class Graphs:
    network: Network

    @cached_property
    def _whole(self) -> Graph:
        return Graph.of(self.network)

    def of(self, itinerary: Itinerary) -> Graph:
        is_narrowed = itinerary.via or itinerary.avoided_nodes or itinerary.avoided_arcs
        if is_narrowed or self.network.zones or self._depends_on(itinerary.target):
            return Graph.of(self.network, itinerary)
        return self._whole

    def origin_of(self, itinerary: Itinerary) -> Itinerary:
        """The same for all itineraries that one tree of shortest paths serves."""
        needs_target = itinerary.via or self._depends_on(itinerary.target)
        return itinerary.places if needs_target else replace(itinerary.places, target=-1)

    def _depends_on(self, target: int) -> bool:
        return self.network.journeys is not None or self._whole.has_copies(target)
