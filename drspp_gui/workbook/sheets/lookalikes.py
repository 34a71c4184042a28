"""A node misspelt in Arcs itself is a new node, and silently cuts a route."""

import re
from collections import defaultdict

import numpy as np

from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.network import Network

_MOST_NODES, _SHORTEST = 5_000, 4  # larger networks are not typed by hand


def _variants(name: str) -> set[tuple[str, str]]:
    """Two names share one if they are a slip apart, and agree in numbers and short words."""
    words = re.findall(r"\d+|[^\W\d_]+", name_key(name))
    letters = "".join(word for word in words if len(word) > 2 and not word.isdigit())
    marks = " ".join(word for word in words if len(word) <= 2 or word.isdigit())
    if len(letters) < _SHORTEST:
        return set()
    return {(marks, letters[:i] + letters[i + 1 :]) for i in range(min(len(letters), 60) + 1)}


def warn_of_lookalike_nodes(network: Network, log: FindingLog) -> None:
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
        if (names := [n for v in _variants(network.nodes[node]) for n in established.get(v, ())])
    }

    def place(node: int) -> Place:
        arc = int(((network.tail == node) | (network.head == node)).argmax())
        return network.origins.place(arc, "from" if network.tail[arc] == node else "to")

    log.add_alike(
        "warning",
        list(meant),
        place,
        lambda node: (
            f"{quoted(network.nodes[node])} occurs only here, and is taken as a node of its own. "
            f"Did you mean {quoted(meant[node])}?"
        ),
    )
