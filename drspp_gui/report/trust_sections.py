"""The comparison and the backtest, in words and tables."""

from drspp_gui.analysis.backtest import Backtest
from drspp_gui.analysis.comparison import Candidate, Comparison
from drspp_gui.model.names import amount, counted, percent, quoted
from drspp_gui.model.result import Route
from drspp_gui.report.content import Chart, Column, Section, Table, Value, text
from drspp_gui.report.route_tables import in_unit
from drspp_gui.report.sentences import guarantee, query_title, route_beside, route_line


def _against(ours: Candidate, theirs: Candidate, whose: str, unit: str) -> str:
    assert ours.route and theirs.route
    if [leg._index for leg in ours.route.legs] == [leg._index for leg in theirs.route.legs]:
        return f"{whose} is the robust route, so robustness costs nothing here."
    sentence = (
        f"{whose} has a guaranteed average of {amount(theirs.route.worst_case or 0, unit)}, "
        f"against the robust route's {amount(ours.route.worst_case or 0, unit)}."
    )
    if ours.average is None or theirs.average is None:
        return f"{sentence} The data are too patchy to estimate both routes' actual averages."
    price = ours.average - theirs.average
    if price <= 0:
        return f"{sentence} The robust route's estimated average is no higher either."
    share = f" ({percent(price / theirs.average)})" if theirs.average else ""
    return (
        f"{sentence} The price of robustness is an estimated {amount(price, unit)} a trip{share}."
    )


def comparison_section(comparison: Comparison) -> Section:
    result, found = comparison.result, comparison.methods
    if not found:
        return Section("Comparison", [guarantee(result)], subject=query_title(result))
    usable = {candidate.method: candidate for candidate in found if candidate.route}
    lead = [_against(found[0], c, c.label, result.unit) for c in found if c.method == "typed"]
    habit = "average" if "average" in usable else "maximum"
    whose = "The route by plain averages" if habit == "average" else "The route by each arc's max"
    lead.append(_against(found[0], usable[habit], whose, result.unit))
    columns = [
        text("Method"),
        Column("Guaranteed average", help="Its route's worst-case mean under your evidence."),
        Column("Estimated average", help="By the observed means. Blank where there are too few."),
        text("Route"),
        text("Note"),
    ]
    routes: dict[str, tuple[str, Route]] = {}
    rows: list[tuple[Value, ...]] = []
    for c in found:
        if c.route is None:
            rows.append((c.label, None, None, "Does not apply", c.note))
            continue
        first, _ = routes.setdefault(route_line(c.route), (c.label, c.route))
        shown = route_beside(c.route, result) if first == c.label else f"Same as {quoted(first)}"
        rows.append((c.label, c.route.worst_case, c.average, shown, c.note))
    chart = Chart("bars", in_unit("Each method's route", result.unit), 0, (1, 2))
    table = Table("Comparison", columns, rows, chart)
    return Section("Comparison", lead, [table], list(routes.values()), query_title(result))


def backtest_section(test: Backtest) -> Section:
    scores = {score.method: score for score in test.methods}
    ours, plain = scores["robust"], scores["average"]
    lead = [
        f"Built on the earlier {percent(1 - test.holdout)} of the samples, the guarantee held on "
        f"the later {percent(test.holdout)} for {percent(ours.held or 0)} of "
        f"{counted(test.queries, 'route')}."
    ]
    if ours.realised is not None and plain.realised is not None:
        verdict = "did better" if plain.realised < ours.realised else "did worse"
        if amount(plain.realised) == amount(ours.realised):
            verdict = "did as well"
        lead.append(
            f"Plain averages {verdict} on cost: {amount(plain.realised)} against "
            f"{amount(ours.realised, test.unit)}. Their estimate held for "
            f"{percent(plain.held or 0)}."
        )
    columns = [
        text("Method"),
        Column(
            in_unit("Realised mean", test.unit), help="Its routes' mean cost in the later part."
        ),
        Column("Ratio to hindsight", "ratio", "Over the cost of the best route in the later part."),
        Column("Bound held", "percent", "How often the method's own figure was not exceeded."),
        Column("Bound over realised", "ratio", "The median. Nearer to 1 is more informative."),
        text("Note"),
    ]
    rows = [(s.label, s.realised, s.ratio, s.held, s.bound_ratio, s.note) for s in test.methods]
    table = Table("Backtest", columns, rows, Chart("bars", columns[1].title, 0, (1,)))
    return Section("Backtest", [*lead, *test.notes], [table])
