"""Find the route with the least worst-case expected cost, from data kept in Excel.

The names in `__all__` are the public API. They load on first use, so importing this is cheap.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from drspp_gui.version import __version__

if TYPE_CHECKING:
    from drspp_gui.analysis.backtest import Backtest
    from drspp_gui.analysis.bad_days import BadDays
    from drspp_gui.analysis.comparison import Comparison
    from drspp_gui.analysis.explanation import Explanation
    from drspp_gui.analysis.measurement import MeasurementPlan
    from drspp_gui.analysis.sweep import Sweep
    from drspp_gui.api import (
        backtest,
        bad_days,
        certify,
        check,
        compare,
        explain,
        export,
        export_collection,
        from_networkx,
        load,
        measure_next,
        solve,
        solve_all,
        sweep,
    )
    from drspp_gui.model.control import CancelledError
    from drspp_gui.model.finding import Finding, InputError
    from drspp_gui.model.problem import Problem
    from drspp_gui.model.result import Leg, Result, Route
    from drspp_gui.report.saving import ExportError

__all__ = [
    "Backtest",
    "BadDays",
    "CancelledError",
    "Comparison",
    "Explanation",
    "ExportError",
    "Finding",
    "InputError",
    "Leg",
    "MeasurementPlan",
    "Problem",
    "Result",
    "Route",
    "Sweep",
    "__version__",
    "backtest",
    "bad_days",
    "certify",
    "check",
    "compare",
    "explain",
    "export",
    "export_collection",
    "from_networkx",
    "load",
    "measure_next",
    "solve",
    "solve_all",
    "sweep",
]
_CLASS_HOMES = {
    "Backtest": "analysis.backtest",
    "BadDays": "analysis.bad_days",
    "Comparison": "analysis.comparison",
    "Explanation": "analysis.explanation",
    "MeasurementPlan": "analysis.measurement",
    "Sweep": "analysis.sweep",
    "CancelledError": "model.control",
    "Finding": "model.finding",
    "InputError": "model.finding",
    "Problem": "model.problem",
    "Leg": "model.result",
    "Result": "model.result",
    "Route": "model.result",
    "ExportError": "report.saving",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"drspp_gui.{_CLASS_HOMES.get(name, 'api')}"), name)

    def __dir__() -> list[str]:
        return __all__
