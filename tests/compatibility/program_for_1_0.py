"""A program written against release 1.0. It has to keep working unchanged."""

import math
import sys
import threading
from pathlib import Path

import networkx as nx

import drspp_gui as drspp

workbook, folder = sys.argv[1], Path(sys.argv[2])
problem = drspp.load(workbook, settings={"confidence": 0.9})
assert isinstance(problem, drspp.Problem)
assert problem.nodes == ["Depot", "Gate", "Port", "7"]
assert list(problem.findings) == drspp.check(workbook) == []

how = {"method": "mip", "solver": "highs", "time_limit": 60, "cancel": threading.Event()}
result = drspp.solve(
    problem, "Depot", "Port", avoid=["Tunnel"], alternatives=1, progress=print, **how
)
assert isinstance(result, drspp.Result)
assert (result.source, result.target, result.name, result.avoid) == (
    "Depot",
    "Port",
    "",
    ["Tunnel (Gate → Port)"],
)
assert (result.status, result.method, result.solver) == ("optimal", "mip", "highs")
assert (result.confidence, result.cvar, result.unit, result.findings) == (0.9, None, "min", [])
assert result.nodes == ["Depot", "Gate", "Port"]
assert result.assumptions
assert (
    result.mean_range[0]
    < result.lower_bound
    <= result.worst_case
    <= result.alternatives[0].worst_case
)
leg = result.legs[1]
assert isinstance(leg, drspp.Leg)
assert (leg.source, leg.target, leg.arc, leg.support) == ("Gate", "Port", "Bridge", (10, 90))
assert leg.mean_range[0] <= leg.worst_case_mean == leg.worst_case <= leg.mean_range[1]
assert len(drspp.solve_all(problem, alternatives=0, cvar=0.5)) == 3

mine = drspp.certify(problem, ["Depot", 7, "Port"], cvar=None)
assert isinstance(mine, drspp.Route)
comparison = drspp.compare(
    problem, "Depot", "Port", avoid=(), routes=["Depot > 7 > Port"], gammas=[1]
)
typed = next(m for m in comparison.methods if m.method == "typed")
assert (typed.label, typed.note, typed.route.worst_case) == ("Your route", "", mine.worst_case)
assert typed.average is None or typed.average <= mine.worst_case
test = drspp.backtest(problem, [("Depot", 7)], holdout=0.5, gammas=[1])
score = test.methods[0]
assert (test.queries, test.holdout, score.method, score.ratio) == (1, 0.5, "robust", 1)
assert score.realised > 0 and score.bound_ratio > 0 and score.held in (0, 1)
days = drspp.bad_days(problem, "Depot", "Port", level=0.8)
assert days.best_on_average.worst_case <= days.best_on_bad_days.worst_case <= days.its_cvar
why = drspp.explain(problem, result)
reason = why.reasons[0]
assert math.isclose(why.worst_case, result.worst_case) and why.widest_legs
assert all(
    (
        reason.claim,
        reason.file,
        reason.sheet,
        reason.cell,
        reason.bound,
        reason.price,
        reason.without,
    )
)
plan = drspp.measure_next(problem, "Depot", "Port", observations=5000)
best = plan.measurements[0]
assert math.isclose(best.worst_case + best.gain, plan.worst_case) and plan.assumption
assert best.label and best.kind in ("arc", "path") and best.changes_route in (True, False)
sweep = drspp.sweep(problem, "Depot", "Port")
assert (sweep.points[0].confidence, sweep.points[0].route_changes) == (0.5, False)
assert sweep.points[0].result.nodes

answers = [comparison, test, days, why, plan, sweep]
kinds = [
    drspp.Comparison,
    drspp.Backtest,
    drspp.BadDays,
    drspp.Explanation,
    drspp.MeasurementPlan,
    drspp.Sweep,
]
assert all(map(isinstance, answers, kinds))
drspp.export(problem, [result, *answers], folder / "report.xlsx")
drspp.export_collection(problem, plan, folder / "form.xlsx")

graph = nx.DiGraph([(1, 2, {"min": 0, "max": 100, "intervals": [{"low": 70, "p_max": 0.1}]})])
assert math.isclose(
    drspp.solve(drspp.from_networkx(graph, paths=[], settings={}), 1, 2).worst_case, 73
)
try:
    drspp.load(folder / "absent.xlsx")
    raise AssertionError("an absent file was loaded")
except drspp.InputError as error:
    (finding,) = error.findings
assert isinstance(finding, drspp.Finding) and finding.message
assert (finding.severity, finding.file, finding.sheet, finding.cell) == (
    "error",
    "absent.xlsx",
    None,
    None,
)
assert issubclass(drspp.ExportError, OSError) and issubclass(drspp.CancelledError, Exception)
assert drspp.__version__
