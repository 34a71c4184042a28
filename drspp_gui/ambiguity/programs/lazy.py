"""A linear program with thousands of rows, of which few bind.

The variables are the moves up and down from an anchor that lies inside all rows, or nearly so. The
simplex method moves only what it has to, so only rows near the objective are ever broken. Those
are added as they turn up, and the answer is final when none of all the rows is broken.
"""

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.programs.linear import LinearProgram, Optimum, load_for_simplex, optimum_of
from drspp_gui.model.arrays import Floats, no_floats
from drspp_gui.model.control import Control

_ROWS_A_ROUND = 40
_TOLERANCE = 1e-9
_MARGINS = (0.25, 0.05, 0.0)
_STEPS = 200
_STEPS_BETWEEN_LOOKS = 10


class LazyProgram:
    """Each variable needs finite bounds."""

    def __init__(self, program: LinearProgram, control: Control | None = None) -> None:
        self._program = program
        self._control = control or Control()
        low, high, self._width = _row_ranges(program)
        self.anchor = anchor = _anchor(program, low, high, self._width, self._control)
        room = np.append(program.upper - anchor, anchor - program.lower)
        no_rows = sparse.csr_array((0, len(room))), no_floats(), no_floats()
        moves = LinearProgram(np.append(program.cost, -program.cost), 0 * room, room, *no_rows)
        self._highs = load_for_simplex(moves, control)
        self._held: list[int] = []  # each of the model's rows among the program's; -1 for a cut

    def add_cut(self, weights: Floats, most: float) -> None:
        self._add(sparse.csr_array(weights[None]), np.array([-np.inf]), np.array([most]))
        self._held.append(-1)

    def _add(self, rows: sparse.csr_array, low: Floats, high: Floats) -> None:
        now = rows @ self.anchor
        both = sparse.hstack([rows, -rows], format="csr")
        entries = both.indptr[:-1].astype(np.int32), both.indices.astype(np.int32), both.data
        self._highs.addRows(len(low), low - now, high - now, both.nnz, *entries)

    def improve(self) -> tuple[Optimum, Floats, bool] | None:
        """One round: the optimum so far, the cuts' duals, and whether it keeps all rows."""
        program = self._program
        held = np.array(self._held, np.int64)
        moves = None if self._control.must_stop else optimum_of(self._highs)
        if moves is None:
            return None
        x = self.anchor + np.subtract(*np.split(moves.x, 2))
        total = program.matrix @ x
        duals = np.zeros(len(self._width))
        duals[held[held >= 0]] = moves.row_duals[held >= 0]
        excess = np.maximum(total - program.row_upper, program.row_lower - total)
        excess[held[held >= 0]] = 0
        broken = np.flatnonzero(excess > _TOLERANCE)
        worst_first = broken[np.argsort(-(excess / self._width)[broken])]
        rows = worst_first[: max(_ROWS_A_ROUND, len(held) // 4)]
        if len(rows):
            self._add(program.matrix[rows], program.row_lower[rows], program.row_upper[rows])
            self._held += rows.tolist()
        return Optimum(x, duals), moves.row_duals[held < 0], not len(broken)

    def minimise(self) -> Optimum | None:
        while step := self.improve():
            if step[2]:
                return step[0]
        return None


def _row_ranges(program: LinearProgram) -> tuple[Floats, Floats, Floats]:
    """Each row's ends, within what the variables' bounds allow, and a positive width."""
    middle = program.matrix @ ((program.lower + program.upper) / 2)
    reach = abs(program.matrix) @ ((program.upper - program.lower) / 2)
    low = np.clip(program.row_lower, middle - reach, middle + reach)
    high = np.clip(program.row_upper, middle - reach, middle + reach)
    return low, high, np.maximum(high - low, np.maximum(0.02 * reach, 1e-12))


def _anchor(
    program: LinearProgram, low: Floats, high: Floats, width: Floats, control: Control
) -> Floats:
    """Accelerated gradient descent on the squares by which rows miss their inner parts."""
    rows = sparse.diags_array(1 / width) @ program.matrix
    columns = rows.T.tocsr()
    low = low / width
    high = high / width
    step = 1 / np.maximum(abs(columns) @ abs(rows).sum(axis=1), 1e-300)
    x: Floats = program.lower + 0.3 * (program.upper - program.lower)
    for margin in _MARGINS:
        ahead = x
        run_up = 0
        inset = margin * (high - low)
        for count in range(1, _STEPS + 1):
            total = rows @ ahead
            slope = columns @ (total - total.clip(low + inset, high - inset))
            moved: Floats = (ahead - step * slope).clip(program.lower, program.upper)
            run_up = 0 if slope @ (moved - x) > 0 else run_up + 1
            ahead = moved + run_up / (run_up + 3) * (moved - x)
            x = moved
            if not count % _STEPS_BETWEEN_LOOKS:
                total = rows @ x
                if control.must_stop or (np.minimum(total - low, high - total) >= inset / 5).all():
                    return x
    return x
