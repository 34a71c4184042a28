"""The few figures and words that a reader has to see first."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from drspp_gui.content import sentences
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import amount, at_most, confidence_text, counted
from drspp_gui.model.result import Result


@dataclass(frozen=True)
class Outlook:
    """What single trips on a route cost: usually, and at most for nine in ten."""

    usual: float | None
    allowance: float
    is_cautious: bool  # a bound for every distribution, rather than an estimate from history
    record: str = ""  # how such promises have fared, in a sentence
    leave_by: str = ""
    findings: tuple[Finding, ...] = ()


class Figure(NamedTuple):
    title: str
    value: str
    help: str


def main_figures(result: Result, outlook: Outlook | None) -> list[Figure]:
    """The usual cost, the guarantee and the allowance, as far as there are any."""
    if result.worst_case is None or sentences.goes_nowhere(result):
        return []
    unit = result.unit
    who = sentences.worst_share(result.cvar).capitalize() if result.cvar else ""
    title = f"{who} average at most" if who else "Averages at most"
    if sentences.is_by_speed_limits(result):
        title = "By speed limits"
    term = "worst-case CVaR" if who else "worst-case expected cost"
    figures = [
        Figure(
            title, at_most(result.worst_case, unit), f"The {term}. {sentences.guarantee(result)}"
        )
    ]
    if outlook and outlook.usual is not None:
        help = "The median of its past trips, or else the sum of its legs' observed averages."
        figures.insert(0, Figure("Usually", amount(outlook.usual, unit), help))
    if outlook:
        help = "On this route, 9 single trips in 10 should stay within this."
        allowance = at_most(outlook.allowance, unit)
        if outlook.leave_by:
            figures.append(
                Figure(
                    "Leave by, for 9 trips in 10", outlook.leave_by, f"Allow {allowance}. {help}"
                )
            )
        else:
            figures.append(Figure("Allow, for 9 trips in 10", allowance, help))
    return figures


def grounds(result: Result, outlook: Outlook | None) -> str:
    """What those figures rest on, without saying any of them again."""
    if result.worst_case is None or sentences.goes_nowhere(result):
        return sentences.guarantee(result)
    if sentences.is_by_speed_limits(result):
        return f"{sentences.why_estimated(result)} {sentences.stop_by_stop(result)}".strip()
    basis = "Rests on the stated ranges alone."
    if result.basis == "estimated":
        basis = sentences.why_estimated(result)
    elif result.confidence:
        basis = f"The average holds with {confidence_text(result.confidence)} confidence."
    single = "A single trip can cost more than the average"
    if outlook and outlook.is_cautious:
        single += "; the allowance is cautious, as it covers all legs going badly at once"
    elif outlook:
        single += "; the allowance is estimated from past trips"
    lines = (
        sentences.caveat(result) if result.status != "optimal" else "",
        sentences.what_stands_behind(result),
        basis,
        outlook.record if outlook and outlook.record else f"{single}.",
        sentences.stop_by_stop(result),
    )
    return " ".join(filter(None, lines))


def recommendation(result: Result) -> str:
    if not result.legs:
        return sentences.headline(result)
    return f"Take {sentences.route_line(result, 14)}."


def main_caveat(result: Result, findings: Iterable[Finding]) -> str:
    """A warning about the whole answer, or else the assumption that every figure needs."""
    warnings = [f for f in dict.fromkeys([*result.findings, *findings]) if f.severity == "warning"]
    general = [finding.message for finding in warnings if not finding.file][:1]
    message = (
        "".join(general) or "These figures hold only while costs keep behaving as your data say."
    )
    others = len(warnings) - len(general)
    return message + (
        f" The report lists {counted(others, 'warning')} about the input." if others else ""
    )
