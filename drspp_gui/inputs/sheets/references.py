"""Other sheets' references to the nodes and arcs of Arcs."""

import numpy as np

from drspp_gui.inputs.tables.cells import Cells, Names
from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.names import did_you_mean, quoted
from drspp_gui.model.network import Network


def read_nodes(cells: Cells, column: str, network: Network, names: Names | None = None) -> Ints:
    """-1 where the name is blank or has been reported as unknown."""
    spelt = names or cells.names(column)
    nodes = spelt.look_up(network.node_by_key)
    cells.reject_troubled(
        spelt.given & (nodes < 0), column, lambda row: network.no_such_node(spelt[row])
    )
    return nodes


def read_arcs(cells: Cells, network: Network) -> Ints:
    return read_directed_arcs(cells, network, np.ones(len(cells), bool))[0]


def read_directed_arcs(cells: Cells, network: Network, wanted: Bools) -> tuple[Ints, Ints]:
    """The arc that each `wanted` row names, or -1 where that is unclear; and its direction."""
    if not cells.has("arc") and not (cells.has("from") and cells.has("to")):
        if wanted.any():
            cells.reject_header(
                Code.COLUMN_MISSING,
                "Say which arc a row is about: add a column arc, or from and to.",
            )
        return np.full(len(cells), -1), np.zeros(len(cells), np.int64)
    names = cells.names("arc")
    named = names.look_up(network.arc_by_key) if cells.has("arc") else np.full(len(cells), -1)

    def no_such_name(row: int) -> str:
        advice = did_you_mean(names[row], network.arc_names, "Name it there, or give from and to.")
        return f"Arcs has no arc named {quoted(names[row])}. {advice}"

    tail = read_nodes(cells, "from", network)
    head = read_nodes(cells, "to", network)
    # A log may name its legs where Arcs does not.
    goes_by_name = cells.given("arc") & (bool(network.arc_by_key) | (tail < 0) | (head < 0))
    cells.reject(Code.UNKNOWN_NAME, names.given & goes_by_name & (named < 0), "arc", no_such_name)
    by_ends = ~goes_by_name & wanted
    cells.reject(
        Code.CELL_BLANK,
        by_ends & ~cells.given("from"),
        "from arc",
        "Give an arc's name, or from and to.",
    )
    cells.reject(
        Code.CELL_BLANK,
        by_ends & cells.given("from") & ~cells.given("to"),
        "to",
        "to is blank. Fill it in.",
    )

    by_ends &= (tail >= 0) & (head >= 0)
    matched, count = network.match_ends(tail, head)
    cells.reject_troubled(
        by_ends & (count == 0), "from", lambda row: network.no_such_arc(tail[row], head[row])
    )
    if network.figure is not None:  # exports have parallel arcs that no log tells apart
        for row in np.flatnonzero(by_ends & (count > 1)).tolist():
            rivals = network.arcs_between(tail[row], head[row])
            if not np.isnan(network.figure[rivals]).all():
                matched[row] = rivals[np.nanargmin(network.figure[rivals])]
                count[row] = 1
                message = (
                    "Several arcs join these nodes. Such rows are taken for the cheapest, "
                    f"{network.arc_label(matched[row])}."
                )
                cells.log.add(
                    "warning", Code.NAME_IN_DOUBT, cells.origins.place(row, "from"), message
                )
    cells.reject(
        Code.NAME_IN_DOUBT,
        by_ends & (count > 1),
        "from",
        lambda row: (
            f"{count[row]} arcs lead from {quoted(network.nodes[tail[row]])} to "
            f"{quoted(network.nodes[head[row]])}. Name them in Arcs, and give the name under arc."
        ),
    )

    def fits(start: Ints, end: Ints) -> Bools:
        agrees: Bools = ((tail < 0) | (tail == start[named])) & ((head < 0) | (head == end[named]))
        return agrees

    backwards = network.two_way[named] & fits(network.head, network.tail)
    cells.reject(
        Code.CELLS_CONFLICT,
        (named >= 0) & ~fits(network.tail, network.head) & ~backwards,
        "arc",
        lambda row: f"This is {network.arc_label(named[row])}, but from and to say otherwise.",
    )
    arcs = np.where(by_ends & (count == 1), matched, named)
    return arcs, np.where(tail == network.tail[arcs], 1, -1) * (tail >= 0)
