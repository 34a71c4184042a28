"""The answer to "What if?"."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.result import Result
from drspp_gui.questions.ways import Way


@dataclass(frozen=True, kw_only=True)
class Choice(Way):
    """A route in every scenario. Its figures are None where it is closed, or breaks a limit."""

    name: str  # of the scenario that it is best in
    under: dict[str, float | None] = field(default_factory=dict)  # its worst case, by scenario
    loss: dict[str, float | None] = field(default_factory=dict)  # against each one's own best


@dataclass(frozen=True, kw_only=True)
class Scenarios(Tabular):
    scenarios: list[Choice]  # the base first
    safest: Choice  # whose greatest worst case is least; without nodes if none is open in all
    base: Result = field(repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return [*self.scenarios, self.safest]
