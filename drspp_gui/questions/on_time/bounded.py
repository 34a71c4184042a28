"""An allowance that is a bound: what it is made of, and how that is told."""

import math
from collections.abc import Iterable
from dataclasses import replace

from drspp_gui.ambiguity.arc_tails import ROUNDING
from drspp_gui.content.parts import Column, Table, Value, in_unit, text, upper
from drspp_gui.content.route_tables import ends_of, leg_label
from drspp_gui.content.sentences import cost_text
from drspp_gui.model.names import counted, percent
from drspp_gui.model.result import walk_of
from drspp_gui.planning.bounds import Bound
from drspp_gui.planning.choice import on_route
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.on_time.answer import LegRisk, OnTime, via_of

_MOST_LEGS_NAMED = 2
_WORTH_SAYING = 0.01  # the share that independence has to save
ASSUMING_INDEPENDENCE = "The allowance assumes that one bad leg says nothing about the others."


def with_bound(found: OnTime, bound: Bound, allowance: float) -> OnTime:
    """The `allowance` may have been raised to that of a history."""
    if allowance > bound.allowance:
        return found
    found = replace(found, rule=bound.rule, least_bound=bound.is_least)
    if bound.sharing is None or found.route is None:
        return found
    costs = bound.sharing.costs.tolist()
    risks = bound.sharing.risks.round(12).tolist()
    parts = [
        LegRisk(source=leg.source, target=leg.target, arc=leg.arc, allowance=cost, risk=risk)
        for leg, cost, risk in zip(found.route.legs, costs, risks, strict=True)
    ]
    return replace(found, leg_risks=parts, joint_risk=bound.joint_risk)


def with_figure_if_independent(found: OnTime, planner: Planner) -> OnTime:
    route = found.route
    if not (found.rule and found.level and found.allowance and route and len(route.legs) > 1):
        return found
    if planner.options.has_independent_legs or planner.rests_on_forecasts:
        return found
    independent = planner.using(replace(planner.options, dependence="independent"))
    walk = walk_of(route, planner.problem.network)
    choice = on_route(independent, walk, via_of(found)).best(found.level)
    if choice is None or choice.allowance > (1 - _WORTH_SAYING) * found.allowance:
        return found
    return replace(found, if_independent=choice.allowance)


def explanation(found: OnTime) -> list[str]:
    """Why the allowance, or the chance, is what it is."""
    lines = [_reason(found)]
    if found.if_independent is not None:
        lines.append(
            f"If they go badly independently, {_said(found, found.if_independent)} will do."
        )
    if found.level and found.probability is not None and found.probability < found.level:
        lines.append("The level chose this route. For the deadline alone, another may be better.")
    return lines


def _said(found: OnTime, cost: float) -> str:
    return cost_text(cost, found.unit, found.basis or "estimated", 1)


def _reason(found: OnTime) -> str:
    assert found.route is not None
    legs = found.route.legs
    subject = "allowance" if found.level else "chance"
    if found.rule == "independent":
        return ASSUMING_INDEPENDENCE.replace("allowance", subject)
    least, most = (sum(leg.support[end] for leg in legs) for end in (0, 1))
    if least == most:
        return "Each leg's cost is taken as certain, so this allows for no delay at all."
    if found.allowance is not None and math.isclose(found.allowance, most, rel_tol=ROUNDING):
        return (
            "The allowance has every leg at its max. To lower it, say in Intervals how rarely "
            "they cost that much."
        )
    risky = [(leg, own) for leg, own in zip(legs, found.leg_risks, strict=False) if own.risk]
    if found.joint_risk or not 0 < len(risky) <= _MOST_LEGS_NAMED:
        if len(legs) == 1:
            return f"The {subject} covers every distribution that fits the data."
        return f"The {subject} holds even if the legs go badly together."
    claims = ", and ".join(
        f"{leg_label(leg)} exceeds {_said(found, own.allowance)} on at most "
        f"{percent(own.risk, 1)} of trips"
        for leg, own in risky
    )
    if len(legs) == 1:
        return f"{claims}."
    others = len(legs) - len(risky)
    rest = f" The rest of the way, {counted(others, 'leg')}, counts at its max." if others else ""
    return f"{claims}.{rest} That holds even if the legs go badly together."


def risks_table(found: OnTime) -> Table:
    assert found.route is not None
    legs = found.route.legs
    columns: dict[Column, Iterable[Value]] = {
        text("Leg"): map(leg_label, legs),
        upper(in_unit("Allow", found.unit), "These add up to the route's allowance."): (
            each.allowance for each in found.leg_risks
        ),
        Column("Own risk", "percent", "The share of its worst trips that is set aside.", 1): (
            each.risk for each in found.leg_risks
        ),
        upper("Max"): (leg.support[1] for leg in legs),
    }
    return Table.of("Allowance by leg", columns).with_ends(ends_of(legs))


def sum_of_risks(found: OnTime) -> str:
    own = sum(each.risk for each in found.leg_risks)
    if not found.joint_risk:
        return f"The legs' own risks add up to {percent(own, 1)}."
    joint = percent(found.joint_risk)
    return (
        f"Each leg counts with the average of its worst {joint} of trips, once its own risk is set "
        f"aside. The own risks and that {joint} add up to {percent(own + found.joint_risk, 1)}."
    )
