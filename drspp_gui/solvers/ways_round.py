"""For each leg of a route, the best route without it."""

from drspp_gui.model.control import Control
from drspp_gui.model.problem import Itinerary
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.what_ifs import Found, find


def ways_round(
    finder: Finder, itinerary: Itinerary, best: Found, control: Control
) -> dict[int, Found]:
    assert best.walk is not None
    distinct = list(dict.fromkeys(best.walk.arcs.tolist()))
    found = {}
    for number, arc in enumerate(distinct, 1):
        control.progress(f"Closing leg {number} of {len(distinct)}")
        found[arc] = find(finder, itinerary.without_arcs([arc]), control)
    return found
