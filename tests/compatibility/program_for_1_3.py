"""A program written against release 1.3. It has to keep working unchanged."""

import json
import subprocess
import sys
from pathlib import Path

import drspp_gui as drspp

here = Path(__file__).parent
folder = Path(sys.argv[1])
ranges = drspp.load(here / "format_4.xlsx")
ends = "Mill", "Store"
by_the_ford = ["Mill", "Ford", "Store"]

cheap = drspp.solve(ranges, *ends, limits={"toll": 2}, gap=0, dependence="any")
assert (cheap.nodes, cheap.totals, cheap.proven) == (by_the_ford, {"toll": 0}, True)
assert drspp.solve(ranges, *ends, scenario="Works").nodes == by_the_ford
assert drspp.solve(ranges, *ends, via=["Ford"], any_order=True).worst_case == 50
assert len(drspp.arc_averages(ranges)) == 5

compared = drspp.scenarios(ranges, *ends)
assert isinstance(compared, drspp.Scenarios) and compared.safest.worst_case == 60
assert [each.name for each in compared.scenarios] == ["Base", "Flood", "Works"]
assert compared.scenarios[0].under == {"Base": 40, "Flood": 34, "Works": 70}

tolls = drspp.trade_off(ranges, *ends, "toll")
assert isinstance(tolls, drspp.TradeOff)
assert [(way.worst_case, way.totals["toll"]) for way in tolls.routes] == [(40, 10), (50, 0)]

second = drspp.backup(ranges, *ends)
assert isinstance(second, drspp.Backup) and (second.nodes, second.shared) == (by_the_ford, [])
weak = drspp.weak_links(ranges, *ends)
assert isinstance(weak, drspp.WeakLinks)
assert [(link.target, link.rise) for link in weak.links] == [("Bridge", 10), ("Store", 10)]
drspp.export(ranges, compared, folder / "scenarios.xlsx", title="Three futures")

log = drspp.load(here / "format_4_log.xlsx")
review = drspp.review(log, by="Carrier", on_time=0.9, grace=0)
assert isinstance(review, drspp.Review)
verdicts = {lane.group["Carrier"]: (lane.planned, lane.met == 1) for lane in review.lanes}
assert verdicts == {"Red": (2, True), "Blue": (3, False)} and review.lanes[0].verdict == "tight"
drspp.export(log, review, folder / "promises.csv")

change = drspp.change(log, at="2026-03-02", where="Carrier=Blue")
assert isinstance(change, drspp.Change)
assert (change.lanes[0].before.usual, change.lanes[0].after.usual) == (3, 5)

plan = drspp.plan(log, on_time=0.9)
assert isinstance(plan, drspp.Plan)
assert [(job.name, job.slack < 0) for job in plan.jobs] == [("L1", False), ("L2", True)]
assert all(job.leave_by and job.steps and 0 <= job.probability <= 1 for job in plan.jobs)


def command(*words):
    return subprocess.check_output([sys.executable, "-m", "drspp_gui", *words], cwd=folder)


asked = "--from", "Mill", "--to", "Store", "--backup", "--weak-links", "--trade-off", "toll"
output = command("solve", here / "format_4.xlsx", *asked, "-o", "model.mps", "--json")
(route,) = json.loads(output)["routes"]
assert route["backup"]["worst_case"] == 50 and len(route["trade_off"]) == 2
assert [link["rise"] for link in route["weak_links"]] == [10, 10]
output = command("review", here / "format_4_log.xlsx", "--where", "Carrier=Red", "--json")
assert json.loads(output)["overall"]["met"] == 1
