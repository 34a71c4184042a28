"""By how much an arc's window moves, because a trip reaches it long after leaving."""

from collections.abc import Mapping, Sequence

from drspp_gui.histories import tuning
from drspp_gui.model.network import Walk
from drspp_gui.model.window import DAY, Shifts, Window


def shift_for(reach: float, slot: float = 0) -> int:
    """A sensor stamps its row at the start of a `slot`, and so before the trips that it covers."""
    if reach <= tuning.SHORT_REACH:
        return 0
    lead = slot / 2 if slot < DAY else 0
    return round((reach - lead) / tuning.SHIFT_STEP) * tuning.SHIFT_STEP


def is_negligible(shift: float, window: Window | None) -> bool:
    """An hour's drive hardly moves a window of five whole days."""
    whole_days = len(window.days) if window and not window.hours else 0
    return shift <= tuning.SHARE_WORTH_SHIFTING * whole_days * DAY


def shifts_along(walk: Walk, shifts: Sequence[int]) -> dict[int, int]:
    """An arc that is driven twice takes the hours of its first time."""
    steps = zip(walk.arcs.tolist(), shifts, strict=True)
    return dict(reversed(list(steps)))


def packed(shifts: Mapping[int, int]) -> Shifts:
    return tuple(sorted((arc, seconds) for arc, seconds in shifts.items() if seconds))
