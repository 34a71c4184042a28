"""Everything that one export holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.advice import Advice
from drspp_gui.content.parts import Section
from drspp_gui.model.finding import Finding
from drspp_gui.model.problem import InputFile, Problem
from drspp_gui.model.result import Result, is_for_being_on_time

_MOST_FILES = 3


@dataclass(frozen=True)
class Report:
    problem: Problem | None
    sets: Mapping[str, AmbiguitySet] = field(default_factory=dict)  # by the words for their rows
    results: Sequence[Result] = ()
    sections: Sequence[Section] = ()
    advice: Callable[[Result], Advice] = Advice  # worked out only if it is shown
    is_advised: Callable[[Result], bool] = lambda result: False  # already
    findings: Sequence[Finding] = ()  # of the answers that are about no single route
    own_title: str = ""  # the user's
    about: str = ""  # the title of the section that it opens with; blank for the first route

    def allowances(self, results: Sequence[Result]) -> list[float | None]:
        """Of those that were chosen for being on time. Empty if none was."""
        found = [self.advice(r).allowance if is_for_being_on_time(r) else None for r in results]
        return found if any(each is not None for each in found) else []

    def brief(self, result: Result) -> Advice:
        """Only a log's allowance is quick to work out, and worth a line unasked."""
        is_of_a_log = result.basis == "estimated" and bool(result.days)
        return self.advice(result) if is_of_a_log or self.is_advised(result) else Advice(result)

    @property
    def inputs(self) -> list[InputFile]:
        further = (section.source for section in self.sections if section.source)
        of_the_problem = self.problem.inputs if self.problem else ()
        return [*of_the_problem, *(InputFile(path, path.name, "") for path in further)]

    @property
    def unit(self) -> str:
        return self.problem.settings.unit if self.problem else ""

    @property
    def opening(self) -> Section | None:
        """What comes before the routes."""
        if self.results and not self.about:
            return None
        own = (section for section in self.sections if self.about in ("", section.title))
        return next(own, None)

    @property
    def title(self) -> str:
        names = list(dict.fromkeys(file.name for file in self.inputs))
        return self.own_title or usual_title(self.opening.title if self.opening else "", names)


def usual_title(section: str, files: Sequence[str]) -> str:
    kind = section or "Route report"
    more = f" and {len(files) - _MOST_FILES:,} more" if len(files) > _MOST_FILES else ""
    return f"{kind}: {', '.join(files[:_MOST_FILES])}{more}" if files else kind
