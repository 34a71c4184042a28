"""The Intervals sheet."""

import numpy as np

from drspp_gui.inputs.formats.limits import MOST_INTERVALS_AN_ARC
from drspp_gui.inputs.sheets.references import read_arcs
from drspp_gui.inputs.slips.counts import warn_of_counts
from drspp_gui.inputs.slips.probabilities import warn_of_probabilities
from drspp_gui.inputs.slips.restated import warn_of_restated
from drspp_gui.inputs.slips.tails import warn_of_tails
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.duplicates import repeated_rows
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.model.arrays import number_alike
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import figure, percent
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals
from drspp_gui.model.settings import Settings


def read_intervals(
    sheets: list[Cells], network: Network, settings: Settings, periods: Periods, log: FindingLog
) -> Intervals:
    """An arc with a faulty row loses all its rows, as half of them could seem to contradict."""
    rows = Intervals.joined([_read(cells, network, periods) for cells in sheets])
    ok = np.concatenate([np.empty(0, bool), *(cells.ok for cells in sheets)])
    rows = rows.take(ok & ~np.isin(rows.arc, rows.arc[~ok]))
    stated = rows.take(np.isnan(rows.n))
    columns = [stated.arc, stated.low, stated.high, stated.p_min, stated.p_max, stated.when]
    repeated_rows(columns, stated.origins, "It states the same range again.", log)
    subject = stated.arc, stated.low, stated.high, stated.when
    warn_of_restated(subject, "p_min", stated.p_min, stated.origins, log)
    warn_of_restated(subject, "p_max", stated.p_max, stated.origins, log)
    warn_of_tails(stated, network, log)
    sizes = np.bincount(rows.arc)
    if settings.bounds == "tight" and sizes.max(initial=0) > MOST_INTERVALS_AN_ARC:
        ends = np.nan_to_num([rows.low, rows.high], nan=-1)
        stated_apart = np.isnan(rows.n) * np.arange(len(rows.n))  # counts will be pooled
        sizes = np.bincount(rows.arc[number_alike(rows.arc, *ends, stated_apart)[1]])
    log.add_alike(
        "error",
        Code.TOO_LARGE,
        np.flatnonzero(sizes > MOST_INTERVALS_AN_ARC),
        lambda arc: rows.origins.place(int(np.flatnonzero(rows.arc == arc)[MOST_INTERVALS_AN_ARC])),
        lambda arc: (
            f"{network.arc_label(arc)} has {sizes[arc]:,} intervals, and the limit is "
            f"{MOST_INTERVALS_AN_ARC}. Use wider bins, or put the observations in Samples."
        ),
    )
    rows = rows.take(sizes[rows.arc] <= MOST_INTERVALS_AN_ARC)
    warn_of_counts(rows, network, settings.shared_endpoint, log)
    return rows


def _read(cells: Cells, network: Network, periods: Periods) -> Intervals:
    arc = read_arcs(cells, network)
    low, high, p_min, p_max, p, count, n = map(
        cells.numbers, ("low", "high", "p_min", "p_max", "p", "count", "n")
    )
    stated = cells.given("p_min", "p_max", "p")
    counted = cells.given("count")
    if len(cells) and not cells.has("p_min", "p_max", "p", "count"):
        cells.reject_header(
            Code.COLUMN_MISSING, "Intervals needs the columns p_min and p_max, or count and n."
        )
    cells.reject(
        Code.ENDS_SWAPPED,
        low > high,
        "low",
        lambda row: f"low {figure(low[row])} is above high {figure(high[row])}. Swap them?",
    )
    cells.reject(
        Code.ENDS_SWAPPED,
        p_min > p_max,
        "p_min",
        lambda row: f"p_min {percent(p_min[row])} is above p_max {percent(p_max[row])}. Swap them?",
    )
    cells.reject(
        Code.CELLS_CONFLICT,
        cells.given("p") & cells.given("p_min", "p_max"),
        "p",
        "Give p, or p_min and p_max: not both.",
    )
    cells.reject(
        Code.CELLS_CONFLICT,
        stated & counted,
        "count",
        "This row has a probability and a count. Keep one of them.",
    )
    cells.reject(
        Code.CELL_BLANK,
        counted & ~cells.given("n"),
        "n count",
        "A count needs n: the observations in all.",
    )
    cells.reject(
        Code.CELL_BLANK,
        ~stated & ~counted & cells.given("n") & cells.ok,
        "count n",
        "n needs a count: the observations in this interval. Type 0 if there were none.",
    )
    cells.reject(
        Code.NOT_A_COUNT, counted & (n == 0), "n", "n is 0. Give at least 1, or remove the row."
    )
    cells.reject(
        Code.ENDS_SWAPPED,
        (count > n) & (n > 0),
        "count",
        lambda row: f"The count {figure(count[row])} is above n, {figure(n[row])}. Swap them?",
    )
    cells.say(
        "warning",
        Code.CELL_IGNORED,
        stated & ~counted & cells.given("n"),
        "n",
        "n is ignored without a count.",
    )
    nothing = "This row has no probability and no count, so it bounds nothing."
    cells.say(
        "warning", Code.BOUNDS_NOTHING, ~stated & ~counted & cells.ok, "p_max p count", nothing
    )
    outside = (low > network.support_max[arc]) | (high < network.support_min[arc])
    cells.say(
        "warning",
        Code.OUTSIDE_RANGE,
        outside & cells.ok,
        "low high",
        "This interval lies outside the arc's min and max, so nothing can fall in it.",
    )
    p_min = np.where(np.isnan(p), p_min, p)
    p_max = np.where(np.isnan(p), p_max, p)
    n = np.where(counted, n, np.nan)
    when = periods.numbers(cells.names("when"))
    rows = Intervals(arc, low, high, p_min, p_max, count, n, cells.origins, when)
    warn_of_probabilities(cells, rows)
    return rows
