"""What is asked about one trip."""

from dataclasses import dataclass, field
from typing import Self

from drspp_gui.histories.selection import Selection
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.problem import Itinerary, Query


@dataclass(frozen=True)
class Job:
    places: Itinerary
    selection: Selection = field(default_factory=Selection)
    level: float | None = USUAL_LEVEL  # None if only the deadline counts
    deadline: float | None = None  # a cost to stay within
    arrive_by: int | None = None  # a time of day, in minutes after midnight

    @classmethod
    def of(cls, query: Query, level: float | None = None, deadline: float | None = None) -> Self:
        needs_a_level = deadline is None or query.arrive_by is not None
        level = level or (USUAL_LEVEL if needs_a_level else None)
        return cls(query.places, Selection.of(query), level, deadline, query.arrive_by)
