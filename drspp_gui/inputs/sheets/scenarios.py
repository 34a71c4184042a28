"""A scenario's rows of Arcs, Intervals and Paths."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.sheets.arc_changes import read_changes
from drspp_gui.inputs.sheets.intervals import read_intervals
from drspp_gui.inputs.sheets.paths import checked_against_supports, read_paths
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import quoted
from drspp_gui.model.network import Network
from drspp_gui.model.scenarios import ScenarioRows
from drspp_gui.model.settings import Settings

Sheets = Mapping[str, list[Cells]]


def read_scenario(
    name: str, sheets: Sheets, base: Network, settings: Settings, periods: Periods, log: FindingLog
) -> ScenarioRows:
    rows = ScenarioRows(name, *read_changes(sheets["Arcs"], base, settings, log))
    network = rows.network_from(base)
    intervals = read_intervals(sheets["Intervals"], network, settings, periods, log)
    log.add_alike(
        "error",
        Code.ARC_WITHOUT_COST,
        np.flatnonzero(network.is_inferred[intervals.arc]),
        intervals.origins.place,
        lambda row: (
            f"In {quoted(name)} this arc's samples no longer count, and its range came from them. "
            "Give it a min and a max, in a row of Arcs for this scenario."
        ),
    )
    paths = read_paths(sheets["Paths"], sheets["Terms"], network, periods, log, Control())
    paths = checked_against_supports(paths, no_ints(), network.as_stated(), log)
    return replace(rows, intervals=intervals, paths=paths.paths)
