"""A scenario's rows of Arcs."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.networks.arc_columns import other_numeric_columns, read_arc_column
from drspp_gui.inputs.networks.arc_costs import read_costs, read_means
from drspp_gui.inputs.networks.lengths import read_lengths
from drspp_gui.inputs.sheets.references import read_arcs
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.duplicates import first_alike
from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.limits import ArcColumn
from drspp_gui.model.names import figure, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.scenarios import ArcChanges
from drspp_gui.model.settings import Settings

Figures = dict[str, Floats]  # by the title of a column of the base; NaN for a blank


def read_changes(
    sheets: list[Cells], base: Network, settings: Settings, log: FindingLog
) -> tuple[ArcChanges, Figures]:
    """Of the sound rows."""
    columns = [column for column in base.columns if column.role not in ("min", "max", "cost")]
    parts = []
    figures = [np.empty((len(columns), 0))]
    for whole in sheets:
        names_a_street = whole.given("street") & ~whole.given("arc", "from", "to")
        of_streets = Cells(whole.table.only(names_a_street), whole.units, log)
        parts.append(_closed_streets(of_streets, base))
        figures.append(np.full((len(columns), len(parts[-1].arc)), np.nan))
        cells = Cells(whole.table.only(~names_a_street), whole.units, log)
        own = {column: _figures(cells, column, base) for column in columns}
        changes = _changes(cells, base, settings, own)
        parts.append(changes.take(cells.ok))
        figures.append(np.reshape(list(own.values()), (len(columns), len(cells)))[:, cells.ok])
    changes = ArcChanges.joined(parts)
    rows = list(np.hstack(figures))
    is_first = _is_first_for_its_arc(changes, rows, log)
    titles = (column.title for column in columns)
    return changes.take(is_first), dict(zip(titles, (row[is_first] for row in rows), strict=True))


def _closed_streets(cells: Cells, base: Network) -> ArcChanges:
    advice = "A whole street can only be closed. To change one block, give its from and to."
    cells.reject(Code.CELL_BLANK, ~cells.flags("closed"), "closed street", advice)
    found = cells.read_each("street", base.arcs_of_street)
    rows = np.array([row for row, arcs in found.items() for _ in arcs], np.int64)
    arcs = np.array([arc for own in found.values() for arc in own], np.int64)
    blank = np.full(len(arcs), np.nan)
    means = np.full((len(arcs), 2), np.nan)
    return ArcChanges(arcs, np.ones(len(arcs), bool), blank, blank, means, cells.origins.take(rows))


def _changes(
    cells: Cells, base: Network, settings: Settings, figures: dict[ArcColumn, Floats]
) -> ArcChanges:
    arcs = _arcs_meant(cells, base)
    is_closed = cells.flags("closed")
    _reject_increments(cells)
    least, greatest, single, _ = read_costs(cells, np.full(len(cells), np.nan))
    single = np.where(np.isnan(single), _by_length_and_speed(cells, base, arcs, figures), single)
    is_single = np.isnan(least) & np.isnan(greatest)
    least = np.where(is_single, single, least)
    greatest = np.where(is_single, single * (settings.spread or 1), greatest)
    has_range = ~np.isnan(least) | ~np.isnan(greatest) | cells.given("mean_min", "mean_max")
    is_costless = np.isin(arcs, list(base.closed))
    has_range = (has_range | is_costless) & ~is_closed & cells.ok
    stated = base.as_stated()
    least = np.where(np.isnan(least), stated.support_min[arcs], least)
    base_max = np.where(is_costless, np.inf, stated.support_max[arcs])
    greatest = np.where(np.isnan(greatest), base_max, greatest)
    cells.reject(
        Code.CELL_BLANK,
        has_range & np.isinf(greatest),
        "max cost",
        "The base states no max for this arc. Give the most that it can cost in this scenario.",
    )
    cells.reject(
        Code.ENDS_SWAPPED,
        has_range & (least > greatest),
        "min max",
        lambda row: (
            f"With the blank end taken from the base, min {figure(least[row])} is above max "
            f"{figure(greatest[row])}. Give both."
        ),
    )
    means = read_means(cells, least, greatest)
    least[~has_range] = greatest[~has_range] = np.nan
    has_figures = ~np.isnan([*figures.values(), greatest]).all(axis=0)
    cells.say(
        "warning",
        Code.ROW_IGNORED,
        cells.ok & ~has_figures & ~is_closed & ~np.isin(arcs, list(base.shut)),
        "scenario",
        "This row changes nothing. Give a new min and max, a yes in a column closed, or a figure "
        "in a column that the base has too.",
    )
    for index in other_numeric_columns(cells.table, base.columns):
        if index not in cells.table.columns.values():
            message = (
                f"The base has no column {quoted(cells.table.titles[index])}, so it is ignored."
            )
            cells.log.add("warning", Code.COLUMN_IGNORED, cells.table.place(-1, index), message)
    return ArcChanges(arcs, is_closed, least, greatest, means, cells.origins)


def _reject_increments(cells: Cells) -> None:
    for role in ("min", "max", "cost"):
        is_more = np.array([str(cell).lstrip().startswith("+") for cell in cells.raw(role)], bool)
        message = "A scenario replaces a cost. Give the new one, and not what is added to it."
        cells.reject(Code.NUMBER_IN_DOUBT, is_more, role, message)


def _by_length_and_speed(
    cells: Cells, base: Network, arcs: Ints, figures: dict[ArcColumn, Floats]
) -> Floats:
    """The base's figure, in proportion. An arc that has none needs both from its own row."""
    seconds = read_lengths(Cells(cells.table, cells.units, FindingLog()), [])[1]
    own = seconds / (cells.units.seconds or np.nan)
    roles = {column.role: column for column in base.columns}
    if base.figure is None or "speed" not in roles:
        return own
    with np.errstate(divide="ignore", invalid="ignore"):
        faster = figures[roles["speed"]] / roles["speed"].values[arcs]
        longer = np.full(len(arcs), np.nan)
        if "length" in roles and "cost" not in roles:
            longer = figures[roles["length"]] / roles["length"].values[arcs]
        scaled = base.figure[arcs] * np.nan_to_num(longer, nan=1) / np.nan_to_num(faster, nan=1)
    stands_still = "Nothing moves at this speed. Put yes in a column closed instead."
    cells.reject(Code.IMPOSSIBLE_TIME, faster == 0, "speed", stands_still)
    is_scaled = np.isfinite(scaled) & (~np.isnan(faster) | ~np.isnan(longer))
    is_scaled &= ~np.isin(arcs, list(base.absent))
    return np.where(is_scaled, scaled, own)


def _arcs_meant(cells: Cells, base: Network) -> Ints:
    """A row's ends mean an arc of the base, or else the one that a scenario adds between them."""
    arcs = read_arcs(cells, replace(base, absent=_beside_others(base)))
    is_two_way = cells.flags("two_way")
    cells.reject(
        Code.CELLS_CONFLICT,
        (arcs >= 0) & cells.given("two_way") & (is_two_way != base.two_way[arcs]),
        "two_way",
        lambda row: (
            f"This row is about {base.arc_label(arcs[row])}, and a scenario cannot change its "
            "direction. Leave this blank, with a row for each arc that changes."
        ),
    )
    return arcs


def _beside_others(base: Network) -> frozenset[int]:
    return frozenset(
        arc for arc in base.absent if base.arcs_between(base.tail[arc], base.head[arc])
    )


def _figures(cells: Cells, of_the_base: ArcColumn, base: Network) -> Floats:
    column = read_arc_column(cells, of_the_base, base.columns)
    cells.log.add_troubles(
        "error", np.flatnonzero(column.faults), column.origins.place, column.faults.__getitem__
    )
    cells.ok &= ~column.faults.astype(bool)
    return column.values


def _is_first_for_its_arc(changes: ArcChanges, figures: list[Floats], log: FindingLog) -> Bools:
    """Both directions of a two-way arc may well be listed, if they say the same."""
    rows = np.arange(len(changes.arc))
    if not len(rows):
        return no_bools()
    first = first_alike([changes.arc])
    cells = [changes.arc, changes.is_closed, changes.least, changes.greatest, *changes.means.T]
    log.add_alike(
        "error",
        Code.LISTED_AGAIN,
        np.flatnonzero((first_alike([*cells, *figures]) != first) & (changes.arc >= 0)),
        changes.origins.place,
        lambda row: (
            f"{changes.origins.place(first[row]).address} already changes this arc in the same "
            "scenario. Keep one of the two rows."
        ),
    )
    is_first: Bools = first == rows
    return is_first
