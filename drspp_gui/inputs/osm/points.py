"""Where the points of ways lie. A file may say so in the way, in a node, or not at all."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.osm.elements import DELETED, NO_ID, Elements
from drspp_gui.model.arrays import Bools, Floats, Ints, is_new
from drspp_gui.model.codes import Code

_STEPS_A_DEGREE = 10_000_000  # as OpenStreetMap stores positions


@dataclass(frozen=True, eq=False)
class Nodes:
    """The latest version of each, in order of their ids."""

    ids: Ints
    ranks: Ints
    degrees: Floats

    @classmethod
    def of(cls, elements: Elements) -> Self:
        ids = np.asarray(elements.node_ids)
        ranks = np.asarray(elements.node_ranks)
        degrees = _on_the_globe(np.asarray(elements.node_degrees).reshape(-1, 2))
        order = np.lexsort((np.isnan(degrees[:, 0]), -ranks, ids))
        new = order[ids[order] < 0]
        _check_new_ids(ids[new], ranks[new], degrees[new])
        latest = order[is_new(ids[order])]
        degrees[(ranks & DELETED) > 0] = np.nan
        return cls(ids[latest], ranks[latest], degrees[latest])

    def current_among(self, versions: list[tuple[int, int]]) -> list[int]:
        """The ids of those that are their node's latest. Each is an id and a rank."""
        ids, ranks = np.array(versions, np.int64).reshape(-1, 2).T
        is_current = ranks == self.ranks[np.searchsorted(self.ids, ids)]
        return list(np.unique(ids[is_current]).tolist())


def _on_the_globe(degrees: Floats) -> Floats:
    degrees[~(np.abs(degrees) <= (180, 90)).all(axis=1)] = np.nan
    return degrees


def _check_new_ids(ids: Ints, ranks: Ints, degrees: Floats) -> None:
    is_same = (np.diff(ids) == 0) & (np.diff(ranks) == 0)
    if (np.abs(np.diff(degrees, axis=0)[is_same]) > 1 / _STEPS_A_DEGREE).any():
        message = (
            "These maps give the same negative ids to different new nodes. Merge them in a map "
            "editor, and open the result."
        )
        raise UnreadableFileError(Code.NETWORKS_MIXED, message)


def placed_points(elements: Elements, nodes: Nodes) -> tuple[Ints, Floats]:
    """The id and the degrees of each point of each road."""
    ids = np.asarray(elements.point_ids)
    points = _on_the_globe(np.frombuffer(elements.point_degrees).reshape(-1, 2))
    is_nameless = ids == NO_ID
    is_placed = ~np.isnan(points[:, 0])
    if (is_nameless & is_placed).any():
        _name_by_position(ids, points, is_nameless & is_placed, nodes)
    _fill_in(points, ids, nodes.ids, nodes.degrees)
    if is_placed.any():  # a neighbouring extract may have what this one lacks
        is_wanted, _ = _look_up(ids, np.sort(ids[np.isnan(points[:, 0])]))
        known = np.flatnonzero(is_placed & is_wanted)
        known = known[np.argsort(ids[known])]
        _fill_in(points, ids, ids[known], points[known])
    return ids, points


def _fill_in(points: Floats, ids: Ints, known_ids: Ints, known_points: Floats) -> None:
    lacking = np.flatnonzero(np.isnan(points[:, 0]))
    is_found, place = _look_up(ids[lacking], known_ids)
    points[lacking[is_found]] = known_points[place]


def _look_up(keys: Ints, in_order: Ints) -> tuple[Bools, Ints]:
    """Which keys are found, and where those are."""
    place = np.searchsorted(in_order, keys)
    is_found = place < len(in_order)
    is_found[is_found] = in_order[place[is_found]] == keys[is_found]
    return is_found, place[is_found]


def _name_by_position(ids: Ints, points: Floats, is_nameless: Bools, nodes: Nodes) -> None:
    """Ways then meet where positions agree. A point takes the id of a node that lies there."""
    distinct, same_place = np.unique(_position_codes(points[is_nameless]), return_inverse=True)
    lowest = min(ids.min(initial=0), nodes.ids.min(initial=0))
    names = lowest - 1 - np.arange(len(distinct))
    for known_ids, known_points in (ids, points), (nodes.ids, nodes.degrees):
        is_known = (known_ids != NO_ID) & ~np.isnan(known_points[:, 0])
        is_found, place = _look_up(_position_codes(known_points[is_known]), distinct)
        names[place] = known_ids[is_known][is_found]
    ids[is_nameless] = names[same_place]


def _position_codes(points: Floats) -> Ints:
    east, north = np.rint((points + np.array([180, 90])) * _STEPS_A_DEGREE).astype(np.int64).T
    codes: Ints = (north << 32) + east
    return codes
