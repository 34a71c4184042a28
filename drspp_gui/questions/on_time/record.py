"""How allowances that were set on the earlier samples fared on the later ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.content.parts import Column, Table, text
from drspp_gui.evidence.history import Archive
from drspp_gui.model.arrays import Floats
from drspp_gui.model.names import percent
from drspp_gui.model.problem import Problem, Query
from drspp_gui.questions.on_time.choice import Chooser
from drspp_gui.solvers.router import Router

NONE_JUDGED = (
    "No allowance could be judged. That takes trips observed whole, or legs with timestamps, in "
    "both the earlier and the later part."
)


@dataclass(frozen=True, kw_only=True)
class Punctuality:
    method: str  # allowance, or percentile
    label: str
    level: float
    routes: int
    on_time: float  # the share of later departures, averaged over the routes
    ratio: float  # the median of its figure over the later quantile at that level


def outcomes(
    router: Router, queries: Sequence[Query], later: Problem, level: float
) -> Iterator[Floats]:
    """For each route that can be judged: the share on time and the ratio, of both methods."""
    chooser = Chooser(router)
    archive = Archive(later, router.problem.network)
    for query in queries:
        router.control.step("Backtesting: allowances")
        choice = chooser.best(query, level)
        if not choice:
            continue
        before, after = (
            next((h.observed for h in each.histories(choice.walk) if len(h.observed)), None)
            for each in (chooser.archive, archive)
        )
        if before is not None and after is not None and (due := np.quantile(after, level)) > 0:
            figures = choice.allowance, np.quantile(before, level)
            yield np.array([[(after <= figure).mean(), figure / due] for figure in figures])


def punctuality(judged: Sequence[Floats], level: float) -> list[Punctuality]:
    if not judged:
        return []
    methods = ("allowance", "Our allowance"), ("percentile", "The plain percentile")
    return [
        Punctuality(
            method=method,
            label=label,
            level=level,
            routes=len(judged),
            on_time=float(figures[:, 0].mean()),
            ratio=float(np.median(figures[:, 1])),
        )
        for (method, label), figures in zip(methods, np.swapaxes(judged, 0, 1), strict=True)
    ]


def told(scores: Sequence[Punctuality]) -> tuple[str, Table]:
    ours, plain = scores
    message = (
        f"Promised {percent(ours.level)} on time, our allowance delivered "
        f"{percent(ours.on_time, -1)} "
        f"of the later departures, and the plain percentile {percent(plain.on_time, -1)}."
    )
    columns = [
        text("Method"),
        Column("Later departures on time", "percent"),
        Column("Over the later percentile", "ratio", "The median. Nearer to 1 is tighter."),
        Column("Routes", "whole"),
    ]
    return message, Table(
        "Punctuality", columns, [(s.label, s.on_time, s.ratio, s.routes) for s in scores]
    )
