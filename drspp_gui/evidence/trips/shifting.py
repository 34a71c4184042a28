"""By how much an arc's window moves, because a trip reaches it long after leaving."""

from collections.abc import Mapping, Sequence

from drspp_gui.evidence import tuning
from drspp_gui.model.network import Walk
from drspp_gui.model.window import Shifts


def shift_for(reach: float) -> int:
    if reach <= tuning.SHORT_REACH:
        return 0
    return round(reach / tuning.SHIFT_STEP) * tuning.SHIFT_STEP


def shifts_along(walk: Walk, reach: Sequence[float]) -> dict[int, int]:
    """An arc that is driven twice takes the hours of its first time."""
    steps = zip(walk.arcs.tolist(), map(shift_for, reach), strict=True)
    return dict(reversed(list(steps)))


def packed(shifts: Mapping[int, int]) -> Shifts:
    return tuple(sorted((arc, seconds) for arc, seconds in shifts.items() if seconds))
