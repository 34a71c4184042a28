"""The Queries sheet."""

import numpy as np

from drspp_gui.inputs.sheets.references import read_nodes
from drspp_gui.inputs.tables.cells import Cells, distinct
from drspp_gui.inputs.tables.duplicates import repeated_rows
from drspp_gui.inputs.text.limits import read_limits
from drspp_gui.inputs.text.routes import avoided, split_avoid, stops_named
from drspp_gui.inputs.text.rules import read_rules
from drspp_gui.inputs.text.windows import read_clock, read_window
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, TroubleError
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.scenarios import Supposition


def read_queries(sheets: list[Cells], problem: Problem, log: FindingLog) -> tuple[Query, ...]:
    queries = [query for cells in sheets for query in _read(cells, problem)]
    origins = Origins.joined([cells.origins.take(cells.ok) for cells in sheets])
    repeated_rows([distinct(queries)[1]], origins, "The route is listed twice.", log)
    return tuple(queries)


def _read(cells: Cells, problem: Problem) -> list[Query]:
    network = problem.network
    sources = read_nodes(cells, "source", network, cells.required_names("source")).tolist()
    targets = read_nodes(cells, "target", network, cells.required_names("target")).tolist()
    for column in ("source", "target", "via"):
        remarks = list(map(network.remark_on, cells.raw(column)))
        is_far = np.array(remarks, object) != ""
        cells.say("warning", Code.FAR_FROM_THE_MAP, is_far, column, remarks.__getitem__)
    closed = cells.read_each("avoid", lambda text: avoided(split_avoid(text, network), network))
    stops = cells.read_each("via", lambda text: stops_named(text, network))
    names = cells.names("name")
    whens = cells.names("when")
    rules = cells.read_each("where", read_rules)
    usual_rules = read_rules(problem.settings.where)
    nothing = frozenset[int]()
    arrivals = _arrivals(cells)
    limits = cells.read_each("limits", lambda text: read_limits(text, network))
    scenarios = cells.read_each("scenario", problem.scenario_named)
    any_order = cells.flags("any_order").tolist()
    queries = {
        row: Query(
            sources[row],
            targets[row],
            name=names[row],
            when=read_window(whens[row] or problem.settings.when, problem.almanac),
            where=rules.get(row, usual_rules),
            via=stops.get(row, ()),
            any_order=any_order[row],
            limits=limits.get(row, ()),
            scenario=scenarios.get(row, Supposition()),
        )
        .avoiding(*closed.get(row, (nothing, nothing)))
        .arriving_by(arrivals.get(row))
        for row in np.flatnonzero(cells.ok).tolist()
    }
    too_long = {row: trouble for row, query in queries.items() if (trouble := query.too_many_stops)}
    cells.reject_each(too_long, "via")
    return [query for row, query in queries.items() if cells.ok[row]]


def _arrivals(cells: Cells) -> dict[int, int]:
    found = {}
    troubles = {}
    for row in np.flatnonzero(cells.given("arrive_by")).tolist():
        try:
            found[row] = read_clock(cells.raw("arrive_by")[row])
        except TroubleError as error:
            troubles[row] = error
    cells.reject_each(troubles, "arrive_by")
    return found
