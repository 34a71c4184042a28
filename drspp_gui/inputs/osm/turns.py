"""The pairs of arcs that may not follow each other."""

import numpy as np

from drspp_gui.inputs.osm.extract import Extract
from drspp_gui.model.arrays import Ints

_ARCS_TO_LOOK_AHEAD = 8
_JUNCTIONS_WITHOUT_U_TURNS = 3


class _Arcs:
    def __init__(self, ids: Ints, tail: Ints, head: Ints) -> None:
        self._ids = ids
        self._by_tail = np.argsort(tail, kind="stable")
        self._by_head = np.argsort(head, kind="stable")
        self._tails = tail[self._by_tail]
        self._heads = head[self._by_head]

    def node(self, osm_id: int) -> int:
        """-1 if the extract was cut off before it."""
        node = int(np.searchsorted(self._ids, osm_id))
        return node if node < len(self._ids) and self._ids[node] == osm_id else -1

    def leaving(self, node: int) -> list[int]:
        return list(self._by_tail[slice(*np.searchsorted(self._tails, [node, node + 1]))])

    def arriving(self, node: int) -> list[int]:
        return list(self._by_head[slice(*np.searchsorted(self._heads, [node, node + 1]))])


def forbidden_turns(
    extract: Extract, ids: Ints, tail: Ints, head: Ints, way: Ints, piece: Ints
) -> Ints:
    """`way` is each arc's id in the map. The two directions of one `piece` make a U-turn."""
    arcs = _Arcs(ids, tail, head)
    turns: set[tuple[int, int]] = set()
    for rule in extract.restrictions:
        node = arcs.node(rule.via)
        for arc in (arc for arc in arcs.arriving(node) if way[arc] in rule.from_ways):
            leaving = arcs.leaving(node)
            named = [
                onward
                for onward in leaving
                if way[onward] in rule.to_ways
                and (way[onward] != way[arc] or (piece[onward] == piece[arc]) == rule.is_u_turn)
            ]
            turns.update((arc, onward) for onward in leaving if (onward in named) != rule.is_only)

    # A route must not get round a restriction by turning back just behind it, or in mid-street.
    ahead = {arc for first, _ in turns for arc in arcs.leaving(head[first])}
    for depth in range(_ARCS_TO_LOOK_AHEAD):
        onward_arcs = set()
        for arc in ahead:
            leaving = arcs.leaving(head[arc])
            back = [onward for onward in leaving if piece[onward] == piece[arc]]
            others = set(leaving) - set(back)
            if len(others) == 1 or (others and depth < _JUNCTIONS_WITHOUT_U_TURNS):
                turns.update((arc, onward) for onward in back)
                onward_arcs |= others
        ahead = onward_arcs

    for node in map(arcs.node, extract.barriers):
        for arc in arcs.arriving(node):
            turns.update((arc, out) for out in arcs.leaving(node) if piece[out] != piece[arc])
    return np.array(sorted(turns), np.int64).reshape(-1, 2)
