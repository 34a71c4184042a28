"""A histogram of what single trips have cost."""

from collections.abc import Iterable

import numpy as np

from drspp_gui.content.parts import Chart, Column, Table, Value, in_unit
from drspp_gui.model.arrays import Floats

_BARS = 30


def spread_table(
    costs: Floats,
    marks: tuple[tuple[str, float], ...],
    unit: str,
    allowance: float | None,
    title: str = "What single trips have cost",
) -> Table:
    # A rare extreme trip would squeeze all the others into one bar.
    top = max(float(np.quantile(costs, 0.995)), allowance or 0)
    bottom = min(float(np.quantile(costs, 0.005)), top)
    bins = min(_BARS, 5 + len(costs) // 4)
    counts, edges = np.histogram(costs.clip(bottom, top), bins, (bottom, top))
    columns: dict[Column, Iterable[Value]] = {
        Column(in_unit("From", unit)): edges[:-1].tolist(),
        Column("To", help="The last row holds all that is dearer, too."): edges[1:].tolist(),
        Column("Share of trips", "percent"): (counts / len(costs)).tolist(),
    }
    chart = Chart("spread", in_unit(title, unit), 0, (2, 1), marks)
    return Table.of("Spread", columns, chart).spoken(unit)
