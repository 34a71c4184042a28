"""Everything that one export holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.headline import Outlook
from drspp_gui.content.parts import Section
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result
from drspp_gui.model.window import Window


@dataclass(frozen=True)
class Report:
    problem: Problem | None
    sets: Mapping[Window | None, AmbiguitySet] = field(default_factory=dict)
    results: Sequence[Result] = ()
    sections: Sequence[Section] = ()
    outlook: Callable[[Result], Outlook | None] = lambda result: None  # worked out only if shown
    bounds_of: Callable[[Result], AmbiguitySet] | None = None

    @property
    def title(self) -> str:
        names = [file.name for file in self.problem.inputs] if self.problem else []
        kind = "Route report" if self.results or not self.sections else self.sections[0].title
        return f"{kind}: {', '.join(names)}" if names else kind
