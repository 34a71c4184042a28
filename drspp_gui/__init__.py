"""Find the route with the least worst-case expected cost, from data kept in Excel.

The names in `__all__` are the public API. They load on first use, so importing this is cheap.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from drspp_gui.version import __version__

if TYPE_CHECKING:
    from drspp_gui.model.control import CancelledError
    from drspp_gui.model.finding import Finding, InputError
    from drspp_gui.model.problem import Problem
    from drspp_gui.model.result import Leg, Result, Route
    from drspp_gui.output.saving import ExportError
    from drspp_gui.questions.backtest.answer import Backtest
    from drspp_gui.questions.backup import Backup
    from drspp_gui.questions.bad_days import BadDays
    from drspp_gui.questions.by_hour import ByHour
    from drspp_gui.questions.change.answer import Change
    from drspp_gui.questions.compare import Comparison
    from drspp_gui.questions.lanes.answer import Lanes
    from drspp_gui.questions.matrix import Matrix
    from drspp_gui.questions.measure_next.question import MeasurementPlan
    from drspp_gui.questions.on_time.answer import OnTime
    from drspp_gui.questions.plan.answer import Plan
    from drspp_gui.questions.review.answer import Review
    from drspp_gui.questions.scenarios.answer import Scenarios
    from drspp_gui.questions.sweep import Sweep
    from drspp_gui.questions.trade_off import TradeOff
    from drspp_gui.questions.weak_links import WeakLinks
    from drspp_gui.questions.why import Explanation

__all__ = [
    "Backtest", "Backup", "BadDays", "ByHour", "CancelledError", "Change", "Comparison",
    "Explanation", "ExportError", "Finding", "InputError", "Lanes", "Leg", "Matrix",
    "MeasurementPlan", "OnTime", "Plan", "Problem", "Result", "Review", "Route", "Scenarios",
    "Sweep", "TradeOff", "WeakLinks", "__version__", "arc_averages", "backtest", "backup",
    "bad_days", "by_hour", "certify", "change", "check", "compare", "explain", "export",
    "export_collection", "from_networkx", "lanes", "load", "matrix", "measure_next", "on_time",
    "plan", "review", "scenarios", "solve", "solve_all", "sweep", "trade_off", "weak_links",
]  # fmt: skip
_HOMES = ("model.control", "model.finding", "model.problem", "model.result", "output.saving", "api")

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        homes = (vars(import_module(f"drspp_gui.{home}")) for home in _HOMES)
        return next(names[name] for names in homes if name in names)

    def __dir__() -> list[str]:
        return __all__
