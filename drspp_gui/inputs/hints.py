"""What is known before the files are opened."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.choices import Role
from drspp_gui.model.memory import Memory
from drspp_gui.model.names import name_key

Use = Literal["jobs", "history"]


@dataclass(frozen=True)
class Hints:
    """What the user has said about the files."""

    roles: Mapping[str, Role] = field(default_factory=dict)  # by a header's key
    remembered: Mapping[str, Mapping[str, Role]] = field(default_factory=dict)  # by `signature`
    names: frozenset[str] = frozenset()  # of places that the files are expected to hold
    encoding: str = ""
    may_fit_the_unit: bool = False  # nothing counts on minutes, as a program or a deadline would
    wants_promises: bool = False  # so that a list of lanes and times is no network
    wants_scenarios: bool = False  # so that even an earlier format's columns for them are read
    uses: Mapping[str, Use] = field(default_factory=dict)  # of tables, by `table_key`
    memory: Memory = field(default_factory=Memory)

    def applied_to(self, grid: Grid) -> Grid:
        grid.roles = {**grid.roles, **self.remembered.get(signature(grid), {}), **self.roles}
        return grid


def signature(grid: Grid) -> str:
    """The same for all tables with the same headers."""
    return "\n".join(name_key(title) for title in grid.titles[:200])


def table_key(file: str | None, sheet: str | None) -> str:
    return f"{file}!{sheet}"
