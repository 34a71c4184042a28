"""A linear program with thousands of rows, of which few bind.

The variables are the moves up and down from an anchor that lies inside all rows, or nearly so. The
simplex method moves only what it has to, so only rows near the objective are ever broken. Those
are added as they turn up, each with its variables, and the answer is final when no row is broken.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from drspp_gui.ambiguity.programs.linear import (
    WORTH_INTERRUPTING,
    LinearProgram,
    Optimum,
    load_for_simplex,
    optimum_of,
    stop_with,
)
from drspp_gui.model.arrays import GOLDEN, Bools, Floats, Ints, is_new, no_floats, no_ints, spans
from drspp_gui.model.control import Control

_ROWS_A_ROUND = 6  # each brings many variables, and early rounds break rows that end up slack
_GROWTH = 8  # or one for every so many that are held
_DEVEX = 1
_DUAL = 1
_PRIMAL = 4
_TRIFLE = 3e-4
_TOLERANCE = 1e-9
_MARGINS = (0.25, 0.05, 0.0)
_STEPS = 200
_STEPS_BETWEEN_LOOKS = 10
_EMPTY = LinearProgram(
    no_floats(), no_floats(), no_floats(), sparse.csr_array((0, 0)), no_floats(), no_floats()
)


class Anchor(NamedTuple):
    """It does not depend on the objective, so many programs can share one."""

    x: Floats
    row_width: Floats


def anchor_of(program: LinearProgram, control: Control) -> Anchor:
    low, high, width = _row_ranges(program)
    return Anchor(_inner_point(program, low, high, width, control), width)


class LazyProgram:
    """Each variable needs finite bounds."""

    def __init__(
        self, program: LinearProgram, anchor: Anchor, control: Control, is_tethered: bool = False
    ) -> None:
        """While it `is_tethered`, each move costs a trifle. That spares many idle pivots where
        most variables have no cost, but the optimum is only a rough one."""
        self.is_tethered = is_tethered
        self._program = program
        self._anchor = anchor
        self._control = control
        self._at_the_anchor = program.matrix @ anchor.x
        self._highs = load_for_simplex(_EMPTY, None)
        # The usual pricing works its weights out afresh whenever rows are added.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self._is_interruptible = False
        self._held: list[int] = []  # each of the model's rows among the program's; -1 for a cut
        self._room_of_cuts: list[float] = []
        self._moving = no_ints()  # the variables in the model, with two columns each
        self._place = np.full(len(program.cost), -1)  # of each variable among those
        self._let_move(np.flatnonzero(program.cost))

    def _let_move(self, variables: Ints) -> None:
        program = self._program
        new = np.sort(variables[self._place[variables] < 0])
        if not len(new):
            return
        new = new[is_new(new)]
        self._place[new] = len(self._moving) + np.arange(len(new))
        self._moving = np.append(self._moving, new)
        start = self._anchor.x[new]
        room = _by_turns(program.upper[new] - start, start - program.lower[new])
        cost = self._cost_of_moving(new)
        no_entries = 0, np.zeros(len(room), np.int32), np.zeros(0, np.int32), no_floats()
        self._highs.addCols(len(room), cost, 0 * room, room, *no_entries)

    def _cost_of_moving(self, variables: Ints) -> Floats:
        own = self._program.cost[variables]
        trifle = _TRIFLE * (1 + variables * GOLDEN % 1) * self.is_tethered  # unequal, against ties
        return _by_turns(trifle + own, trifle - own)

    def untether(self) -> None:
        """The last point is still feasible, so the primal method goes on from there."""
        self.is_tethered = False
        cost = self._cost_of_moving(self._moving)
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        self._highs.setOptionValue("simplex_strategy", _PRIMAL)
        self._best_moves()
        self._highs.setOptionValue("simplex_strategy", _DUAL)

    def add_cuts(self, weights: sparse.csr_array, most: Floats) -> None:
        room = most - weights @ self._anchor.x
        self._add(np.diff(weights.indptr), weights.indices, weights.data, room - np.inf, room)
        self._held += [-1] * len(room)
        self._room_of_cuts += room.tolist()

    def heed_cuts(self, is_heeded: Bools) -> None:
        """The others stay in the model, but bind nothing."""
        rows = np.flatnonzero(np.less(self._held, 0))
        most = np.where(is_heeded, self._room_of_cuts, np.inf)
        for row, room in zip(rows.tolist(), most.tolist(), strict=True):
            self._highs.changeRowBounds(row, -np.inf, room)

    def _hold(self, rows: Ints) -> None:
        program = self._program
        matrix = program.matrix
        sizes = matrix.indptr[rows + 1] - matrix.indptr[rows]
        _, entries = spans(matrix.indptr[rows], sizes)
        low = program.row_lower[rows] - self._at_the_anchor[rows]
        high = program.row_upper[rows] - self._at_the_anchor[rows]
        self._add(sizes, matrix.indices[entries], matrix.data[entries], low, high)
        self._held += rows.tolist()

    def _add(
        self, sizes: Ints, variables: Ints, weights: Floats, low: Floats, high: Floats
    ) -> None:
        self._let_move(variables)
        starts = 2 * (np.cumsum(sizes) - sizes).astype(np.int32)
        upward = 2 * self._place[variables]
        columns = _by_turns(upward, upward + 1).astype(np.int32)
        values = _by_turns(weights, -weights)
        self._highs.addRows(len(low), low, high, len(columns), starts, columns, values)
        if not self._is_interruptible and self._highs.getNumNz() > WORTH_INTERRUPTING:
            self._is_interruptible = True
            stop_with(self._highs, self._control)

    def _best_moves(self) -> Optimum | None:
        if self._control.must_stop:
            return None
        if len(self._moving):
            return optimum_of(self._highs)
        return None if self._held else Optimum(no_floats(), no_floats())  # a blank row is broken

    def improve(self) -> tuple[Optimum, Floats, bool] | None:
        """One round: the optimum so far, the cuts' duals, and whether it keeps all rows."""
        program = self._program
        held = np.array(self._held, np.int64)
        moves = self._best_moves()
        if moves is None:
            return None
        x = self._anchor.x.copy()
        x[self._moving] += moves.x[::2] - moves.x[1::2]
        total = program.matrix @ x
        duals = np.zeros(len(total))
        duals[held[held >= 0]] = moves.row_duals[held >= 0]
        excess = np.maximum(total - program.row_upper, program.row_lower - total)
        excess[held[held >= 0]] = 0
        broken = np.flatnonzero(excess > _TOLERANCE)
        if len(broken):
            worst_first = broken[np.argsort(-(excess / self._anchor.row_width)[broken])]
            count = max(_ROWS_A_ROUND, np.count_nonzero(held >= 0) // _GROWTH)
            self._hold(worst_first[:count])
        return Optimum(x, duals), moves.row_duals[held < 0], not len(broken)

    def minimise(self) -> Optimum | None:
        while step := self.improve():
            if step[2]:
                return step[0]
        return None


def _by_turns(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    both = np.empty(2 * len(first), first.dtype)
    both[::2] = first
    both[1::2] = second
    return both


def _row_ranges(program: LinearProgram) -> tuple[Floats, Floats, Floats]:
    """Each row's ends, within what the variables' bounds allow, and a positive width."""
    middle = program.matrix @ ((program.lower + program.upper) / 2)
    reach = abs(program.matrix) @ ((program.upper - program.lower) / 2)
    low = np.clip(program.row_lower, middle - reach, middle + reach)
    high = np.clip(program.row_upper, middle - reach, middle + reach)
    return low, high, np.maximum(high - low, np.maximum(0.02 * reach, 1e-12))


def _inner_point(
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
