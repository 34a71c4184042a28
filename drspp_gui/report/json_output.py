"""Results as JSON. Programs depend on these keys: add to them, and never change one."""

from dataclasses import asdict
from typing import Any

from drspp_gui.analysis.backtest import Backtest
from drspp_gui.analysis.bad_days import BadDays
from drspp_gui.analysis.comparison import Comparison
from drspp_gui.analysis.explanation import Explanation
from drspp_gui.analysis.measurement import MeasurementPlan
from drspp_gui.analysis.sweep import Sweep
from drspp_gui.model.result import Leg, Result, Route
from drspp_gui.report.sections import Analysis

Json = dict[str, Any]


def _pick(item: object, keys: str) -> Json:
    return {key: getattr(item, key) for key in keys.split()}


def _leg(leg: Leg) -> Json:
    return _pick(leg, "source target arc support mean_range worst_case_mean worst_case")


def _route(route: Route | None) -> Json:
    route = route or Route()
    return _pick(route, "nodes worst_case mean_range") | {"legs": list(map(_leg, route.legs))}


def result_json(result: Result) -> Json:
    return (
        _pick(result, "name source target avoid status method solver")
        | _route(result)
        | _pick(result, "lower_bound cvar confidence unit assumptions")
        | {"alternatives": list(map(_route, result.alternatives))}
    )


def analysis_json(analysis: Analysis) -> Json:
    """The keys that an analysis adds to its route, or to the whole object."""
    match analysis:
        case Comparison():
            methods = [
                _pick(m, "method label average note") | {"applies": bool(m.route)} | _route(m.route)
                for m in analysis.methods
            ]
            return _pick(analysis.result, "source target status unit") | {"methods": methods}
        case Backtest():
            return asdict(analysis)
        case BadDays():
            usual, careful = analysis.best_on_average, analysis.best_on_bad_days
            both = {
                key: _pick(result, "status nodes")
                | {"mean": result.mean_range and result.mean_range[1], "cvar": cvar}
                for key, result, cvar in (
                    ("best_on_average", usual, analysis.its_cvar),
                    ("best_on_bad_days", careful, careful.worst_case),
                )
            }
            return {"bad_days": {"level": analysis.level, **both}}
        case Explanation():
            reasons, legs = map(asdict, analysis.reasons), map(_leg, analysis.widest_legs)
            return {"explanation": {"reasons": list(reasons), "widest_legs": list(legs)}}
        case MeasurementPlan():
            keys = "label kind worst_case gain changes_route"
            listed = {"measurements": [_pick(m, keys) for m in analysis.measurements]}
            return {"measure_next": _pick(analysis, "observations worst_case assumption") | listed}
        case Sweep():
            return {
                "sweep": [
                    _pick(point, "confidence route_changes")
                    | _pick(point.result or Route(), "nodes worst_case")
                    | {"status": point.result.status if point.result else "contradiction"}
                    for point in analysis.points
                ]
            }
