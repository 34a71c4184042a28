"""The one recommendation. The card, the terminal and both reports' first pages all tell this."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from drspp_gui.content import sentences
from drspp_gui.content.parts import Section
from drspp_gui.content.proof import proof
from drspp_gui.content.ranking import by_effect
from drspp_gui.model.finding import Finding
from drspp_gui.model.goal import Goal
from drspp_gui.model.names import confidence_text, counted
from drspp_gui.model.result import Basis, Result, is_for_being_on_time


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """What single trips cost on the recommended route."""

    basis: Basis
    section: Section  # that tells all of it
    usual: float | None = None
    allowance: float | None = None
    explanation: str = ""  # of the allowance, in sentences
    proof: str = ""  # that no route needs less, or that this is not proven
    assumptions: tuple[str, ...] = ()  # besides those of the average
    slowest_hours: str = ""  # what they need, in a sentence
    trips: str = ""  # that it rests on, counted in words
    record: str = ""  # how such promises have fared, in a sentence
    chance: str = ""  # of meeting the deadline, in a sentence
    leave_by: str = ""
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Advice:
    result: Result
    goal: Goal = field(default_factory=Goal)
    outlook: Outlook | None = None
    other_route: str = ""  # in a sentence, if one is materially better at the other aim
    against_the_base: str = ""  # what closing or supposing something did

    @property
    def has_a_route(self) -> bool:
        return self.result.worst_case is not None and not sentences.goes_nowhere(self.result)

    @property
    def allowance(self) -> float | None:
        return self.outlook.allowance if self.outlook else None

    @property
    def findings(self) -> list[Finding]:
        return [*self.result.findings, *(self.outlook.findings if self.outlook else ())]

    @property
    def figure(self) -> str:
        """What the route was chosen by."""
        if is_for_being_on_time(self.result) and self.allowance is not None:
            return _allowance(self)
        return sentences.top_figure(self.result, self.result.unit)


class Figure(NamedTuple):
    title: str
    value: str
    help: str


def _allowance(advice: Advice) -> str:
    assert advice.outlook and advice.allowance is not None
    return sentences.cost_text(advice.allowance, advice.result.unit, advice.outlook.basis, 1)


def _share(advice: Advice) -> str:
    return sentences.share_of_trips(advice.goal.level or 0)


def _average(result: Result) -> Figure:
    who = sentences.worst_share(result.cvar).capitalize() if result.cvar else ""
    title = f"{who} average at most" if who else "Averages at most"
    if sentences.is_by_speed_limits(result):
        title = "By speed limits"
    term = "worst-case CVaR" if who else "worst-case expected cost"
    help = f"The {term}. {sentences.guarantee(result)}"
    return Figure(title, sentences.top_figure(result, result.unit), help)


def main_figures(advice: Advice) -> list[Figure]:
    """At most three. The first is the one that the route was chosen by."""
    if not advice.has_a_route:
        return []
    result = advice.result
    outlook = advice.outlook
    usual = []
    promised = []
    if outlook and outlook.usual is not None:
        help = "The median of its past trips, or else the sum of its legs' observed averages."
        usual = [
            Figure("Usually", sentences.cost_text(outlook.usual, result.unit, result.basis), help)
        ]
    if outlook and outlook.allowance is not None:
        help = f"On this route, {_share(advice)} should stay within the allowance."
        promised = [Figure(f"Allow, for {_share(advice)}", _allowance(advice), help)]
        if outlook.leave_by:
            leaving = Figure(f"Leave by, for {_share(advice)}", outlook.leave_by, help)
            promised = [leaving, promised[0]._replace(title="Allow")]
    if is_for_being_on_time(result):
        return [*promised, *usual] if usual else [*promised, _average(result)]
    return [_average(result), *usual, *promised][:3]


def _why_so_much(advice: Advice) -> str:
    return advice.outlook.explanation if advice.outlook else ""


def proof_line(advice: Advice) -> str:
    """For the figure that the route was chosen by."""
    if advice.outlook and is_for_being_on_time(advice.result):
        return advice.outlook.proof
    return proof(advice.result)


def _basis(advice: Advice) -> str:
    result = advice.result
    if result.basis == "estimated":
        return sentences.why_estimated(result)
    if result.confidence:
        is_bounded = advice.outlook and advice.outlook.basis == "statistical"
        subject = "Each bound" if is_bounded else "The average"
        return f"{subject} holds with {confidence_text(result.confidence)} confidence."
    return "Rests on the stated ranges alone."


def _is_about_the_average(advice: Advice) -> bool:
    return not is_for_being_on_time(advice.result) and not sentences.is_by_speed_limits(
        advice.result
    )


def grounds(advice: Advice) -> str:
    """What the figures rest on, without saying any of them again."""
    result = advice.result
    outlook = advice.outlook
    if not advice.has_a_route:
        return sentences.guarantee(result)
    lines = (
        sentences.caveat(result) if result.status != "optimal" else "",
        sentences.added_up(result),
        outlook.chance if outlook else "",
        _why_so_much(advice) if is_for_being_on_time(result) else "",
        outlook.slowest_hours if outlook else "",
        "" if outlook and outlook.trips else sentences.what_stands_behind(result),
        _basis(advice),
        "A single trip can cost more than the average." if _is_about_the_average(advice) else "",
        "" if is_for_being_on_time(result) else _why_so_much(advice),
        outlook.record if outlook else "",
        sentences.stop_by_stop(result) if _is_about_the_average(advice) else "",
    )
    return " ".join(filter(None, lines))


def promise_line(advice: Advice) -> str:
    """The figures in a sentence or two."""
    if not advice.has_a_route:
        return sentences.guarantee(advice.result)
    outlook = advice.outlook
    parts = [] if is_for_being_on_time(advice.result) else [sentences.guarantee(advice.result)]
    if outlook and outlook.allowance is not None:
        leaving = f"Leave by {outlook.leave_by}. " if outlook.leave_by else ""
        parts.append(f"{leaving}Allow {_allowance(advice)} for {_share(advice)}.")
    parts += [f"Usually {each.value}." for each in main_figures(advice) if each.title == "Usually"]
    return " ".join(filter(None, [*parts, outlook.chance if outlook else ""]))


def in_four_lines(advice: Advice, said: set[str]) -> list[str]:
    """For the terminal, under a title. A caveat that has been `said` is not said again."""
    result = advice.result
    outlook = advice.outlook
    caveats = [sentences.why_estimated(result)]
    if is_for_being_on_time(result) and result.basis == "statistical":
        caveats = [_basis(advice)]
    if not is_for_being_on_time(result) and advice.allowance is None:
        caveats.insert(0, sentences.caveat(result))
    caveats = [each for each in caveats if each not in said or result.status != "optimal"]
    said.update(caveats)
    lines = (
        [sentences.headline(result), sentences.avoiding(result.avoid)],
        [
            promise_line(advice),
            sentences.added_up(result),
            outlook.slowest_hours if outlook else "",
            sentences.stop_by_stop(result) if _is_about_the_average(advice) else "",
        ],
        [_why_so_much(advice) or sentences.what_stands_behind(result), advice.other_route],
        [
            "" if result.valid_until else proof_line(advice),
            *caveats,
            outlook.record if outlook else "",
        ],
    )
    return [" ".join(filter(None, parts)) for parts in lines if any(parts)]


def change(before: Advice, after: Advice) -> str:
    return sentences.change(before.result, after.result, before.figure, after.figure)


def recommendation(result: Result) -> str:
    if not result.legs:
        return sentences.headline(result)
    return f"Take {sentences.route_line(result, 14)}."


def main_caveat(advice: Advice, findings: Iterable[Finding]) -> str:
    """The gravest warning about this answer, or else the assumption that every figure needs."""
    warnings = [f for f in by_effect(findings, advice.findings) if f.severity == "warning"]
    own = [finding.message for finding in warnings if finding in advice.findings][:1]
    message = "".join(own) or "These figures hold only while costs keep behaving as your data say."
    others = len(warnings) - len(own)
    return message + (
        f" The report lists {counted(others, 'more warning' if own else 'warning')}."
        if others
        else ""
    )
