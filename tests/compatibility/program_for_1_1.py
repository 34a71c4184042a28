"""A program written against release 1.1. It has to keep working unchanged."""

import math
import sys
from pathlib import Path

import drspp_gui as drspp

here, folder, mornings = Path(__file__).parent, Path(sys.argv[1]), "Mon-Fri 07:00-09:00"
problem = drspp.load(here / "project_1.drspp")
first, _, tour = drspp.solve_all(problem)
ends = first.source, first.target
assert (tour.name, tour.via, tour.avoid, tour.when) == ("Round", ["Yard"], ["Gate"], mornings)
assert math.isclose(tour.worst_case, 5) and tour.confidence == 0.99

roles = {"from": "P", "to": "Q", "min": "R", "max": "S"}
yard = drspp.load(here / "project_1.csv", columns=roles)
assert drspp.check(here / "project_1.csv", columns=roles) == []
assert drspp.solve(yard, "Quay", "Quay", via=["Yard"]).worst_case == 300

result = drspp.solve(problem, *ends, when=mornings)
assert (result.basis, result.days, result.observations) == ("statistical", 20, 20)
assert not any(leg.inferred or leg.thin for leg in result.legs) and result.legs[0].samples >= 0
assert drspp.certify(problem, result.nodes, when=mornings).worst_case == result.worst_case

punctual = drspp.on_time(problem, *ends, level=0.8, deadline=500, when=mornings)
assert isinstance(punctual, drspp.OnTime) and punctual.basis and punctual.evidence
assert (punctual.nodes, punctual.level, punctual.deadline) == (result.nodes, 0.8, 500)
assert punctual.allowance < 500 and punctual.probability == 1

hours = drspp.by_hour(problem, *ends, when=mornings)
assert isinstance(hours, drspp.ByHour) and hours.hours[0].when == "Mon-Fri 07:00-08:00"

table = drspp.matrix(yard, ["Quay", "Yard"])
assert isinstance(table, drspp.Matrix) and table.nodes == ["Quay", "Yard"]
assert [(r.source, r.status, r.worst_case) for r in table.routes] == [
    ("Quay", "optimal", 120),
    ("Yard", "optimal", 180),
]

drspp.export(problem, [result, punctual, hours], folder / "report.xlsx")
drspp.export(yard, table, folder / "pairs.csv")
