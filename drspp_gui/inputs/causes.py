"""One name mistyped in Arcs makes an error of every row that spells it right. Put it first."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog
from drspp_gui.model.names import closest_name, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Problem

_MOST_TRACED = 500
_ALIKE = 0.75


class _Slip(NamedTuple):
    node: int  # that no other sheet knows
    meant: str  # the name that they may know it by


def with_causes_first(log: FindingLog, problem: Problem) -> tuple[Finding, ...]:
    followers: dict[_Slip, list[Finding]] = defaultdict(list)
    for error, names in itertools.islice(log.names_not_found.items(), _MOST_TRACED):
        for slip in _suspected_slips(error.code, names, problem.network):
            if not _is_referred_to(slip.node, problem):
                followers[slip].append(error)
                break

    first: list[Finding] = []
    cells_of_causes = set()
    for slip, errors in followers.items():
        if len(errors) > 1:
            place = problem.network.first_mention(slip.node)
            message = (
                f"{quoted(problem.network.nodes[slip.node])} is probably a slip for "
                f"{quoted(slip.meant)}. Correct it first: {len(errors):,} more errors "
                "follow from it."
            )
            first.append(Finding.of("error", Code.NAME_MISSPELT, message, place))
            first += [replace(error, cause=str(place)) for error in errors]
            cells_of_causes.add(place)

    def is_still_news(finding: Finding) -> bool:
        if finding.severity == "error":
            return finding not in first
        return (finding.file, finding.sheet, finding.cell) not in cells_of_causes

    return (*first, *filter(is_still_news, log.findings))


def _suspected_slips(code: str, names: tuple[str, ...], network: Network) -> Iterator[_Slip]:
    """A node that is spelt like the unknown one, or like the missing arc's other end."""
    if code == Code.UNKNOWN_NODE:
        closest = closest_name(names[0], network.nodes)
        if closest is not None:
            yield _Slip(network.node(closest), names[0])
        return
    for end, meant in itertools.permutations(names):
        node = network.node(end)
        beside = np.append(network.head[network.tail == node], network.tail[network.head == node])
        for other in beside.tolist():
            if _ALIKE <= SequenceMatcher(None, network.nodes[other], meant).ratio() < 1:
                yield _Slip(other, meant)


def _is_referred_to(node: int, problem: Problem) -> bool:
    """By its name, that is: a row that gives only an arc's name does not spell its ends."""
    network = problem.network
    is_unnamed = np.array([not name for name in network.arc_names])
    arcs = np.flatnonzero(((network.tail == node) | (network.head == node)) & is_unnamed)
    rows = problem.intervals.arc, problem.arc_samples.subject, problem.paths.terms.arc
    in_queries = any(node in query.stops for query in problem.queries)
    return in_queries or any(np.isin(arcs, own).any() for own in rows)
