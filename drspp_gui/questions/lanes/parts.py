"""Work on a log's lanes group by group."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from drspp_gui.histories.groups import TIME_SPLITS
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.question import Case, Parameter

BY = Parameter(
    "--by", "WHAT", "", f"split each lane by {', '.join(TIME_SPLITS)} or a column of the log"
)
_Part = TypeVar("_Part")


def planner_of_lanes(case: Case) -> Planner:
    planner = case.any_planner.for_the_average()
    if not planner.whole.sample_count:
        raise refusal(Code.NEEDS_MORE_DATA, "Lanes need a log, or samples of single trips.")
    return planner


def by_group(planner: Planner, by: Sequence[str], work: Callable[[Planner], _Part]) -> list[_Part]:
    """In the groups' natural order. With nothing to split by, all rows are one."""
    if not by:
        return [work(planner)]
    groups = planner.workings.groups(planner.selection, by, planner.control)
    parts = []
    for selection in groups.selections:
        parts.append(work(planner.of(selection)))
        planner.control.step(f"Worked out {len(parts):,} of {len(groups.selections):,} groups")
    return parts
