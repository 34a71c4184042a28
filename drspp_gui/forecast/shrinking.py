"""What few trips show is drawn towards what is usual, for averages and allowances alike."""

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.model.arrays import Floats


def likeness_within_days(
    seen: Floats | float, size: Floats | float, days: Floats | float
) -> Floats:
    """The correlation of two trips on one day. Only trips that share a day can show it."""
    pairs = np.maximum(size - days, 0)
    usual = tuning.IMAGINED_PAIRS * tuning.USUAL_CORRELATION
    likeness = (pairs * np.clip(seen, 0, 1) + usual) / (pairs + tuning.IMAGINED_PAIRS)
    doubt = tuning.DOUBT_OF_FEW_DAYS
    guarded: Floats = (likeness * (days - 1) + doubt) / (days - 1 + doubt)
    return guarded


def blended_spread(own: Floats | float, lent: Floats | float, freedom: Floats | float) -> Floats:
    """Erratic routes elsewhere cannot outweigh a route's own steady record."""
    is_settled = freedom >= tuning.TRIPS_THAT_SETTLE_A_SPREAD
    lent = np.where(is_settled, np.minimum(lent, 2 * own), lent)
    own_share = freedom / (freedom + tuning.BORROWED_TRIPS)
    blended: Floats = own_share * own + (1 - own_share) * lent
    return blended
