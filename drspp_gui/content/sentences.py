"""A result in an analyst's words. No sentence may let an average pass for a single trip."""

import itertools
import math
from collections.abc import Iterable, Sequence

from drspp_gui.content.sums import excess, excess_text
from drspp_gui.model.codes import Code
from drspp_gui.model.names import (
    amount,
    at_least,
    at_most,
    confidence_text,
    counted,
    figure,
    percent,
)
from drspp_gui.model.network import MADE_UP_ENDS
from drspp_gui.model.result import (
    FEW_OBSERVATIONS,
    SILENT_TAIL,
    Basis,
    Result,
    Route,
    arcs_of,
    is_for_being_on_time,
    is_on_a_map,
    is_sum_of_maxima,
    query_of,
    stop_labels,
    subtotals,
)
from drspp_gui.model.spoken import as_said, spoken
from drspp_gui.model.streets import length_text

_VERDICTS = {
    "optimal": "Proven best",
    "time_limit": "Not proven best",
    "gap": "Not proven best",
    "cancelled": "Stopped early",
    "unreachable": "No route",
}
_LONG_ROUTE = 12
_MOST_LISTED = 4
UNPROVEN_ROUTES = "The search was stopped early, so these routes are not all proven best."
AVERAGE_ONLY = "This is about the average over many trips. A single trip can cost more."


def cost_text(value: float, unit: str, basis: Basis, direction: int = 0) -> str:
    """An estimate is said as people say it. A figure from stated ranges keeps its digits."""
    return (
        spoken(value, unit, direction) if basis == "estimated" else amount(value, unit, direction)
    )


def deadline_text(deadline: float, unit: str) -> str:
    """The user's own figure is never rounded."""
    is_round = math.isclose(as_said(deadline, unit), deadline)
    return spoken(deadline, unit) if is_round else f"{figure(deadline)} {unit}".strip()


def top_figure(route: Route, unit: str) -> str:
    return cost_text(route.worst_case or 0, unit, route.basis, 1)


def goes_nowhere(result: Result) -> bool:
    return len(result.nodes) == 1


def is_by_speed_limits(result: Result) -> bool:
    is_unmeasured = not any(leg.inferred or leg.samples for leg in result.legs)
    return is_on_a_map(result) and result.basis == "estimated" and is_unmeasured and not result.days


def is_proven_best(result: Result) -> bool:
    return verdict(result) == _VERDICTS["optimal"]


def verdict(result: Result) -> str:
    if goes_nowhere(result):
        return "Same place"
    if is_for_being_on_time(result) and result.basis != "estimated":
        return "Best for being on time"
    if result.status != "optimal":
        return _VERDICTS[result.status]
    if result.basis == "estimated":
        return "Best by estimate"
    if has_an_unproven_order(result):
        return "Best in this order"
    return _VERDICTS["optimal"] if result.proven else "Best without Paths"


def has_an_unproven_order(result: Result) -> bool:
    return result.any_order and not result.proven and not result.lower_bound


def promise(*bases: Basis) -> str:
    """What figures on these bases may be called."""
    return "estimate" if "estimated" in bases else "guarantee"


def promised_average(*bases: Basis) -> str:
    return "estimated top average" if "estimated" in bases else "guaranteed average"


def conditions(result: Result) -> list[str]:
    """The rules for its rows, its scenario and its limits."""
    query = query_of(result)
    limits = (limit.in_words for limit in query.limits)
    return list(filter(None, [*result.where, query.scenario.text, *limits]))


def query_title(result: Result) -> str:
    source, *stops, target = stop_labels(result)
    via = f" via {', '.join(stops)}" if stops else ""
    ends = ", ".join(filter(None, [f"{source} to {target}{via}", result.when, *conditions(result)]))
    return f"{result.name}: {ends}" if result.name else ends


def route_line(route: Route, most_nodes: int | None = None) -> str:
    """Parallel arcs show their names, since they differ in nothing else."""
    if len(route.legs) == 1 and route.nodes[0] == route.legs[0].arc + MADE_UP_ENDS[0]:
        return route.legs[0].arc
    stops = route.nodes[:1] + [
        f"{leg.target} (by {leg.arc})" if leg.arc and leg.parallel else leg.target
        for leg in route.legs
    ]
    is_by_street = is_on_a_map(route) and bool(route.legs)
    if is_by_street and not route.streets:
        return f"{length_text(route.metres or 0)} of unnamed streets"
    if is_by_street:
        stops = route.streets
    if most_nodes and len(stops) > most_nodes:
        stops = [*stops[: most_nodes - 3], f"… {len(stops) - most_nodes + 1} more …", *stops[-2:]]
    length = f" ({length_text(route.metres)})" if is_by_street and route.metres else ""
    return " → ".join(stops) + length


def route_beside(route: Route, best: Route) -> str:
    """Long routes look alike, so for those only the stretches that leave `best` are given."""
    if is_on_a_map(route):
        return route_line(route)
    shared = set(arcs_of(best))
    stretches = [
        [leg for _, leg in legs]
        for same, legs in itertools.groupby(
            zip(arcs_of(route), route.legs, strict=True), lambda step: step[0] in shared
        )
        if not same
    ]
    if len(route.legs) < _LONG_ROUTE or not 0 < 2 * sum(map(len, stretches)) < len(route.legs):
        return route_line(route)
    lines = (route_line(Route(nodes=[legs[0].source], legs=legs)) for legs in stretches)
    return f"As the first, but by {'; and by '.join(lines)}"


def headline(result: Result, most_nodes: int | None = None) -> str:
    absent = "No route" if result.status == "unreachable" else "No answer yet"
    source, *_, target = stop_labels(result)
    return route_line(result, most_nodes) or f"{absent} from {source} to {target}"


def worst_share(level: float) -> str:
    return f"worst {percent(1 - level)} of trips"


def guarantee(result: Result) -> str:
    if result.worst_case is None or result.mean_range is None:
        to_blame = [each.message for each in result.findings if each.code == Code.LIMIT_UNMET]
        if to_blame:
            return " ".join(to_blame)
        if result.status != "unreachable" and result.limits:
            return "The search ended before it had found a route that keeps the limits."
        if result.status == "cancelled":
            return "The search was stopped before this query's turn."
        if result.scenario:
            return "In this scenario every way is closed, or no arcs join these nodes."
        if result.avoid:
            return "Every way is blocked by what is avoided, or no arcs join these nodes."
        if is_on_a_map(result):
            return "No streets lead there. The map may be cut off on the way, or check travel_mode."
        return "No arcs lead there. Check their directions, and two_way."
    if goes_nowhere(result):
        return "From and To are the same place. Choose another, or add a stop for a round trip."
    most = top_figure(result, result.unit)
    is_estimate = result.basis == "estimated"
    sure = f", with {confidence_text(result.confidence)} confidence" if result.confidence else ""
    least, greatest = result.mean_range
    span = f"{at_least(least)} and {at_most(greatest, result.unit)}"
    if is_estimate:
        span = f"{spoken(least, result.unit, -1)} and {spoken(greatest, result.unit, 1)}"
    if result.cvar and is_estimate:
        return (
            f"Estimate: the {worst_share(result.cvar)} average at most {most}. "
            f"The average of all trips is estimated between {span}."
        )
    if result.cvar:
        return (
            f"The {worst_share(result.cvar)} average at most {most}{sure}. "
            f"The average of all trips lies between {span}."
        )
    is_exact = greatest - least <= 1e-9 * greatest
    if is_by_speed_limits(result) and is_exact:
        return f"Takes about {most} with no traffic."
    if is_estimate and is_exact:
        return f"Estimated to average {most}."
    if is_estimate:
        return f"Estimated to average at most {most}."
    if is_exact:
        return f"Averages {most}{sure}."
    return f"Averages at most {most}{sure}. The average lies between {span}."


def allowance(result: Result) -> str:
    """For a result under a CVaR level."""
    assert result.cvar is not None and result.worst_case is not None
    if result.valid_until:  # On time says what to allow, from the same history
        return "This is what the worst trips average. One of them can cost more."
    stay = "should stay" if result.basis == "estimated" else "stay"
    message = (
        f"At least {percent(result.cvar, -1)} of trips {stay} within it. On time may allow less."
    )
    return f"{message} {SILENT_TAIL}" if is_sum_of_maxima(result) else message


def caveat(result: Result) -> str:
    if result.worst_case is None:
        return ""
    if result.status != "optimal":
        least = at_least(result.lower_bound or 0, result.unit)
        return f"This route's {promise(result.basis)} stands, and no route's is below {least}."
    if is_by_speed_limits(result):
        return ""
    if result.cvar:
        return allowance(result)
    most = sum(leg.support[1] for leg in result.legs)
    if result.basis != "estimated" and result.worst_case >= most * (1 - 1e-12):
        return (
            "This is the sum of the legs' max, which no single trip exceeds either."
            if result.legs
            else ""
        )
    return AVERAGE_ONLY


def why_estimated(result: Result) -> str:
    if result.basis != "estimated":
        return ""
    if is_by_speed_limits(result):
        return "It is an estimate from speed limits, as no log shows how long these streets take."
    undriven = sum(leg.metres or 0 for leg in result.legs if not leg.samples)
    if is_on_a_map(result) and result.metres and result.valid_until:
        guessed = (
            f" No vehicle drove {length_text(undriven)} of it, which is judged by like streets."
        )
        lasting = f"It is an estimate from the log, meant to hold until {result.valid_until}."
        return lasting + (guessed if undriven else "")
    if result.confidence is None:
        return (
            "Nothing shows how much these costs vary, so there is no confidence in this figure. "
            "Add each arc's min and max, or more observations."
        )
    if result.valid_until and all(leg.inferred for leg in result.legs):
        thin = sum(leg.thin for leg in result.legs)
        few = (
            f" For {counted(thin, 'leg')} it rests on under {FEW_OBSERVATIONS} trips."
            if thin
            else ""
        )
        return f"It is an estimate from the log, meant to hold until {result.valid_until}.{few}"
    inferred = sum(leg.inferred for leg in result.legs)
    thin = sum(leg.thin for leg in result.legs)
    if not inferred:
        return (
            "It is an estimate, as it rests on an allowance for drift or on other arcs' inferred "
            "ranges."
        )
    message = (
        f"It is an estimate, as the range of {counted(inferred, 'leg')} is inferred from samples"
    )
    return f"{message}: for {thin} from under {FEW_OBSERVATIONS}." if thin else f"{message}."


def stop_by_stop(result: Result) -> str:
    """These are shares of the tour's worst case. One stage alone may have a worse one."""
    stops = subtotals(result)
    labels = dict(
        zip([result.source, *result.via, result.target], stop_labels(result), strict=True)
    )
    listed = "; ".join(
        f"{labels[stop]} {cost_text(total, result.unit, result.basis, 1)}"
        for stop, _, total in stops
    )
    return f"Subtotals in the tour's worst case: {listed}." if len(stops) > 1 else ""


def what_stands_behind(result: Result) -> str:
    if result.worst_case is None or not (result.when or result.where or result.days is not None):
        return ""
    when = f"For {result.when}" if result.when else "For all hours together"
    if result.leaving:
        when = f"For leaving {result.leaving}"
    if result.where:
        when += f", where {' and '.join(result.where)}"
    if not result.observations:
        return f"{when}, with no observations on this route."
    days = f" on {counted(result.days, 'day')}" if result.days else ""
    return f"{when}, from {counted(result.observations, 'observation')}{days}."


def avoiding(names: Sequence[str]) -> str:
    return f"Avoiding {', '.join(names)}." if names else ""


def added_up(result: Result) -> str:
    """What the route uses of its limits."""
    parts = [
        f"{column} {amount(total)} (limit {amount(result.limits[column])})"
        for column, total in result.totals.items()
    ]
    return f"In all: {', '.join(parts)}." if parts else ""


def listed(names: Iterable[str]) -> str:
    """The first few."""
    every = list(names)
    if len(every) <= _MOST_LISTED:
        return " and ".join(filter(None, [", ".join(every[:-1]), *every[-1:]]))
    return f"{', '.join(every[: _MOST_LISTED - 1])} and {len(every) - _MOST_LISTED + 1:,} more"


def higher_by(worst_case: float, best: Result) -> str:
    """Than the best route's, as the two are printed."""
    base = best.worst_case or 0
    if worst_case - base <= 1e-9 * base:
        return "the same"
    extra = excess(worst_case, base, best.unit, best.basis)
    words = excess_text(extra, best.unit, best.basis)
    return f"{words} higher" if set(words) & set("123456789") else "about the same"


def change(before: Result, after: Result, old: str, new: str) -> str:
    """What an edit did to the route, and to its `old` figure; blank if nothing."""
    if before.worst_case is None or after.worst_case is None:
        if before.worst_case == after.worst_case:
            return ""
        return "There is no route any more" if after.worst_case is None else "There is a route now"
    figures = "The same figure" if old == new else f"{old} → {new}"
    if route_line(before) == route_line(after):
        return "" if old == new else f"{figures}, on the same route"
    arcs = {leg.arc for leg in before.legs}
    via = [node for node in after.nodes if node not in before.nodes]
    if is_on_a_map(after):
        via = [street for street in after.streets if street not in before.streets]
    via = via or [leg.arc for leg in after.legs if leg.arc and leg.arc not in arcs]
    if not via:
        return f"{figures}, now by a more direct route"
    return f"{figures}, now via {', '.join(via[:3])}{', …' if len(via) > 3 else ''}"


def how_often(level: float) -> str:
    for among in (10, 20, 100):
        if math.isclose(level * among, round(level * among)):
            return f"{round(level * among)} times in {among}"
    return f"{percent(level, -1)} of the time"


def share_in_words(level: float) -> str:
    """Such as 9 in 10."""
    return how_often(level).replace(" times", "").removesuffix(" of the time")


def share_of_trips(level: float) -> str:
    return how_often(level).replace("times", "trips").replace("the time", "trips")


def leaving_time(clock: str, days_before: int) -> str:
    if not days_before:
        return clock
    return f"{clock} the day before" if days_before == 1 else f"{clock}, {days_before} days before,"


def record_share(share: float) -> str:
    """In whole per cent, and never flattering."""
    return percent(math.floor(100 * share + 1e-9) / 100)


def record_sentence(trips: int, share_on_time: float, of_the_route: str, is_a_sample: bool) -> str:
    kept = f"{record_share(share_on_time)} of {trips:,} later trips"
    own = f", and on this route for {of_the_route}" if of_the_route else ""
    where = "On a sample of the log" if is_a_sample else "Over the whole log"
    return f"{where}, such promises were kept for {kept}{own}."
