"""Findings in the order of their effect on one answer, and gathered by their kind."""

from collections.abc import Collection, Iterable, Sequence

from drspp_gui.content.flags import without_flags
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, Place

_MOST_CELLS = 2
_OF_THE_READING = {
    Code.JOBS_OR_HISTORY,
    Code.JOBS_READ,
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


def is_about_the_reading(finding: Finding) -> bool:
    """If such a guess is wrong, every figure is."""
    return finding.severity == "warning" and finding.code in _OF_THE_READING


def by_kind(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Those that can share a line. Each guess about a file keeps its own."""
    kinds: dict[object, list[Finding]] = {}
    for finding in findings:
        stands_alone = finding.code in _OF_THE_READING or not finding.code
        kind = finding if stands_alone else (finding.severity, finding.code)
        kinds.setdefault(kind, []).append(finding)
    return list(kinds.values())


def places_of(alike: Sequence[Finding], with_file: bool) -> str:
    """The first few, such as Arcs!C5, C7, D9, …"""
    first, *others = alike
    start = str(
        Place(first.file if with_file or not first.sheet else None, first.sheet, first.cell)
    )
    on_its_sheet = (f.cell for f in others if (f.file, f.sheet) == (first.file, first.sheet))
    cells = [cell for cell in dict.fromkeys(on_its_sheet) if cell and cell != first.cell]
    listed = cells[:_MOST_CELLS]
    return ", ".join(
        filter(None, [start, *listed, "…" * bool(start and len(listed) < len(others))])
    )


def message_of(alike: Sequence[Finding]) -> str:
    return without_flags(alike[0].message) + " There are more like this." * (len(alike) > 1)
