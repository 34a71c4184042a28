"""What the tables of lanes share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from drspp_gui.content.parts import ENDS, Column, Value, text

MOST_PRINTED = 25


@dataclass(frozen=True, kw_only=True)
class LaneName:
    """The journeys between two places, or under one name. With `by`, one group of them."""

    name: str
    source: str | None  # None for a named route
    target: str | None
    group: dict[str, str] = field(default_factory=dict)
    _stops: tuple[int, ...] = field(repr=False, compare=False)  # outside the public API
    _label: str = field(repr=False, compare=False)  # for people, where the name has a map's ids


def stops_of(lane: LaneName) -> tuple[int, ...]:
    """The nodes along it; none for a path that is a sum of terms."""
    return lane._stops  # noqa: SLF001


def label_of(lane: LaneName) -> str:
    return lane._label  # noqa: SLF001


def group_text(lane: LaneName) -> str:
    return ", ".join(cell or "(blank)" for cell in lane.group.values())


def title_of(lane: LaneName) -> str:
    return f"{label_of(lane)}, {group_text(lane)}" if lane.group else label_of(lane)


def naming_columns(lanes: Sequence[LaneName], by: Sequence[str]) -> dict[Column, list[Value]]:
    columns: dict[Column, list[Value]] = {text("Lane"): list(map(label_of, lanes))}
    for what in by:
        title = text(what[:1].upper() + what[1:], f"The lane's group, by {what}.")
        columns[title] = [lane.group[what] or "(blank)" for lane in lanes]
    return columns


def ends_columns(lanes: Sequence[LaneName]) -> dict[Column, list[Value]]:
    """For a workbook's formulas to look up. Named routes have none."""
    if not any(lane.source for lane in lanes):
        return {}
    source, target = ENDS
    return {source: [lane.source for lane in lanes], target: [lane.target for lane in lanes]}


def values_of(rows: Sequence[object], key: str) -> list[Value]:
    return [getattr(row, key) for row in rows]
