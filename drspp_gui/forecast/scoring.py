"""How allowances fared against the trips that followed."""

import numpy as np

from drspp_gui.model.arrays import Floats


def share_on_time(allowances: Floats, costs: Floats) -> float:
    return float(np.mean(costs <= allowances * (1 + 1e-9)))


def pinball_loss(allowances: Floats, costs: Floats, level: float) -> float:
    """At 90%, a minute late costs nine times as much as a minute to spare."""
    lateness = costs - allowances
    return float(np.maximum(level * lateness, (level - 1) * lateness).sum())
