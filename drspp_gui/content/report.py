"""Everything that one export holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.parts import Section
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result


@dataclass(frozen=True)
class Report:
    problem: Problem | None
    ambiguity: AmbiguitySet | None = None
    results: Sequence[Result] = ()
    sections: Sequence[Section] = ()

    @property
    def title(self) -> str:
        names = [file.name for file in self.problem.inputs] if self.problem else []
        kind = "Route report" if self.results or not self.sections else self.sections[0].title
        return f"{kind}: {', '.join(names)}" if names else kind
