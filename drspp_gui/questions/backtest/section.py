"""A backtest as sentences and tables."""

from drspp_gui.content.parts import Chart, Column, Section, Table, in_unit, text
from drspp_gui.content.sentences import promise
from drspp_gui.model.names import amount, counted, percent
from drspp_gui.questions.backtest import allowances, lanes
from drspp_gui.questions.backtest.answer import Backtest


def section(test: Backtest) -> Section:
    """What was promised of single trips comes before the averages."""
    lead: list[str] = []
    tables = []
    if test.overall:
        lead += lanes.sentences(test.overall, test.lanes, test.split)
        tables.append(lanes.lanes_table(test.lanes, test.unit))
    if test.on_time:
        lead.append(allowances.punctuality_sentence(test.on_time))
    if test.methods:
        lead += _of_the_averages(test)
        tables.append(_methods_table(test))
    if test.on_time:
        tables.append(allowances.punctuality_table(test.on_time))
    if test.record:
        lead.append(allowances.rolling_sentence(test.record))
        tables.append(allowances.record_table(test.record))
    return Section("Backtest", [*lead, *test.notes], tables)


def _of_the_averages(test: Backtest) -> list[str]:
    scores = {score.method: score for score in test.methods}
    ours = scores["robust"]
    plain = scores["average"]
    built = f"the earlier {percent(1 - test.holdout)} of the samples"
    judged = f"the later {percent(test.holdout)} of the samples"
    if test.days:
        built = (
            f"{counted(test.observations[0], 'observation')} of {counted(test.days[0], 'day')} "
            f"before {test.split}"
        )
        judged = f"the {counted(test.days[1], 'day')} from then"
    lead = [
        f"{f'For {test.when}: built' if test.when else 'Built'} on {built}, the "
        f"{promise(test.basis)}{' of the average' * bool(test.on_time or test.overall)} held on "
        f"{judged} for {percent(ours.held or 0, -1)} of {counted(test.queries, 'route')}."
    ]
    if ours.realised is not None and plain.realised is not None:
        outcome = "did better" if plain.realised < ours.realised else "did worse"
        if amount(plain.realised) == amount(ours.realised):
            outcome = "did as well"
        lead.append(
            f"Plain averages {outcome} on cost: {amount(plain.realised)} against "
            f"{amount(ours.realised, test.unit)}. Their estimate held for "
            f"{percent(plain.held or 0)}."
        )
    return lead


def _methods_table(test: Backtest) -> Table:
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
    costs = {amount(score.realised) for score in test.methods if score.realised is not None}
    shows_a_point = len(costs) > 1 and test.overall is None
    chart = Chart("bars", columns[1].title, 0, (1,)) if shows_a_point else None
    return Table("Backtest", columns, rows, chart)
