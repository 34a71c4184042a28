"""The Arcs sheet, and other sheets' references to it."""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import counted, did_you_mean, figure, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.units import METRES_IN
from drspp_gui.workbook.cells import Cells, Names
from drspp_gui.workbook.sheets.duplicates import repeated_rows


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
    metres: Floats = field(default_factory=no_floats)
    origins: Origins = field(default_factory=Origins)


class _Register:
    """Numbers names in order of appearance, and keeps the first spelling of each."""

    def __init__(self) -> None:
        self.spellings: list[str] = []
        self._numbers = {"": -1}

    def number(self, *columns: Names) -> list[Ints]:
        """The columns are read together, row by row."""
        spellings = [name for column in columns for name in column.spellings]
        offsets = np.cumsum([0, *(len(column.spellings) for column in columns[:-1])])
        codes = np.column_stack([column.code for column in columns]) + offsets
        numbers = [-1] * len(spellings)
        for code in dict.fromkeys(codes.ravel().tolist()):
            numbers[code] = self._numbers.setdefault(name_key(spellings[code]), len(self.spellings))
            if numbers[code] == len(self.spellings):
                self.spellings.append(spellings[code])
        return list(np.array(numbers, np.int64)[codes.T])


def read_network(sheets: list[Cells], log: FindingLog) -> Network:
    """An arc with a faulty min or max stays, with NaN, so that other rows can still refer to it."""
    nodes, names = _Register(), _Register()
    rows = _Rows.joined([_read(cells, nodes, names) for cells in sheets])
    columns = [rows.tail, rows.head, rows.name, rows.two_way, rows.least, rows.greatest]
    rows = rows.take(~repeated_rows(columns, rows.origins, "It counts as one arc.", log))
    spellings = [*names.spellings, ""]
    _, first, inverse = np.unique(rows.name, return_index=True, return_inverse=True)
    log.add_alike(
        "error",
        np.flatnonzero((rows.name >= 0) & (first[inverse] != np.arange(len(inverse)))),
        lambda row: rows.origins.place(row, "arc"),
        lambda row: (
            f"{quoted(spellings[rows.name[row]])} already names the arc at "
            f"{rows.origins.place(int(first[inverse[row]]), 'arc')}. Give each arc its own name, "
            "or head this column notes."
        ),
    )
    return Network(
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
        metres=rows.metres,
    )


def _read(cells: Cells, nodes: _Register, names: _Register) -> _Rows:
    tail, head = nodes.number(cells.required_names("from"), cells.required_names("to"))
    least, greatest = cells.numbers("min"), cells.numbers("max")
    for column, values in (("min", least), ("max", greatest)):
        cells.reject(values < 0, column, "A cost cannot be negative. Give 0 or more.")
    cells.reject(
        (least > greatest) & (greatest >= 0),
        "min",
        lambda row: f"min {figure(least[row])} is above max {figure(greatest[row])}. Swap them?",
    )
    least[~cells.ok] = greatest[~cells.ok] = np.nan
    blank = ~cells.given("min") & cells.ok, ~cells.given("max") & cells.ok
    (name,), two_way = names.number(cells.names("arc")), cells.flags("two_way")
    rows = _Rows(tail, head, name, two_way, least, greatest, *blank, _metres(cells), cells.origins)
    return rows.take((tail >= 0) & (head >= 0))


def _metres(cells: Cells) -> Floats:
    """NaN without a unit, or a figure: only a log of speeds needs these, and it then says so."""
    unit = cells.table.headers[cells.table.columns["length"]].unit if cells.has("length") else None
    if unit not in METRES_IN:
        return np.full(len(cells), np.nan)
    return Cells(cells.table, cells.units, FindingLog()).numbers("length") * METRES_IN[unit]


def report_unranged(network: Network, arcs: Bools, has_samples: bool, log: FindingLog) -> None:
    """A list of links beside a log may well have some that were never logged."""
    is_list = np.array(
        [not {"min", "max"} & source.columns.keys() for source in network.origins.sources]
    )
    if len(holes := np.flatnonzero(arcs & has_samples & is_list[network.origins.source])):
        named = ", ".join(map(network.arc_label, holes[:3])) + ", …" * (len(holes) > 3)
        said = f"Left out, with no cost and no samples: {counted(len(holes), 'arc')} ({named})."
        log.add("warning", network.origins.place(holes[0]), said)
        arcs = arcs & ~np.isin(np.arange(len(arcs)), holes)

    def report(column: str, extreme: str, blank: Bools) -> None:
        log.add_alike(
            "error",
            np.flatnonzero(arcs & blank),
            lambda arc: network.origins.place(arc, column),
            lambda arc: (
                f"{network.arc_label(arc)} has no {column}. Give the {extreme} that it can cost "
                f"in a column headed {column}, or give it samples."
            ),
        )

    report("min", "least", network.min_inferred)
    report("max", "most", network.max_inferred)


def read_nodes(cells: Cells, column: str, network: Network, names: Names | None = None) -> Ints:
    """-1 where the name is blank or has been reported as unknown."""
    spelt = names or cells.names(column)
    nodes = spelt.look_up(network.node_by_key)
    cells.reject(spelt.given & (nodes < 0), column, lambda row: network.no_such_node(spelt[row]))
    return nodes


def read_arcs(cells: Cells, network: Network) -> Ints:
    return read_directed_arcs(cells, network, np.ones(len(cells), bool))[0]


def read_directed_arcs(cells: Cells, network: Network, wanted: Bools) -> tuple[Ints, Ints]:
    """The arc that each `wanted` row names, or -1 where that is unclear; and its direction."""
    if not cells.has("arc") and not (cells.has("from") and cells.has("to")):
        if wanted.any():
            cells.reject_header("Say which arc a row is about: add a column arc, or from and to.")
        return np.full(len(cells), -1), np.zeros(len(cells), np.int64)
    names = cells.names("arc")
    named = names.look_up(network.arc_by_key) if cells.has("arc") else np.full(len(cells), -1)

    def no_such_name(row: int) -> str:
        advice = did_you_mean(names[row], network.arc_names, "Name it there, or give from and to.")
        return f"Arcs has no arc named {quoted(names[row])}. {advice}"

    tail, head = read_nodes(cells, "from", network), read_nodes(cells, "to", network)
    # A log may name its legs where Arcs does not.
    goes_by_name = cells.given("arc") & (bool(network.arc_by_key) | (tail < 0) | (head < 0))
    cells.reject(names.given & goes_by_name & (named < 0), "arc", no_such_name)
    by_ends = ~goes_by_name & wanted
    cells.reject(by_ends & ~cells.given("from"), "from arc", "Give an arc's name, or from and to.")
    cells.reject(
        by_ends & cells.given("from") & ~cells.given("to"), "to", "to is blank. Fill it in."
    )

    by_ends &= (tail >= 0) & (head >= 0)
    matched, count = network.match_ends(tail, head)
    cells.reject(
        by_ends & (count == 0), "from", lambda row: network.no_such_arc(tail[row], head[row])
    )
    cells.reject(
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
        (named >= 0) & ~fits(network.tail, network.head) & ~backwards,
        "arc",
        lambda row: f"This is {network.arc_label(named[row])}, but from and to say otherwise.",
    )
    arcs = np.where(by_ends & (count == 1), matched, named)
    return arcs, np.where(tail == network.tail[arcs], 1, -1) * (tail >= 0)
