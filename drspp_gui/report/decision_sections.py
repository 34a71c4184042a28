"""Alternatives, bad days, reasons, measurements and the sweep, in words and tables."""

from drspp_gui.analysis.bad_days import BadDays
from drspp_gui.analysis.explanation import Explanation
from drspp_gui.analysis.measurement import MeasurementPlan
from drspp_gui.analysis.sweep import Sweep
from drspp_gui.model.finding import Place
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.model.result import FEWER_ALTERNATIVES, Result
from drspp_gui.report.content import Chart, Column, Section, Table, Value, text
from drspp_gui.report.route_tables import guarantee_column, in_unit, leg_label
from drspp_gui.report.sentences import guarantee, route_beside, route_line, worst_share

_UNPROVEN = "The search was stopped early, so these routes are not all proven best."
_PER = {
    "p_min": "point of p_min",
    "p_max": "point of p_max",
    "mean_min": "unit of least mean",
    "mean_max": "unit of top mean",
    "max": "unit of max",
}


def alternatives_section(result: Result) -> Section:
    if result.worst_case is None:
        return Section("Alternatives", [guarantee(result)])
    routes = [
        ("Best", result),
        *((f"Alternative {n}", r) for n, r in enumerate(result.alternatives, 1)),
    ]
    rows = [
        (
            label,
            route.worst_case,
            (route.worst_case or 0) - result.worst_case,
            route_beside(route, result),
        )
        for label, route in routes
    ]
    stopped = [f.message for f in result.findings if f.message.startswith(FEWER_ALTERNATIVES)]
    lead = stopped or ["There is no other route that visits no node twice."]
    if result.alternatives:
        extra = (result.alternatives[0].worst_case or 0) - result.worst_case
        margin = (
            f"{amount(extra, result.unit)} more" if extra > 1e-9 * result.worst_case else "the same"
        )
        lead = [f"In the worst case, the next-best route costs {margin}.", *stopped]
    columns = [text("Rank"), guarantee_column(result), Column("Extra"), text("Route")]
    table = Table("Alternatives", columns, rows, Chart("bars", columns[1].title, 0, (1,)))
    return Section("Alternatives", lead, [table], routes)


def bad_days_section(days: BadDays) -> Section:
    usual, careful, unit = days.best_on_average, days.best_on_bad_days, days.best_on_average.unit
    if usual.worst_case is None or careful.worst_case is None or careful.mean_range is None:
        return Section("Bad days", [guarantee(usual)])
    share, tail = worst_share(days.level), amount(careful.worst_case, unit)
    lead = [
        f"On the best route for bad days, the {share} average at most {tail}. Allow that much, "
        f"and at least {percent(days.level)} of trips stay within it."
    ]
    saved, paid = (
        (days.its_cvar or 0) - careful.worst_case,
        careful.mean_range[1] - usual.worst_case,
    )
    if saved <= 1e-9 * careful.worst_case:
        lead.append("The route that is best on average is just as good on bad days.")
    else:
        lead.append(
            f"That is {amount(saved, unit)} less than on the route that is best on average, and "
            f"its guaranteed average is {amount(paid, unit)} higher."
        )
    if {usual.status, careful.status} != {"optimal"}:
        lead.append(_UNPROVEN)
    columns = [text("Best"), Column("All trips average at most")]
    columns += [Column(f"{share.capitalize()} average at most"), text("Route")]
    rows = [
        ("On average", usual.worst_case, days.its_cvar, route_line(usual)),
        ("On bad days", careful.mean_range[1], careful.worst_case, route_line(careful)),
    ]
    table = Table("Bad days", columns, rows, Chart("bars", in_unit("Guarantees", unit), 0, (1, 2)))
    return Section(
        "Bad days", lead, [table], [("Best on average", usual), ("Best on bad days", careful)]
    )


def explanation_section(why: Explanation) -> Section:
    most = amount(why.worst_case, why.unit)
    lead = [f"The guaranteed average of {most} rests on the arcs' max alone."]
    if why.reasons and (top := why.reasons[0]).without is not None:
        where = Place(None, top.sheet, top.cell).address
        lead = [f"The guaranteed average of {most} rests most on {where}: {top.claim}."]
        if top.without > why.worst_case * (1 + 1e-9):
            risen = amount(top.without, why.unit)
            lead.append(f"Without that evidence, this route's guarantee would be {risen}.")
    several = len({reason.file for reason in why.reasons}) > 1
    columns = [
        text("Cell"),
        Column(
            "Rise without it", help="How far this route's guarantee would rise without the row."
        ),
        Column("Shadow price", help="The change in the guarantee for a small rise in the bound."),
        text("Per"),
        text("What it says"),
    ]
    rows = [
        (
            str(Place(reason.file if several else None, reason.sheet, reason.cell)),
            None if reason.without is None else round(reason.without - why.worst_case, 10),
            reason.price / (100 if reason.bound.startswith("p_") else 1),
            _PER[reason.bound],
            reason.claim,
        )
        for reason in why.reasons
    ]
    legs = [
        (leg_label(g), g.mean_range[1] - g.mean_range[0], *g.mean_range) for g in why.widest_legs
    ]
    if legs and legs[0][1] > 0:
        lead.append(
            f"The least certain leg is {legs[0][0]}, with {amount(legs[0][1], why.unit)} between "
            "its best and worst mean."
        )
    gaps = Table(
        "Widest legs",
        [text("Leg"), Column("Gap"), Column("Mean from"), Column("Mean to")],
        legs,
        Chart("bars", in_unit("Gap between best and worst mean", why.unit), 0, (1,)),
    )
    return Section("Why this number", lead, [Table("Reasons", columns, rows), gaps])


def measurement_section(plan: MeasurementPlan) -> Section:
    more = counted(plan.observations, "more observation")
    if not plan.measurements or plan.worst_case is None:
        nothing = f"Forecast: {more} of any one arc or path would not lower the guarantee."
        return Section("What to measure next", [nothing, plan.assumption])
    best = plan.measurements[0]
    lead = (
        f"Forecast: {more} of {best.label} would lower the guaranteed average from "
        f"{amount(plan.worst_case)} to {amount(best.worst_case, plan.unit)}."
    )
    columns = [
        text("Measure"),
        Column("Forecast gain"),
        Column("Forecast guarantee"),
        text("Route"),
    ]
    rows = [
        (m.label, m.gain, m.worst_case, "changes" if m.changes_route else "stays")
        for m in plan.measurements
    ]
    chart = Chart("bars", in_unit("Forecast gain, each on its own", plan.unit), 0, (1,))
    table = Table("Measure next", columns, rows, chart)
    return Section("What to measure next", [lead, plan.assumption], [table])


def sweep_section(sweep: Sweep) -> Section:
    solved = [(point, point.result) for point in sweep.points if point.result]
    if not solved:
        none = "No bound is estimated from data, so the confidence level changes nothing."
        return Section("Confidence", [none])
    (first, low), (last, high) = solved[0], solved[-1]
    if low.worst_case is None or high.worst_case is None:
        return Section("Confidence", [guarantee(low)])
    changes = [percent(point.confidence) for point, _ in solved if point.route_changes]
    lead = [
        f"The guarantee goes from {amount(low.worst_case)} at {percent(first.confidence)} "
        f"confidence to {amount(high.worst_case, high.unit)} at {percent(last.confidence)}.",
        f"The best route changes at about {' and '.join(changes)}."
        if changes
        else "The best route is the same at every level tried.",
    ]
    if any(result.status != "optimal" for _, result in solved):
        lead.append(_UNPROVEN)
    rows: list[tuple[Value, ...]] = [
        (
            p.confidence,
            p.result.worst_case,
            "new route" * p.route_changes,
            route_line(p.result) if p.route_changes or p is first else "The same",
        )
        if p.result
        else (p.confidence, None, "", "Bounds this narrow contradict each other")
        for p in sweep.points
    ]
    columns = [
        Column("Confidence", "percent"),
        guarantee_column(low),
        text("Change"),
        text("Route"),
    ]
    table = Table("Confidence", columns, rows, Chart("line", columns[1].title, 0, (1, 2)))
    routes = [
        (f"From {percent(p.confidence)}", r) for p, r in solved if p.route_changes or p is first
    ]
    return Section("Confidence", lead, [table], routes)
