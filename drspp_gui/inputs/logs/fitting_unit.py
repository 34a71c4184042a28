"""Trips that last for days are counted in days."""

from collections.abc import Mapping, Sequence

import numpy as np

from drspp_gui.inputs.logs.trial import try_out
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.settings import Settings
from drspp_gui.model.window import DATE_ONLY, DAY

_WITH_BARE_COSTS = ("Arcs", "Intervals", "Paths")  # which are minutes beside a log of moments
_FEWEST_DAYS = 2  # that the usual trip takes


def lasts_for_days(tables: Mapping[str, Sequence[Table]], settings: Settings) -> bool:
    """Only if every cost is worked out from moments, so that no figure changes its meaning."""
    logs = tables["Samples"]
    if not logs or any(tables[name] for name in _WITH_BARE_COSTS):
        return False
    if any("value" in log.columns for log in logs):
        return False
    trial = try_out(logs[0], settings, LOOKED_AT)
    if trial is None or not len(trial.trips.value):
        return False
    usual_seconds = 60 * np.median(trial.trips.value)
    is_by_dates = trial.trips.precision == DATE_ONLY and "speed" not in logs[0].columns
    return is_by_dates or bool(usual_seconds >= _FEWEST_DAYS * DAY)
