"""The first query's MIP, as a file for any solver."""

import tempfile
from pathlib import Path

from drspp_gui.content.report import Report
from drspp_gui.histories.selection import Selection
from drspp_gui.loading import workings_of
from drspp_gui.model.control import Control
from drspp_gui.model.result import as_ordered, options_of
from drspp_gui.output.saving import ExportError, using_temporary_files
from drspp_gui.planning.planner import Planner
from drspp_gui.solvers.program_files import write_program
from drspp_gui.solvers.whole_model import Inner, whole_model


def model_bytes(report: Report, suffix: str, control: Control) -> bytes:
    if report.problem is None or not report.results:
        raise ExportError("A model is for one query, and this answer has none. Use solve.")
    result = report.results[0]
    options = options_of(result)
    selection = Selection.behind(result)
    planner = Planner(workings_of(report.problem), options, control, selection)
    network = planner.problem.network
    if not options.cvar:
        inner = Inner.of_means(planner.ambiguity, options.with_paths)
    elif planner.rests_on_forecasts:
        raise ExportError("A log's bad days come from its past trips, so they have no model.")
    else:
        inner = Inner.of_bad_days(planner.router.costs, network)
    places = as_ordered(result)
    model = whole_model(inner, planner.graph(places), network, places)
    control.check()
    with using_temporary_files("The model"), tempfile.TemporaryDirectory(prefix="drspp-") as folder:
        path = Path(folder, f"model{suffix}")
        write_program(model.program, path, model.columns, model.rows)
        return path.read_bytes()
