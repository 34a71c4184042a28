"""A program written against release 1.2. It has to keep working unchanged."""

import json
import subprocess
import sys
from pathlib import Path

import drspp_gui as drspp

here = Path(__file__).parent
folder = Path(sys.argv[1])
problem = drspp.load(here / "format_3.xlsx")
assert all(finding.code for finding in drspp.check(here / "format_3.xlsx"))

result = drspp.solve(problem, "Mill", "Store")
assert (result.usual, result.valid_until) == (37, "2026-04-24")
assert result.streets == ["Mill Lane", "Quay Road"]

punctual = drspp.on_time(problem, "Mill", "Store", level=0.9, arrive_by="09:00")
assert (punctual.arrive_by, punctual.days_before, punctual.dwell) == ("09:00", 0, 5)
assert "08:00" < punctual.leave_by <= "08:21" and punctual.observed <= punctual.allowance

hours = drspp.by_hour(problem, "Mill", "Store", when="08:00-09:00", on_time=0.9)
assert hours.hours[0].usual == 37 and hours.hours[0].allowance >= 39

table = drspp.matrix(problem, ["Mill", "Store"], on_time=0.9)
assert [pair.on_time.level for pair in table.routes] == [0.9, 0.9]

lanes = drspp.lanes(problem, by="carrier", on_time=0.8, deadline=60)
assert isinstance(lanes, drspp.Lanes) and len(lanes.lanes) == 4
lane = lanes.lanes[0]
assert (lane.source, lane.target, lane.trips, lane.usual, lane.p95) == ("Mill", "Ferry", 20, 22, 24)
assert lane.group["carrier"] in ("Red", "Blue") and lane.allowance and lane.probability > 0.9
drspp.export(problem, lanes, folder / "lanes.csv")


def command(*words):
    return subprocess.check_output([sys.executable, "-m", "drspp_gui", *words], cwd=folder)


command("template", "town.zip", "--example", "town")
command("tidy", "town.zip", "-o", "legs.csv")
asked = "--from", "Depot", "--to", "Hospital", "--best-for", "on-time", "--json"
(route,) = json.loads(command("solve", "town.zip", *asked))["routes"]
assert route["metres"] > 0 and route["streets"] and route["on_time"]["record"]["trips"] > 0
