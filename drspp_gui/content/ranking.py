"""Findings in the order of their effect on one answer."""

from collections.abc import Collection, Iterable

from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding

# If these guesses are wrong, every figure is.
_OF_THE_READING = {
    Code.COLUMN_GUESSED,
    Code.COLUMNS_REMEMBERED,
    Code.UNIT_ASSUMED,
    Code.UNIT_DOUBTED,
    Code.DATES_IN_DOUBT,
    Code.PINGS_MATCHED,
    Code.POSITIONS_CONVERTED,
    Code.ROUTE_ASSUMED,
}
# These are about what was left unread.
_OF_NO_EFFECT = {
    Code.COLUMN_IGNORED,
    Code.COLUMNS_PASSED_OVER,
    Code.SHEET_IGNORED,
    Code.FILE_IGNORED,
    Code.CELL_IGNORED,
    Code.ROW_IGNORED,
}


def may_change_the_answer(finding: Finding) -> bool:
    return finding.severity == "error" or (
        finding.severity == "warning" and finding.code not in _OF_NO_EFFECT
    )


def by_effect(
    findings: Iterable[Finding], of_the_answer: Collection[Finding] = ()
) -> list[Finding]:
    """Each once: errors, warnings and then notices, and among those the weightiest first."""
    own = set(of_the_answer)

    def rank(finding: Finding) -> tuple[int, int]:
        severity = ("error", "warning", "info").index(finding.severity)
        if finding.severity == "error":
            return severity, 0
        if finding.code in _OF_THE_READING:
            return severity, 0
        if finding in own:
            return severity, 1 if not finding.cell else 2
        return severity, 4 if finding.code in _OF_NO_EFFECT else 3

    return sorted(dict.fromkeys([*findings, *of_the_answer]), key=rank)
