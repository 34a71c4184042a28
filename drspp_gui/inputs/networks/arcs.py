"""The Arcs sheet."""

from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.networks.arc_columns import read_arc_columns, with_twins_checked
from drspp_gui.inputs.networks.arc_costs import read_costs, read_means
from drspp_gui.inputs.networks.arc_directions import read_directions
from drspp_gui.inputs.networks.lengths import read_lengths
from drspp_gui.inputs.networks.listed_again import warn_of_arcs_listed_again
from drspp_gui.inputs.networks.nodes import read_shapes
from drspp_gui.inputs.networks.spellings import Register
from drspp_gui.inputs.tables.cells import Cells, Names
from drspp_gui.inputs.tables.duplicates import first_alike, repeated_rows
from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import counted, name_text, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.problem import Problem


@dataclass(frozen=True, eq=False)
class _Rows(Columnar):
    tail: Ints = field(default_factory=no_ints)
    head: Ints = field(default_factory=no_ints)
    name: Ints = field(default_factory=no_ints)
    two_way: Bools = field(default_factory=no_bools)
    least: Floats = field(default_factory=no_floats)
    greatest: Floats = field(default_factory=no_floats)
    least_blank: Bools = field(default_factory=no_bools)
    greatest_blank: Bools = field(default_factory=no_bools)
    is_shut: Bools = field(default_factory=no_bools)
    metres: Floats = field(default_factory=no_floats)
    figure: Floats = field(default_factory=no_floats)
    means: Floats = field(default_factory=lambda: np.empty((0, 2)))
    geometry: Objects = field(default_factory=lambda: np.empty(0, object))
    streets: Objects = field(default_factory=lambda: np.empty((0, 3), object))  # its own, its ends'
    origins: Origins = field(default_factory=Origins)


def read_network(sheets: list[Cells], node_sheets: list[Cells], log: FindingLog) -> Network:
    """An arc with a faulty min or max stays, with NaN, so that other rows can still refer to it."""
    nodes = Register()
    names = Register()
    rows = _Rows.joined([_read(cells, nodes, names, node_sheets) for cells in sheets])
    renumbered = nodes.join_alike(
        rows.tail, rows.head, {text for cells in sheets for text in cells.table.grid.padded}
    )
    rows = replace(rows, tail=renumbered[rows.tail], head=renumbered[rows.head])
    columns = [
        rows.tail,
        rows.head,
        rows.name,
        rows.two_way,
        rows.least,
        rows.greatest,
        rows.figure,
        rows.metres,
        rows.is_shut,
        *rows.means.T,
    ]
    is_export = any(cells.table.grid.is_export for cells in sheets)
    is_repeated = repeated_rows(
        columns, rows.origins, "It counts as one arc.", FindingLog() if is_export else log
    )
    numeric = read_arc_columns(sheets, rows.origins)
    if is_repeated.any():
        twins = first_alike(columns)
        numeric = [with_twins_checked(column, twins).take(~is_repeated) for column in numeric]
    rows = rows.take(~is_repeated)
    spellings = [*names.spellings, ""]
    _, first, inverse = np.unique(rows.name, return_index=True, return_inverse=True)
    log.add_alike(
        "error",
        Code.NAME_IN_DOUBT,
        np.flatnonzero((rows.name >= 0) & (first[inverse] != np.arange(len(inverse)))),
        lambda row: rows.origins.place(row, "arc"),
        lambda row: (
            f"{quoted(spellings[rows.name[row]])} already names the arc at "
            f"{rows.origins.place(int(first[inverse[row]]), 'arc')}. Give each arc its own name, "
            "or head this column notes."
        ),
    )
    network = Network(
        nodes=tuple(nodes.spellings),
        tail=rows.tail,
        head=rows.head,
        two_way=rows.two_way,
        arc_names=tuple(spellings[name] for name in rows.name.tolist()),
        support_min=rows.least,
        support_max=rows.greatest,
        min_inferred=rows.least_blank,
        max_inferred=rows.greatest_blank,
        origins=rows.origins,
        stated_means=None if np.isnan(rows.means).all() else rows.means,
        metres=rows.metres,
        shut=frozenset(np.flatnonzero(rows.is_shut).tolist()),
        columns=tuple(numeric),
        figure=None if np.isnan(rows.figure).all() else rows.figure,
        shapes=read_shapes(rows.geometry),
        street_names=tuple(map(name_text, rows.streets[:, 0]))
        if (rows.streets[:, 0] != "").any()
        else (),
        node_labels={
            int(ends[row]): name_text(labels[row])
            for ends, labels in ((rows.head, rows.streets[:, 2]), (rows.tail, rows.streets[:, 1]))
            for row in np.flatnonzero(labels != "").tolist()
        },
    )
    if not is_export:
        warn_of_arcs_listed_again(network, log)
    return network


def _read(cells: Cells, nodes: Register, names: Register, node_sheets: list[Cells]) -> _Rows:
    tail, head = nodes.number(cells.required_names("from"), cells.required_names("to"))
    metres, seconds = read_lengths(cells, node_sheets)
    least, greatest, figure, back = read_costs(cells, seconds)
    blank = np.isnan(least) & cells.ok, np.isnan(greatest) & cells.ok
    means = read_means(cells, least, greatest)
    (name,) = names.number(cells.names("arc"))
    way = read_directions(cells, tail, head)
    tail, head = np.where(way < 0, [head, tail], [tail, head])
    geometry = cells.raw("geometry")
    streets = np.column_stack([cells.raw(role) for role in ("street", "from_street", "to_street")])
    streets[way < 0, 1:] = streets[way < 0, :0:-1]
    rows = _Rows(
        tail,
        head,
        name,
        way == 0,
        least,
        greatest,
        *blank,
        cells.flags("closed"),
        metres,
        figure,
        means,
        geometry,
        streets,
        cells.origins,
    )
    if cells.has("reverse_cost"):
        rows = _with_ways_back(rows, back, names)
    return rows.take((rows.tail >= 0) & (rows.head >= 0))


def _with_ways_back(rows: _Rows, back: Floats, names: Register) -> _Rows:
    """As pgRouting has it: a negative figure means that there is no way in that direction."""
    is_same = back == rows.figure
    has_both = (back >= 0) & ~(rows.figure < 0)
    own = [
        f"{names.spellings[n]} (back)" if n >= 0 and both else ""
        for n, both in zip(rows.name.tolist(), has_both & ~is_same, strict=True)
    ]
    (name,) = names.number(Names(own, np.arange(len(own))))
    backwards = replace(
        rows,
        tail=rows.head,
        head=rows.tail,
        name=np.where(has_both, name, rows.name),
        figure=back,
        streets=rows.streets[:, [0, 2, 1]],
        two_way=np.zeros(len(back), bool),
    )
    forwards = replace(rows, two_way=np.where(np.isnan(back), rows.two_way, is_same))
    return _Rows.joined([forwards.take(~(rows.figure < 0)), backwards.take((back >= 0) & ~is_same)])


def with_figures(problem: Problem, log: FindingLog) -> Problem:
    """An arc's samples replace its figure. Among others that have samples, its range stays
    blank."""
    network = problem.network
    spread = problem.settings.spread
    if network.figure is None:
        return problem
    if spread is None and problem.sample_count:
        return problem
    settled = ~np.isnan(network.figure) & network.min_inferred & network.max_inferred
    settled &= problem.arc_samples.counts(network.arc_count) == 0
    if network.streets and not len(problem.arc_samples.value) and not log.error_count:
        message = (
            "There is no log beside this map, so times are estimates from speed limits. They leave "
            "out traffic and lights. Add GPS pings or journeys for times to plan on."
        )
        log.add("warning", Code.SPEED_LIMITS_ONLY, network.origins.place(0), message)
    elif spread is None and settled.any() and not network.streets:
        message = (
            "Each arc has one figure, which is taken as certain. To allow for delays, set spread "
            "(1.5 is half as much again), or add a log."
        )
        log.add(
            "info",
            Code.FIGURES_TAKEN_AS_CERTAIN,
            network.origins.place(int(settled.argmax()), "cost", "speed"),
            message,
        )
    ends = (np.where(settled, network.figure * factor, np.nan) for factor in (1, spread or 1))
    network = network.with_extremes(*ends)
    inferred = network.min_inferred & ~settled, network.max_inferred & ~settled
    return replace(
        problem, network=replace(network, min_inferred=inferred[0], max_inferred=inferred[1])
    )


def report_unranged(
    network: Network, arcs: Bools, has_samples: bool, advice: str, log: FindingLog
) -> None:
    """A list of links beside a log may well have some that were never logged."""
    is_list = np.array(
        [not {"min", "max"} & source.columns.keys() for source in network.origins.sources]
    )
    is_list = is_list[network.origins.source]
    if (arcs & is_list).all() and not has_samples:
        message = (
            "No column gives the arcs' costs: min and max, cost, or length and speed. Nor is there "
            "a log."
        )
        log.add("error", Code.COLUMN_MISSING, network.origins.place(0), f"{message} {advice}")
        return
    holes = np.flatnonzero(arcs & is_list)
    if len(holes):
        named = ", ".join(map(network.arc_label, holes[:3])) + (", …" if len(holes) > 3 else "")
        message = f"Left out, with no cost and no samples: {counted(len(holes), 'arc')} ({named})."
        log.add("warning", Code.ARC_WITHOUT_COST, network.origins.place(holes[0]), message)
        arcs = arcs & ~np.isin(np.arange(len(arcs)), holes)

    def report(column: str, extreme: str, blank: Bools) -> None:
        log.add_alike(
            "error",
            Code.ARC_WITHOUT_COST,
            np.flatnonzero(arcs & blank),
            lambda arc: network.origins.place(arc, column),
            lambda arc: (
                f"{network.arc_label(arc)} has no {column}. Give the {extreme} that it can cost "
                f"in a column headed {column}, or give it samples."
            ),
        )

    report("min", "least", network.min_inferred)
    report("max", "most", network.max_inferred)
