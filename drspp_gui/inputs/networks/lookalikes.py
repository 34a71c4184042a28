"""A node misspelt in Arcs itself is a new node, and silently cuts a route. Warn of the likely
ones."""

import re
from collections import defaultdict

import numpy as np

from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key, quoted, unaccented
from drspp_gui.model.network import Network

_MOST_NODES = 5_000  # larger networks are not typed by hand
_SHORTEST = 4
_CODE = re.compile(r"(?=.*\d{3})[A-Z\d_-]+")  # neighbours differ by a letter, and nobody types them
_MOST_FOR_MARKS = 200_000
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?[eE]\+\d\d|\d{5}[1-9]0{6,}|\d{15}0+")
_MARKS = re.compile(r"(?<!\d)[\s.,'’_/()]+|[\s.,'’_/()]+(?!\d)|(?<=[^\W\d])[-–]")


def _tells_places_apart(word: str) -> bool:
    return len(word) <= 2 or word.isdigit() or word in ("east", "west", "est", "ouest")


def _variants(name: str) -> set[tuple[str, str]]:
    """Two names share one if they are a slip apart, and agree in numbers and short words."""
    words = re.findall(r"\d+|[^\W\d_]+", name_key(name))
    letters = "".join(word for word in words if not _tells_places_apart(word))
    marks = " ".join(filter(_tells_places_apart, words))
    if len(letters) < _SHORTEST or _CODE.fullmatch(name):
        return set()
    return {(marks, letters[:i] + letters[i + 1 :]) for i in range(min(len(letters), 60) + 1)}


def warn_of_lookalike_nodes(network: Network, log: FindingLog) -> None:

    _warn_of_rounded_ids(network, log)
    reported = _warn_of_the_same_but_for_marks(network, log)
    uses = np.bincount(np.append(network.tail, network.head), minlength=len(network.nodes))
    if len(uses) > _MOST_NODES or (uses > 1).all():
        return
    established = defaultdict(list)
    for node in np.flatnonzero(uses > 1).tolist():
        for variant in _variants(network.nodes[node]):
            established[variant].append(network.nodes[node])
    meant = {
        node: min(names)
        for node in np.flatnonzero(uses == 1).tolist()
        if node not in reported
        and (names := [n for v in _variants(network.nodes[node]) for n in established.get(v, ())])
    }

    log.add_alike(
        "warning",
        Code.NAMES_ALIKE,
        list(meant),
        network.first_mention,
        lambda node: (
            f"{quoted(network.nodes[node])} occurs only here, and is taken as a node of its own. "
            f"Did you mean {quoted(meant[node])}?"
        ),
    )


def _warn_of_rounded_ids(network: Network, log: FindingLog) -> None:
    rounded = [
        node
        for node, name in enumerate(network.nodes)
        if len(name) > 6 and _ROUNDED.fullmatch(name)
    ]
    log.add_alike(
        "warning",
        Code.ID_ROUNDED,
        rounded,
        network.first_mention,
        lambda node: (
            f"{quoted(network.nodes[node])} looks like a long id that Excel has rounded, so "
            "different places may have become one. Export again, with the ids as text."
        ),
    )


def _warn_of_the_same_but_for_marks(network: Network, log: FindingLog) -> set[int]:
    """Full stops, accents, spaces and leading zeros. Between digits a mark counts: 1.1 is not
    11."""
    first: dict[str, int] = {}
    twins = {}
    for node, name in enumerate(network.nodes if len(network.nodes) <= _MOST_FOR_MARKS else ()):
        key = name_key(name)
        bare = key.lstrip("0") if key.isdigit() else _MARKS.sub("", unaccented(key))
        twin = first.setdefault(bare, node)
        if (
            bare
            and twin != node
            and not (network.arcs_between(node, twin) or network.arcs_between(twin, node))
        ):
            twins[node] = twin
    log.add_alike(
        "warning",
        Code.NAMES_ALIKE,
        list(twins),
        network.first_mention,
        lambda node: (
            f"{quoted(network.nodes[node])} and {quoted(network.nodes[twins[node]])} are taken as "
            "different places. If they are one, spell them alike."
        ),
    )
    return {*twins, *twins.values()}
