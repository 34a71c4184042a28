"""Everything that one export holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.advice import Advice
from drspp_gui.content.parts import Section
from drspp_gui.model.finding import Finding
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result, is_for_being_on_time


@dataclass(frozen=True)
class Report:
    problem: Problem | None
    sets: Mapping[str, AmbiguitySet] = field(default_factory=dict)  # by the words for their rows
    results: Sequence[Result] = ()
    sections: Sequence[Section] = ()
    advice: Callable[[Result], Advice] = Advice  # worked out only if it is shown
    is_advised: Callable[[Result], bool] = lambda result: False  # already
    findings: Sequence[Finding] = ()  # of the answers that are about no single route

    def allowances(self, results: Sequence[Result]) -> list[float | None]:
        """Of those that were chosen for being on time. Empty if none was."""
        found = [self.advice(r).allowance if is_for_being_on_time(r) else None for r in results]
        return found if any(each is not None for each in found) else []

    def brief(self, result: Result) -> Advice:
        """Only a log's allowance is quick to work out, and worth a line unasked."""
        is_of_a_log = result.basis == "estimated" and bool(result.days)
        return self.advice(result) if is_of_a_log or self.is_advised(result) else Advice(result)

    @property
    def title(self) -> str:
        names = [file.name for file in self.problem.inputs] if self.problem else []
        kind = "Route report" if self.results or not self.sections else self.sections[0].title
        return f"{kind}: {', '.join(names)}" if names else kind
