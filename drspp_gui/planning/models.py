"""The one model of a log, fitted when it is first needed."""

from functools import cached_property

from drspp_gui.forecast.calibration import CalibratedFit
from drspp_gui.forecast.pooled.model import Patterns, Pooled
from drspp_gui.forecast.trips import Log
from drspp_gui.histories.archive import Archive
from drspp_gui.histories.ledger import Ledger
from drspp_gui.histories.legs import Legs
from drspp_gui.model.control import Control
from drspp_gui.model.network import Network


class LogModel:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._calibrated: CalibratedFit | None = None

    @cached_property
    def _sample(self) -> Log:
        return self.ledger.sample()

    @cached_property
    def patterns(self) -> Patterns:
        """Averages need no more than this."""
        return Pooled().fit(self._sample)

    def calibrated(self, control: Control) -> CalibratedFit:
        if self._calibrated is None:
            self._calibrated = CalibratedFit(Pooled(), self._sample, self.patterns, control.check)
        return self._calibrated

    @cached_property
    def _legs(self) -> Legs:
        return Legs(self.ledger.problem, is_cleaned=False)

    def archive(self, network: Network) -> Archive:
        """Of all hours. `network` has its blank ranges filled in."""
        return Archive(self.ledger.problem, network, legs=self._legs)
