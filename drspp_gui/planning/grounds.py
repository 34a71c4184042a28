"""All that one selection of rows gives, by both roads.

    the paper's:   rows → bounds → ambiguity set → cost models
    a log's:       rows → histories → forecasts

They meet where a forecast gives an arc's bound.
"""

from dataclasses import dataclass

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.cleaning.cleaned import clean
from drspp_gui.evidence.logged import Unsampled
from drspp_gui.evidence.preparation import Evidence, prepare
from drspp_gui.forecast.pooled.averages import Factors
from drspp_gui.histories.street_times import StreetTimes
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.problem import Problem
from drspp_gui.planning.arc_forecasts import ArcForecasts
from drspp_gui.planning.models import LogModel
from drspp_gui.planning.outlooks import Outlooks
from drspp_gui.solvers.costs import CostModels


@dataclass(frozen=True, eq=False)
class Grounds:
    models: CostModels
    arc_forecasts: ArcForecasts | None  # None without dated rows
    outlooks: Outlooks

    @property
    def ambiguity(self) -> AmbiguitySet:
        return self.models.ambiguity


def evidence_from(
    given: Problem,
    log: FindingLog,
    control: Control,
    model: LogModel,
    average_factors: Factors | None = None,
) -> tuple[Evidence, ArcForecasts | None]:
    """The factors on a dated log's margins are calibrated on these rows, unless they are given."""
    cleaned = clean(given, log)
    control.check()
    streets = StreetTimes.of(cleaned.one_way)
    forecasts = ArcForecasts.of(cleaned.one_way, model, average_factors, streets)
    control.check()
    logged = forecasts.bounds if forecasts else None
    unsampled = Unsampled(streets.expected, streets.least, streets.most) if streets else None
    return prepare(cleaned, log, logged, unsampled, control), forecasts
