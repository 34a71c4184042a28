"""The tables of what went in: bounds, findings, settings and files."""

import datetime
from collections.abc import Iterable
from dataclasses import asdict

import numpy as np

from drspp_gui.ambiguity import wording
from drspp_gui.ambiguity.ambiguity_set import ambiguity_set
from drspp_gui.ambiguity.estimates import Kind
from drspp_gui.model.finding import Finding, gravest_first
from drspp_gui.model.names import figure
from drspp_gui.model.problem import Problem
from drspp_gui.report.content import Column, Report, Table, Value, text
from drspp_gui.version import __version__


def interval_bounds_table(problem: Problem) -> Table:
    estimates, intervals = ambiguity_set(problem).estimates, problem.intervals
    masses = estimates.masses
    columns = [text("Arc"), Column("Low"), Column("High"), text("High included")]
    columns += [Column("Count", "whole"), Column("n", "whole")]
    columns += [Column("Probability from", "percent"), Column("Probability to", "percent")]
    numbers = [masses.low, masses.high, intervals.count, intervals.n, masses.p_min, masses.p_max]
    rows = [
        (
            problem.network.arc_label(int(masses.arc[row])),
            *values[:2],
            "no" if masses.open[row] else "yes",
            *values[2:],
            str(intervals.origins.place(row)),
        )
        for row, values in enumerate(np.column_stack(numbers).tolist())
    ]
    return Table("Interval bounds", [*columns, text("Source")], rows)


def mean_bounds_table(problem: Problem) -> Table:
    estimates = ambiguity_set(problem).estimates
    means = estimates.means
    columns = [text("Arc or path"), text("Evidence"), Column("Observed mean"), Column("n", "whole")]
    columns += [Column("Effective n", "whole"), Column("Mean from"), Column("Mean to")]
    numbers = np.column_stack([means.mean, means.n, means.effective_n, means.low, means.high])
    rows = [
        (
            wording.mean_subject(problem, estimates, row),
            wording.mean_basis(estimates, row),
            *values,
            str(means.place(row)),
        )
        for row, values in enumerate(numbers.tolist())
    ]
    return Table("Mean bounds", [*columns, text("Source")], rows)


def evidence_table(problem: Problem, arc: int) -> Table:
    """Every row of the input that says something about one arc."""
    network, estimates = problem.network, ambiguity_set(problem).estimates
    support = f"{figure(network.support_min[arc])} to {figure(network.support_max[arc])}"
    inferred = network.min_inferred[arc] or network.max_inferred[arc]
    claim = f"Always costs {support}{', judging by its extreme samples' if inferred else ''}"
    found = [(claim, network.origins.place(arc, "max"))]
    label = f"{network.arc_label(arc)} "
    for row in np.flatnonzero(estimates.masses.arc == arc).tolist():
        claim = wording.mass_claim(problem, estimates, row).removeprefix(label)
        found.append((claim[0].upper() + claim[1:], problem.intervals.origins.place(row)))
    for row in estimates.weights[:, [arc]].nonzero()[0].tolist():
        claim = wording.mean_claim(problem, estimates, row)
        if estimates.means.kind[row] < Kind.PATH_SAMPLES:
            claim = "A" + claim.removeprefix(label)[1:]
        found.append((claim, estimates.means.place(row)))
    several = len(problem.inputs) > 1
    rows = [(str(place) if several else place.address, claim) for claim, place in found]
    return Table("Evidence", [text("Cell"), text("Evidence")], rows)


def all_findings(report: Report) -> tuple[Finding, ...]:
    of_input = report.problem.findings if report.problem else ()
    return gravest_first([*of_input, *(f for result in report.results for f in result.findings)])


def findings_table(findings: Iterable[Finding]) -> Table:
    columns = [text(title) for title in ("Severity", "File", "Sheet", "Cell", "Message")]
    rows = [(f.severity, f.file, f.sheet, f.cell, f.message) for f in findings]
    return Table("Findings", columns, rows)


def all_assumptions(report: Report) -> list[str]:
    if report.results or report.problem is None:
        return list(dict.fromkeys(line for r in report.results for line in r.assumptions))
    return ambiguity_set(report.problem).assumptions


def provenance(report: Report) -> list[tuple[str, Value]]:
    made = datetime.datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    rows: list[tuple[str, Value]] = [("Made by", f"DRSPP {__version__}"), ("Made on", made)]
    if problem := report.problem:
        rows += [(f"SHA-256 of {file.name}", file.sha256) for file in problem.inputs]
        rows += [(name, value) for name, value in asdict(problem.settings).items() if value != ""]
    return rows


def about_table(report: Report) -> Table:
    rows = [*provenance(report), *(("Assumption", line) for line in all_assumptions(report))]
    return Table("About", [text("Item"), text("Value")], rows)
