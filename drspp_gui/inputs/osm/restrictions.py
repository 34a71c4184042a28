"""Turn restrictions as a map states them, by the ids of ways and nodes."""

from collections.abc import Sequence
from typing import NamedTuple

from drspp_gui.inputs.osm.access import MODE_KEYS, Tags, values_in
from drspp_gui.inputs.osm.conditions import Clause, clauses_in

Member = tuple[str, str, int]  # its role, n or w, and its id


class Restriction(NamedTuple):
    is_only: bool  # the named turn is the only one allowed, rather than forbidden
    turn: str  # such as left_turn
    is_timed: bool
    from_ways: tuple[int, ...]
    via_nodes: tuple[int, ...]
    via_ways: tuple[int, ...]
    to_ways: tuple[int, ...]


def restriction_of(tags: Tags, members: Sequence[Member], mode: str) -> Restriction | None:
    """None if the relation does not bind this mode. One for certain hours always binds."""
    kind, _, vehicle = tags.get("type", "").partition(":")
    if mode == "foot" or kind != "restriction" or vehicle not in ("", *MODE_KEYS[mode]):
        return None
    if not values_in(tags.get("except", "")).isdisjoint(MODE_KEYS[mode]):
        return None
    rule, is_timed = _rule(tags, mode)
    if not _is_a_turn(rule):
        return None
    from_ways, via_nodes, via_ways, to_ways = (
        tuple(dict.fromkeys(member[2] for member in members if member[:2] == wanted))
        for wanted in (("from", "w"), ("via", "n"), ("via", "w"), ("to", "w"))
    )
    word, _, turn = rule.partition("_")
    return Restriction(word == "only", turn, is_timed, from_ways, via_nodes, via_ways, to_ways)


def _rule(tags: Tags, mode: str) -> Clause:
    for key in (*(f"restriction:{key}" for key in MODE_KEYS[mode]), "restriction"):
        clauses = clauses_in(tags.get(f"{key}:conditional", ""), mode)
        lasting = [clause for clause in clauses if not clause.is_timed]
        if lasting:
            return lasting[-1]
        if key in tags:
            rule, _, hours = tags[key].partition("@")
            return Clause(rule.strip(), bool(hours) or "hour_on" in tags or "day_on" in tags)
        for clause in clauses:
            if _is_a_turn(clause.value):
                return clause
    return Clause("", False)


def _is_a_turn(rule: str) -> bool:
    return rule.startswith(("no_", "only_")) and not rule.endswith("_on_red")
