"""Weak links: which leg can we least afford to lose, and what is the way round?"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, in_unit, text
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.route_tables import guarantee_column, leg_label, leg_names
from drspp_gui.content.sentences import (
    guarantee,
    higher_by,
    listed,
    promise,
    route_beside,
)
from drspp_gui.content.sums import excess
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.result import Result, Route, arcs_of, is_on_a_map
from drspp_gui.model.streets import length_text
from drspp_gui.questions.question import Ask, Case, Question
from drspp_gui.questions.ways import Start, Way, drawn, has_roads, unfinished, way_json
from drspp_gui.solvers.ways_round import ways_round

_FEW_LEGS = 12
_RISE = (
    "What closing it would cost. It is also how much dearer it may get before the route changes."
)


@dataclass(frozen=True, kw_only=True)
class WeakLink(Way):
    """One leg, and the best route without it."""

    source: str
    target: str
    arc: str  # its name, or blank
    rise: float | None  # of the worst case; None without a way round


@dataclass(frozen=True, kw_only=True)
class WeakLinks(Tabular):
    links: list[WeakLink]  # one for each leg, in order
    result: Result = field(repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return self.links


def answer(case: Case, ask: Ask) -> WeakLinks:
    start = Start.of(case)
    result = start.result
    best = start.best
    found = ways_round(start.finder, start.query, best, start.control) if result.legs else {}
    ways = {each: start.way(each) for each in set(found.values())}
    links = [
        WeakLink(
            source=leg.source,
            target=leg.target,
            arc=leg.arc,
            rise=max(found[arc].worst_case - best.worst_case, 0) if found[arc].walk else None,
            **vars(ways[found[arc]]),
        )
        for leg, arc in zip(result.legs, arcs_of(result), strict=True)
    ]
    findings = unfinished("ways round", (link.status for link in links))
    return WeakLinks(links=links, result=result, findings=findings)


@dataclass(frozen=True)
class Stretch:
    """A row of the table: a leg, or on a long route a run of legs with the same way round."""

    label: str
    link: WeakLink
    middle_arc: int  # closing any one of its legs has the same effect


def stretches(found: WeakLinks) -> list[Stretch]:
    """The weakest first."""
    result = found.result
    is_long = len(found.links) > _FEW_LEGS
    rows = []
    for _, run in itertools.groupby(
        enumerate(found.links), lambda each: (each[1].nodes, each[1].status) if is_long else each[0]
    ):
        steps = [step for step, _ in run]
        middle_arc = arcs_of(result)[steps[len(steps) // 2]]
        rows.append(Stretch(_label(result, steps), found.links[steps[0]], middle_arc))
    return sorted(rows, key=lambda row: -_weakness(row.link))


def _label(result: Result, steps: list[int]) -> str:
    legs = [result.legs[step] for step in steps]
    if 1 < len(legs) == len(result.legs):
        return "any leg of the route"
    if is_on_a_map(result) and result.metres:
        before = sum(leg.metres or 0 for leg in result.legs[: steps[0]])
        start = f"after {length_text(before)}" if before else "at the start"
        streets = leg_names(result, legs)
        return f"{' to '.join(dict.fromkeys([streets[0], streets[-1]]))} ({start})"
    if len(legs) == 1:
        return leg_label(legs[0])
    between = legs[0].target if len(legs) == 2 else f"{legs[0].target} → …"
    return f"{legs[0].source} → {between} → {legs[-1].target}"


def _weakness(link: WeakLink) -> float:
    if link.rise is not None:
        return link.rise
    return math.inf if link.status == "unreachable" else -1


def _way_round(link: WeakLink, result: Result) -> str:
    if link.nodes and is_on_a_map(result):
        usual = set(arcs_of(result))
        legs = zip(arcs_of(drawn(link)), drawn(link).legs, strict=True)
        streets = leg_names(result, (leg for arc, leg in legs if arc not in usual))
        return f"By {' → '.join(streets)}" if streets else route_beside(drawn(link), result)
    if link.nodes:
        return route_beside(drawn(link), result)
    if link.status != "unreachable":
        return "Not worked out"
    return "None within the limits" if result.limits else "None"


def _rise(link: WeakLink, result: Result) -> float | None:
    if link.rise is None:
        return None
    base = result.worst_case or 0
    return excess(base + link.rise, base, result.unit, result.basis)


def _lead(rows: list[Stretch], result: Result) -> list[str]:
    cut_off = [row for row in rows if row.link.status == "unreachable"]
    others = [row for row in rows if row.link.rise is not None]
    lead = []
    if cut_off:
        within = " within the limits" if result.limits else ""
        lead.append(f"There is no way round {listed(row.label for row in cut_off)}{within}.")
    if others:
        rise = others[0].link.rise or 0
        weakest = [row.label for row in others if math.isclose(row.link.rise or 0, rise)]
        subject = "Of the others, the weakest" if cut_off else "The weakest"
        links, one = ("link is", "it") if len(weakest) == 1 else ("links are", "one of them")
        figure = f"{promise(result.basis)} is {higher_by(others[0].link.worst_case or 0, result)}"
        lead.append(f"{subject} {links} {listed(weakest)}. Without {one}, the {figure}.")
        lead.append("A leg's rise is also how much dearer it may get before the route changes.")
    return lead


def section(found: WeakLinks) -> Section:
    result = found.result
    if not found.links:
        return Section("Weak links", [guarantee(result)])
    rows = stretches(found)
    rise = Column(in_unit("Rise", result.unit), help=_RISE)
    columns: dict[Column, Iterable[Value]] = {
        text("If this is closed"): (row.label for row in rows),
        rise: (_rise(row.link, result) for row in rows),
        guarantee_column(result): (row.link.worst_case for row in rows),
        text("Way round"): (_way_round(row.link, result) for row in rows),
    }
    has_bars = len(rows) > 1 and any(row.link.rise for row in rows)
    chart = Chart("bars", in_unit("What closing it would cost", result.unit), 0, (1,))
    table = Table.of("Weak links", columns, chart if has_bars else None)
    routes: dict[tuple[int, ...], tuple[str, Route]] = {(): ("Best route", result)}
    for row in (row for row in rows if row.link.nodes):
        way = drawn(row.link)
        routes.setdefault(tuple(arcs_of(way)), (f"Without {row.label}", way))
    lead = [*_lead(rows, result), *(finding.message for finding in found.findings)]
    return Section(
        "Weak links", lead, [table.spoken(result.unit, result.basis)], [*routes.values()]
    )


def as_json(found: WeakLinks) -> Json:
    links = [pick(link, "source target arc rise") | way_json(link) for link in found.links]
    return {"weak_links": links}


QUESTION = Question(
    "--weak-links",
    "Weak links",
    Ask,
    WeakLinks,
    answer,
    section,
    as_json,
    "what closing each leg would cost, and the way round",
    is_of_the_average=True,
    applies_to=has_roads,
    is_complete=lambda found: not found.findings,
)
