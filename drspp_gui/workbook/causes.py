"""One name mistyped in Arcs makes an error of every row that spells it right. Put it first."""

import itertools
import re
from collections import Counter
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.problem import Problem

_NO_NODE = re.compile("Arcs has no node “(.+?)”\\. Did you mean “(.+?)”")
_NO_ARC = re.compile("Arcs has no arc from “(.+?)” to “(.+?)”\\.")
_ALIKE = 0.75


def with_causes_first(findings: tuple[Finding, ...], problem: Problem) -> tuple[Finding, ...]:
    errors, network = [f for f in findings if f.severity == "error"], problem.network
    slips: dict[Finding, tuple[int, str]] = {}
    for before, error in itertools.pairwise([*errors[:1], *errors[:500]]):
        if error.message.startswith("…") and before in slips:
            slips[error] = slips[before]
        elif slip := _slip_behind(error.message, problem):
            slips[error] = slip
    causes: dict[tuple[int, str], Finding] = {}
    for (node, meant), count in Counter(slips.values()).items():
        if count > 1:
            said = (
                f"{quoted(network.nodes[node])} is probably a slip for {quoted(meant)}. "
                f"Correct it first: {count:,} more errors follow from it."
            )
            causes[node, meant] = Finding("error", said, *network.first_mention(node))
    told = {(cause.file, cause.sheet, cause.cell) for cause in causes.values()}
    first = [
        finding
        for slip, cause in causes.items()
        for place in [str(Place(cause.file, cause.sheet, cause.cell))]
        for finding in (cause, *(replace(e, cause=place) for e in slips if slips[e] == slip))
    ]
    rest = (f for f in findings if slips.get(f) not in causes)
    return (
        *first,
        *(f for f in rest if f.severity == "error" or (f.file, f.sheet, f.cell) not in told),
    )


def _slip_behind(message: str, problem: Problem) -> tuple[int, str] | None:
    """A node that no other sheet knows, and the name that they may know it by."""
    network, suspects = problem.network, []
    if found := _NO_NODE.match(message):
        suspects = [(network.node_by_key.get(name_key(found[2])), found[1])]
    elif found := _NO_ARC.match(message):
        for end, meant in itertools.permutations(found.groups()):
            node = network.node_by_key.get(name_key(end))
            beside = np.append(
                network.head[network.tail == node], network.tail[network.head == node]
            )
            suspects += [
                (other, meant)
                for other in beside.tolist()
                if _ALIKE <= SequenceMatcher(None, network.nodes[other], meant).ratio() < 1
            ]
    return next((s for s in suspects if s[0] >= 0 and not _is_referred_to(s[0], problem)), None)


def _is_referred_to(node: int, problem: Problem) -> bool:
    """By its name, that is: a row that gives only an arc's name does not spell its ends."""
    network = problem.network
    is_unnamed = np.array([not name for name in network.arc_names])
    arcs = np.flatnonzero(((network.tail == node) | (network.head == node)) & is_unnamed)
    rows = problem.intervals.arc, problem.arc_samples.subject, problem.paths.terms.arc
    in_queries = any(node in query.stops for query in problem.queries)
    return in_queries or any(np.isin(arcs, own).any() for own in rows)
