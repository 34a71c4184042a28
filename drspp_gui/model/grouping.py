"""The further columns of the logs, by which lanes can be split. They are read only on request."""

from dataclasses import dataclass, field


@dataclass(eq=False)
class Grouping:
    columns: tuple[str, ...] = ()  # that were asked for
    groups: dict[tuple[str, ...], int] = field(default_factory=dict)  # each one's cells and number
    found: set[str] = field(default_factory=set)  # of the columns
    offered: list[str] = field(default_factory=list)  # the headers that have no other use

    def number_of(self, cells: tuple[str, ...]) -> int:
        return self.groups.setdefault(cells, len(self.groups))
