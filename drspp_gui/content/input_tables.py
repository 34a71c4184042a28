"""The tables of what went in: bounds, findings, settings and files."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from functools import cache

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.accounts import account_parts
from drspp_gui.content.parts import Column, Table, Value, lower, text, upper
from drspp_gui.content.ranking import by_effect, message_of, places_of
from drspp_gui.content.report import Report
from drspp_gui.evidence import wording
from drspp_gui.evidence.bounds.estimates import Kind
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import at_least, at_most, figure
from drspp_gui.model.options import SEARCH_SETTINGS
from drspp_gui.model.result import Result, options_of
from drspp_gui.version import __version__

SEVERITIES = {"error": "Error", "warning": "Warning", "info": "Notice"}


def interval_bounds_table(ambiguity: AmbiguitySet) -> Table:
    intervals = ambiguity.problem.intervals
    masses = ambiguity.estimates.masses
    columns: dict[Column, Iterable[Value]] = {
        text("Arc"): map(cache(ambiguity.problem.network.arc_label), masses.arc.tolist()),
        Column("Low"): masses.low.tolist(),
        Column("High"): masses.high.tolist(),
        text("High included"): np.where(masses.open, "no", "yes").tolist(),
        Column("Count", "whole"): intervals.count.tolist(),
        Column("n", "whole"): intervals.n.tolist(),
        Column("Probability from", "percent", rounds=-1): masses.p_min.tolist(),
        Column("Probability to", "percent", rounds=1): masses.p_max.tolist(),
        text("Source"): intervals.origins.addresses(),
    }
    ends = map(cache(ambiguity.problem.network.ends_of), masses.arc.tolist())
    return Table.of("Interval bounds", columns).with_ends(ends)


def mean_bounds_table(ambiguity: AmbiguitySet) -> Table:
    estimates = ambiguity.estimates
    means = ambiguity.estimates.means
    rows = range(len(means.kind))
    columns: dict[Column, Iterable[Value]] = {
        text("Arc or path"): (wording.mean_subject(estimates, row) for row in rows),
        text("Evidence"): (wording.mean_basis(estimates, row) for row in rows),
        Column("Observed mean"): means.mean.tolist(),
        Column("n", "whole"): means.n.tolist(),
        Column("Effective n", "whole"): means.effective_n.tolist(),
        lower("Lowest average"): means.low.tolist(),
        upper("Highest average"): means.high.tolist(),
        text("Source"): (str(means.place(row)) for row in rows),
    }
    ends = (wording.mean_ends(estimates, row) for row in rows)
    return Table.of("Mean bounds", columns).with_ends(ends)


def evidence_table(ambiguity: AmbiguitySet, arc: int) -> Table:
    """Every row of the input that says something about one arc."""
    problem = ambiguity.problem
    network = ambiguity.problem.network
    estimates = ambiguity.estimates
    least = network.support_min[arc]
    greatest = network.support_max[arc]
    claim = f"Always costs {figure(least)} to {figure(greatest)}"
    if network.is_inferred[arc]:
        basis = "other arcs" if ambiguity.evidence.ranges.by_figure[arc] else "samples"
        claim = (
            f"Is taken to cost {at_least(least)} to {at_most(greatest)}: our inference from {basis}"
        )
    found = [(claim, network.origins.place(arc, "max"))]
    label = f"{network.arc_label(arc)} "
    for row in np.flatnonzero(estimates.masses.arc == arc).tolist():
        claim = wording.mass_claim(estimates, row).removeprefix(label)
        found.append((claim[0].upper() + claim[1:], problem.intervals.origins.place(row)))
    for row in estimates.weights[:, [arc]].nonzero()[0].tolist():
        claim = wording.mean_claim(estimates, row)
        if estimates.means.kind[row] < Kind.PATH_SAMPLES:
            claim = "A" + claim.removeprefix(label)[1:]
        found.append((claim, estimates.means.place(row)))
    several = len(problem.inputs) > 1
    rows = [(str(place) if several else place.address, claim) for claim, place in found]
    return Table("Evidence", [text("Cell"), text("Evidence")], rows)


def all_findings(report: Report) -> tuple[Finding, ...]:
    of_input = report.problem.findings if report.problem else ()
    of_bounds = [finding for ambiguity in report.sets.values() for finding in ambiguity.notices]
    of_answers = [
        finding
        for result in report.results
        for finding in (report.advice(result) if report.is_advised(result) else result).findings
    ]
    if report.results:  # each has the warning about its own route's hours
        of_bounds = [finding for finding in of_bounds if finding.code != Code.HOURS_DIFFER]
    return tuple(by_effect([*of_input, *of_bounds, *report.findings], of_answers))


def findings_table(findings: Iterable[Finding]) -> Table:
    columns = [text(title) for title in ("Severity", "File", "Sheet", "Cell", "Message")]
    rows = [(f.severity, f.file, f.sheet, f.cell, f.message) for f in findings]
    return Table("Findings", columns, rows)


def all_assumptions(report: Report) -> list[str]:
    sources: Iterable[Result | AmbiguitySet] = report.results or report.sets.values()
    lines = [line for source in sources for line in source.assumptions]
    outlooks = (report.advice(each).outlook for each in report.results if report.is_advised(each))
    lines += [line for outlook in outlooks if outlook for line in outlook.assumptions]
    return list(dict.fromkeys(lines))


def provenance(report: Report) -> list[tuple[str, Value]]:
    made = datetime.datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    rows: list[tuple[str, Value]] = [("Made by", f"DRSPP {__version__}"), ("Made on", made)]
    problem = report.problem
    if problem:
        rows += [(f"SHA-256 of {file.name}", file.sha256) for file in problem.inputs]
        rows += [(f"Rows {fate}", count) for fate, count in account_parts(problem.account)]
        settings = asdict(problem.settings)
        for result in report.results[:1]:  # a caller's keywords may have overruled these
            settings |= {name: getattr(options_of(result), name) for name in SEARCH_SETTINGS}
        rows += [(name, value) for name, value in settings.items() if value not in ("", None)]
    return rows


def about_table(report: Report) -> Table:
    rows = [*provenance(report), *(("Assumption", line) for line in all_assumptions(report))]
    return Table("About", [text("Item"), text("Value")], rows)


def notes_table(lines: Iterable[Sequence[Finding]], with_files: bool) -> Table:
    """Each line has findings of one kind."""
    rows = [
        (
            "  follows" if alike[0].cause else SEVERITIES[alike[0].severity],
            places_of(alike, with_files),
            message_of(alike),
        )
        for alike in lines
    ]
    kind = replace(text("Kind"), urgent=(SEVERITIES["error"],))
    return Table("Problems", [kind, text("Where"), text("What to know")], rows)
