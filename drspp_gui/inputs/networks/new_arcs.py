"""The arcs that only a scenario has."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.networks.arcs import read_network
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Severity
from drspp_gui.model.names import did_you_mean, name_key, quoted
from drspp_gui.model.network import Network


def with_new_arcs(
    network: Network, base: list[Cells], nodes: list[Cells], scenarios: list[Table], log: FindingLog
) -> Network:
    """They come last and are absent from the base, so that all scenarios number arcs alike."""
    known: set[tuple[str, ...]] = set()
    adding = []
    units = UnitLedger("min", FindingLog())  # their costs and faults are read with the scenario
    for table in scenarios:
        is_new = _is_new_arc(Cells(table, units, units.log), network, known)
        if is_new.any():
            adding.append(Cells(table.only(is_new), units, units.log))
    if not adding:
        return network
    whole = read_network([*base, *adding], nodes, FindingLog())
    for node in range(len(network.nodes), len(whole.nodes)):
        name = whole.nodes[node]
        advice = did_you_mean(name, network.nodes, "")
        message = f"The base has no node {quoted(name)}, so this scenario adds it. {advice}".strip()
        severity: Severity = "warning" if advice else "info"
        log.add(severity, Code.SCENARIO_READ, whole.first_mention(node), message)
    absent = frozenset(range(network.arc_count, whole.arc_count))
    whole = whole.with_zero_costs(np.arange(whole.arc_count) >= network.arc_count)
    figure = None if network.figure is None else np.append(network.figure, [np.nan] * len(absent))
    titles = [column.title for column in network.columns]
    columns = tuple(column for column in whole.columns if column.title in titles)
    return replace(whole, closed=absent, absent=absent, figure=figure, columns=columns)


def _is_new_arc(cells: Cells, network: Network, known: set[tuple[str, ...]]) -> Bools:
    """Only the first row that gives an arc is new. `known` gains those."""
    is_new = cells.given("from") & cells.given("to") & ~cells.flags("closed")
    columns = (cells.names(column).tolist() for column in ("arc", "from", "to"))
    for row, names in enumerate(zip(*columns, strict=True)):
        name, *ends = map(name_key, names)
        tail, head = map(network.node_by_key.get, ends)
        is_joined = min(tail, head) >= 0 and bool(network.arcs_between(tail, head))
        key = (name,) if name else tuple(ends)
        is_new[row] &= key not in known and not (name in network.arc_by_key if name else is_joined)
        if is_new[row]:
            known.add(key)
    return is_new
