"""Backup: what is plan B, if any part of the best route may fail?"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.content.parts import Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.route_tables import guarantee_column, leg_names, totals_columns
from drspp_gui.content.sentences import (
    guarantee,
    higher_by,
    listed,
    promise,
    route_line,
)
from drspp_gui.content.sums import excess
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import counted
from drspp_gui.model.result import Leg, Result, arcs_of
from drspp_gui.questions.question import Ask, Case, Question
from drspp_gui.questions.ways import Start, Way, drawn, has_roads, unfinished, way_json
from drspp_gui.solvers.what_ifs import backup


@dataclass(frozen=True, kw_only=True)
class Backup(Way, Tabular):
    """The best route that shares no arc with the result, or else the fewest."""

    shared: list[Leg] = field(default_factory=list, repr=False)  # the result's legs that it needs
    result: Result = field(repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return [self]


def answer(case: Case, ask: Ask) -> Backup:
    start = Start.of(case)
    result = start.result
    found = start.best
    if found.walk and result.legs:
        found = backup(start.finder, start.query, found.walk.arcs, start.control)
    way = start.way(found)
    own_arcs = set(arcs_of(drawn(way)))
    legs = dict(zip(arcs_of(result), result.legs, strict=True))
    return Backup(
        shared=[leg for arc, leg in legs.items() if arc in own_arcs],
        result=result,
        findings=unfinished("a backup", [found.status]),
        **vars(way),
    )


def section(found: Backup) -> Section:
    result = found.result
    stopped = [finding.message for finding in found.findings]
    if not result.legs or result.worst_case is None:
        return Section("Backup", [guarantee(result)])
    if found.worst_case is None:
        return Section("Backup", ["No backup has been found.", *stopped])
    if len(found.shared) == len(set(arcs_of(result))):
        within = " that keeps the limits" if result.limits else ""
        lead = [f"There is no backup: every route{within} needs all of this one's legs.", *stopped]
        return Section("Backup", lead, routes=[("Best route", result)])
    worst_case = max(found.worst_case, result.worst_case)
    extra = excess(worst_case, result.worst_case, result.unit, result.basis)
    figure = f"{promise(result.basis, found.basis)} is {higher_by(worst_case, result)}"
    lead = [f"The backup shares no arc with the best route, and its {figure}."]
    if found.shared:
        needed = listed(leg_names(result, found.shared))
        lead = [
            f"No route keeps off all of the best one. The backup's {figure}.",
            f"It shares {counted(len(found.shared), 'leg')}, as few as any can: {needed}.",
        ]
    columns: dict[Column, Iterable[Value]] = {
        text("Plan"): ["Best route", "Backup"],
        guarantee_column(result): [result.worst_case, found.worst_case],
        Column("Extra"): [None, extra],
    }
    table = Table.of("Backup", columns).spoken(result.unit, result.basis)
    table = table.beside(totals_columns([result.totals, found.totals]))
    table = table.beside({text("Route"): [route_line(result), route_line(drawn(found))]})
    routes = [("Best route", result), ("Backup", drawn(found))]
    return Section("Backup", [*lead, *stopped], [table], routes)


def as_json(found: Backup) -> Json:
    shared = [pick(leg, "source target arc") for leg in found.shared]
    return {"backup": way_json(found) | {"shared": shared}}


QUESTION = Question(
    "--backup",
    "Backup",
    Ask,
    Backup,
    answer,
    section,
    as_json,
    "the best route that shares no arc with the first",
    is_of_the_average=True,
    applies_to=has_roads,
    is_complete=lambda found: not found.findings,
)
