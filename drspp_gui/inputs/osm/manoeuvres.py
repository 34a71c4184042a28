"""The arcs that a turn restriction names, from its from way to its to way."""

from collections import defaultdict

from drspp_gui.inputs.osm.arcs import Arcs
from drspp_gui.inputs.osm.restrictions import Restriction
from drspp_gui.model.manoeuvres import Manoeuvre

_MOST_STEPS = 2_000  # in the search along via ways
# In degrees to the left, from and to.
_ANGLES = {"left_turn": (30, 170), "right_turn": (-170, -30), "straight_on": (-30, 30)}


def manoeuvres_of(rule: Restriction, arcs: Arcs) -> list[Manoeuvre] | None:
    """None if the rule is faulty. Empty if it concerns streets that no route can use."""
    from_arcs = [arc for way in rule.from_ways for arc in arcs.along(way)]
    if rule.from_ways and not from_arcs:
        return []
    if not (rule.from_ways and rule.to_ways and (rule.via_ways or len(rule.via_nodes) == 1)):
        return None
    if rule.via_ways:
        approaches = _along_via_ways(from_arcs, rule, arcs)
    else:
        approaches = [(arc,) for arc in from_arcs if arcs.head[arc] == rule.via_nodes[0]]
    by_ways = defaultdict(list)
    for approach in approaches:
        for onward in arcs.after(approach[-1]):
            if _is_named(approach[-1], onward, rule, arcs):
                by_ways[arcs.way[approach[0]], arcs.way[onward]].append((*approach, onward))
    if not by_ways:
        leads_nowhere = rule.is_only and bool(approaches or rule.via_ways)
        return None if leads_nowhere or _lies_apart(rule, arcs) else []
    meant = [_meant_among(candidates, rule, arcs) for candidates in by_ways.values()]
    return [each for chosen in meant for each in chosen] if all(meant) else None


def _along_via_ways(from_arcs: list[int], rule: Restriction, arcs: Arcs) -> list[Manoeuvre]:
    """The ways may be listed in any order."""
    via = set(rule.via_ways)
    found = []
    unfinished: list[Manoeuvre] = [(arc,) for arc in from_arcs]
    for _ in range(_MOST_STEPS):
        if not unfinished:
            break
        so_far = unfinished.pop()
        if via == {arcs.way[arc] for arc in so_far[1:]}:
            found.append(so_far)
        unfinished += [
            (*so_far, onward)
            for onward in arcs.after(so_far[-1])
            if arcs.way[onward] in via and not any(arcs.turns_back(arc, onward) for arc in so_far)
        ]
    return [] if unfinished else found


def _is_named(arc: int, onward: int, rule: Restriction, arcs: Arcs) -> bool:
    """Where a way passes through the junction, it is both the way back and the way on."""
    if arcs.way[onward] not in rule.to_ways:
        return False
    is_same_way = arcs.way[onward] == arcs.way[arc]
    return not is_same_way or arcs.turns_back(arc, onward) == (rule.turn == "u_turn")


def _meant_among(candidates: list[Manoeuvre], rule: Restriction, arcs: Arcs) -> list[Manoeuvre]:
    """A way that was not split at the junction offers several. The sign may tell which is meant."""
    first, *_, last = candidates[0]
    stays_on_its_way = not rule.via_ways and arcs.way[first] == arcs.way[last]
    if len(candidates) == 1 or stays_on_its_way:
        return candidates
    if rule.turn == "u_turn":
        fitting = [
            each for each in candidates if abs(arcs.degrees_to_the_left(each[0], each[-1])) > 135
        ]
    else:
        least, most = _ANGLES.get(rule.turn, (0, 0))
        fitting = [
            each
            for each in candidates
            if least < arcs.degrees_to_the_left(each[0], each[-1]) < most
        ]
    return fitting if len(fitting) == 1 else []


def _lies_apart(rule: Restriction, arcs: Arcs) -> bool:
    """Whether the members are all on the map, and yet one of them touches no other."""
    ways = (*rule.from_ways, *rule.via_ways, *rule.to_ways)
    along = [arcs.along(way) for way in ways]
    if not all(along):
        return False
    ends = [{*arcs.tail[own].tolist(), *arcs.head[own].tolist()} for own in along]
    if not rule.via_ways:
        return any(rule.via_nodes[0] not in own for own in ends)
    return any(all(own.isdisjoint(other) for other in ends if other is not own) for own in ends)
