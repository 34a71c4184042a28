"""Linear programs as arrays, and HiGHS to solve them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from drspp_gui.model.arrays import Bools, Floats, median_of
from drspp_gui.model.control import Control

if TYPE_CHECKING:
    import highspy

WORTH_INTERRUPTING = 8_000  # entries; below this, a callback costs more than the wait


class SolverError(ArithmeticError):
    """A solver failed, which says nothing about the data."""


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Minimise cost·x, with lower ≤ x ≤ upper and row_lower ≤ matrix·x ≤ row_upper."""

    cost: Floats
    lower: Floats
    upper: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    integer: Bools | None = None


@dataclass(frozen=True, eq=False)
class Optimum:
    x: Floats
    row_duals: Floats


def load_highs(program: LinearProgram, relaxed: bool = False) -> "highspy.Highs":
    import highspy

    matrix = program.matrix
    whole = np.zeros(len(program.cost), np.int32)
    if program.integer is not None and not relaxed:
        whole[program.integer] = int(highspy.HighsVarType.kInteger)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("small_matrix_value", 1e-12)
    sizes = matrix.shape[1], matrix.shape[0], matrix.nnz
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    bounds = program.lower, program.upper, program.row_lower, program.row_upper
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    highs.passModel(*sizes, *form, program.cost, *bounds, *entries, whole)
    return highs


def load_for_simplex(program: LinearProgram, control: Control | None) -> "highspy.Highs":
    highs = load_highs(program, relaxed=True)
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
    if control is not None:
        stop_with(highs, control)
    return highs


def stop_with(highs: "highspy.Highs", control: Control) -> None:
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(control.must_stop))


def run(highs: "highspy.Highs") -> None:
    import highspy

    if highs.run() == highspy.HighsStatus.kError:
        # HiGHS refuses any thread count but the one that its first user in this thread chose.
        highs.setOptionValue("threads", 0)
        highs.run()


def optimum_of(highs: "highspy.Highs") -> Optimum | None:
    """None if there is none, or if the search was interrupted. Raises SolverError."""
    import highspy

    status = highspy.HighsModelStatus
    for presolve in ("off", "on"):  # at our sizes it is slower than the solve itself
        highs.setOptionValue("presolve", presolve)
        run(highs)
        verdict = highs.getModelStatus()
        if verdict == status.kOptimal:
            solution = highs.getSolution()
            x = np.fromiter(solution.col_value, float)
            return Optimum(x, np.fromiter(solution.row_dual, float))
        if verdict in (status.kInfeasible, status.kUnboundedOrInfeasible, status.kInterrupt):
            return None
        highs.clearSolver()
    raise SolverError(
        f"HiGHS gave no answer ({highs.modelStatusToString(verdict)}). That is no sign that the "
        "data contradict each other. Check Arcs for a max that is far larger than all the others."
    )


def minimise(program: LinearProgram, control: Control | None = None) -> Optimum | None:
    """The optimum without integrality."""
    if not len(program.cost):
        feasible = (program.row_lower <= 1e-9).all() and (program.row_upper >= -1e-9).all()
        return Optimum(program.cost, np.zeros(len(program.row_lower))) if feasible else None
    is_long = program.matrix.nnz > WORTH_INTERRUPTING
    return optimum_of(load_for_simplex(program, control if is_long else None))


def typical_size(values: Floats) -> float:
    """A power of two to divide by, so that solvers' tolerances mean the same in any unit."""
    positive = values[(values > 0) & np.isfinite(values)]
    return float(2.0 ** np.round(np.log2(median_of(positive)))) if len(positive) else 1.0
