"""A block of a street as people would name it, where its ends are mere ids."""

import math

import numpy as np

from drspp_gui.model.network import Network, Walk

_HEADINGS = ("eastbound", "northbound", "westbound", "southbound")


def block_name(network: Network, walk: Walk) -> str:
    """Such as Oak Street northbound, from Mill Lane to High Street."""
    start, end = walk.nodes.tolist()
    street = network.street_of(int(walk.arcs[0]))
    name = " ".join(filter(None, [street or "Unnamed street", _heading(network, start, end)]))
    first, last = (_crossing(network, node, street) for node in (start, end))
    if first and last:
        return f"{name}, from {first} to {last}"
    if first or last:
        return f"{name}, {'from' if first else 'to'} {first or last}"
    if network.coordinates is None or not network.degree_of_longitude:
        return f"{name} ({network.nodes[start]} → {network.nodes[end]})"
    return f"{name}, from {network.position_of(start)}"


def arc_name(network: Network, arc: int) -> str:
    if not network.is_known_by_streets:
        return network.arc_label(arc)
    ends = np.array([network.tail[arc], network.head[arc]])
    return block_name(network, Walk(ends, np.array([arc])))


def _heading(network: Network, start: int, end: int) -> str:
    if network.coordinates is None or not network.degree_of_longitude:
        return ""
    east, north = (network.coordinates[end] - network.coordinates[start]).tolist()
    if not math.hypot(east, north) > 0:
        return ""
    return _HEADINGS[round(math.atan2(north, east) / (math.pi / 2)) % 4]


def _crossing(network: Network, node: int, street: str) -> str:
    """Another street that meets it there. Blank if none has a name."""
    others = [name for name in network.crossings.streets_at(node) if name != street]
    return others[0] if others else ""
