"""Results as JSON. Programs depend on these keys: add to them, and never change one."""

from dataclasses import fields
from functools import cache
from typing import Any

from drspp_gui.content.proof import proof
from drspp_gui.model.result import Leg, Result, Route, subtotals

Json = dict[str, Any]


def pick(item: object, keys: str) -> Json:
    return {key: getattr(item, key) for key in keys.split()}


def public_fields(item: Any) -> Json:
    """Of a dataclass."""
    return {name: getattr(item, name) for name in _public_names(item.__class__)}


@cache
def _public_names(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if not each.name.startswith("_")]


def leg_json(leg: Leg) -> Json:
    return pick(
        leg,
        "source target arc support mean_range worst_case_mean worst_case samples inferred thin "
        "street metres",
    ) | {"distribution": [pick(each, "cost probability side") for each in leg.distribution]}


def route_json(route: Route | None) -> Json:
    if route is None:
        return route_json(Route()) | {"basis": None}
    keys = "nodes worst_case mean_range basis usual valid_until metres streets totals split_evenly"
    return pick(route, keys) | {"legs": list(map(leg_json, route.legs))}


def result_json(result: Result) -> Json:
    return (
        pick(result, "name source target avoid via when where leaving status method solver")
        | pick(result, "any_order limits scenario")
        | route_json(result)
        | pick(result, "lower_bound proven cvar confidence unit days observations assumptions")
        | {"proof": proof(result) or None}
        | {"stops": [{"node": stop, "subtotal": total} for stop, _, total in subtotals(result)]}
        | {"alternatives": list(map(route_json, result.alternatives))}
    )
