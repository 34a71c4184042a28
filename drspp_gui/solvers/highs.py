"""The HiGHS back end."""

import math
from typing import Any

import numpy as np

from drspp_gui.ambiguity.programs.linear import LinearProgram, load_highs, run
from drspp_gui.model.arrays import Floats
from drspp_gui.model.control import Control, Occasionally
from drspp_gui.solvers.formulation import Outcome


def solve(program: LinearProgram, start: Floats | None, gap: float, control: Control) -> Outcome:
    import highspy

    highs = load_highs(program)
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    # These run nested searches, which no interrupt reaches.
    for heuristic in ("rins", "rens", "root_reduced_cost"):
        highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    if math.isfinite(control.deadline):
        highs.setOptionValue("time_limit", max(control.seconds_left, 0.01))
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    for hook in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
        hook.subscribe(lambda event: event.interrupt(control.must_stop))
    looks = Occasionally()

    def look(event: Any) -> None:
        if looks.is_due():
            control.bound_seen(event.data_out.mip_dual_bound)

    highs.cbMipInterrupt.subscribe(look)
    log: list[str] = []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    run(highs)
    status = highspy.HighsModelStatus
    if highs.getModelStatus() == status.kInfeasible:
        return Outcome(None, math.inf, "".join(log))
    solution = highs.getSolution()
    trusted = highs.getModelStatus() in (status.kOptimal, status.kTimeLimit, status.kInterrupt)
    bound = highs.getInfo().mip_dual_bound if trusted else -math.inf
    x = np.array(solution.col_value) if solution.value_valid else None
    return Outcome(x, bound, "".join(log))
