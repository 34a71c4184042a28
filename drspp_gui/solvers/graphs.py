"""The edges of one network that each itinerary may use."""

from dataclasses import dataclass, replace
from functools import cached_property

from drspp_gui.model.graph import Graph
from drspp_gui.model.limits import Caps
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Itinerary


@dataclass(frozen=True, eq=False)
class Graphs:
    network: Network
    further_caps: Caps | None = None  # besides an itinerary's own limits

    @cached_property
    def _whole(self) -> Graph:
        return Graph.of(self.network)

    def of(self, itinerary: Itinerary) -> Graph:
        """Raises InputError if a limited column has gaps."""
        graph = self.without_limits(itinerary)
        caps = self.caps(itinerary)
        return replace(graph, caps=caps) if caps else graph

    def caps(self, itinerary: Itinerary) -> Caps | None:
        limits = itinerary.limits
        if not limits:
            return self.further_caps
        amounts = [self.network.amounts(limit.column) for limit in limits]
        return Caps.of(amounts, [limit.most for limit in limits]).with_those_of(self.further_caps)

    def without_limits(self, itinerary: Itinerary) -> Graph:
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
