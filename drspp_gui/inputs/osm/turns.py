"""The arcs that may not follow each other, by a map's turn restrictions and barriers."""

from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.osm.arcs import Arcs
from drspp_gui.inputs.osm.extract import Extract
from drspp_gui.inputs.osm.manoeuvres import manoeuvres_of
from drspp_gui.model.arrays import Ints
from drspp_gui.model.manoeuvres import Manoeuvre, arcs_after_beginnings

_ARCS_TO_LOOK_AHEAD = 8
_JUNCTIONS_WITHOUT_U_TURNS = 3


class Turns(NamedTuple):
    pairs: Ints
    longer: tuple[Manoeuvre, ...]
    faulty_rules: int


def forbidden_turns(extract: Extract, arcs: Arcs) -> Turns:
    banned: set[Manoeuvre] = set()
    prescribed: dict[Manoeuvre, bool] = {}  # whether each holds only at certain hours
    faulty = 0
    for copies in extract.restrictions:
        readings = {rule: manoeuvres_of(rule, arcs) for rule in copies}
        faulty += None in readings.values() and not any(readings.values())
        for rule, manoeuvres in readings.items():
            for each in manoeuvres or ():
                if rule.is_only:
                    prescribed[each] = prescribed.get(each, True) and rule.is_timed
                else:
                    banned.add(each)
    # To obey both of two rules that contradict each other would make a dead end.
    contradicted = banned & prescribed.keys()
    prescribed = {each: is_timed for each, is_timed in prescribed.items() if each not in banned}
    banned |= _departures_from(prescribed, arcs)
    banned |= _turns_back_behind(banned, arcs)
    for node in extract.barriers:
        for arc in arcs.arriving(node):
            banned.update((arc, out) for out in arcs.leaving(node) if not arcs.turns_back(arc, out))
    pairs = np.array(sorted(each for each in banned if len(each) == 2), np.int64).reshape(-1, 2)
    longer = tuple(sorted(each for each in banned if len(each) > 2))
    return Turns(pairs, longer, faulty + len(contradicted))


def _departures_from(prescribed: dict[Manoeuvre, bool], arcs: Arcs) -> set[Manoeuvre]:
    """Where several rules start on one arc, any may be followed. A lasting one beats the timed."""
    bound_always = {each[0] for each, is_timed in prescribed.items() if not is_timed}
    allowed = arcs_after_beginnings(
        each for each, is_timed in prescribed.items() if not (is_timed and each[0] in bound_always)
    )
    return {
        (*so_far, onward)
        for so_far, onward_arcs in allowed.items()
        for onward in arcs.after(so_far[-1])
        if onward not in onward_arcs
    }


def _turns_back_behind(banned: set[Manoeuvre], arcs: Arcs) -> set[Manoeuvre]:
    """A route must not get round a restriction by turning back just behind it, or in mid-street."""
    turns: set[Manoeuvre] = set()
    approaches = {arc for each in banned for arc in each[:-1]}
    ahead = {onward for arc in approaches for onward in arcs.after(arc)}
    for depth in range(_ARCS_TO_LOOK_AHEAD):
        onward_arcs = set()
        for arc in ahead:
            leaving = arcs.after(arc)
            back = [onward for onward in leaving if arcs.turns_back(arc, onward)]
            others = set(leaving) - set(back)
            if len(others) == 1 or (others and depth < _JUNCTIONS_WITHOUT_U_TURNS):
                turns.update((arc, onward) for onward in back)
                onward_arcs |= others
        ahead = onward_arcs
    return turns
