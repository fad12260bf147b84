"""The normal equations by preconditioned conjugate gradients, without forming them.

An inexact dy still meets the dual equations, and leaves an error in A dx = g alone. A row's slacks
can take that error up, which moves it into their products xs. A step bears far more error there.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from ipm.linalg.matrix import Matrix
from ipm.linalg.planning import iterative_step_work
from ipm.linalg.thinned import Thinned, row_scales
from ipm.support.arrays import Vector, largest, norm
from ipm.support.interruption import checkpoint

PRODUCT_ERROR = 0.1  # of a product, in a slack that takes up its row's error
START_ERROR = 1e-2  # of the right side, before there is an iterate to measure against
# Work is counted in steps with the diagonal as preconditioner. Past the first of these a thinned
# factor takes over, whose analysis costs about the second.
DIAGONAL_STEPS, ANALYSIS_STEPS = 200, 50
# The threshold of a heavy entry moves by this factor, to balance the factor's work and the steps'.
THINNING, LOPSIDED = 2.0, 6.0


class OverBudget(Exception):
    """Conjugate gradients have done as much work as they may on one matrix."""


class IterativeMatrix:
    """Solves with BΘB' + R, where R holds the slacks and B the other columns of A."""

    name = "normal/iterative"

    def __init__(self, A: Matrix, budget: float) -> None:
        """`budget` is the work, in steps, that all solves with one matrix may take together."""
        (cols, _), m = A.compressed, A.sparse.shape[0]
        self._A, self.budget, self.steps = A, budget, 0.0
        is_slack = (A.column_lengths == 1) & (True if A.curvature is None else A.curvature == 0)
        self._slacks, self._others = np.flatnonzero(is_slack), np.flatnonzero(~is_slack)
        self._slack_cols, self._cols = cols.chosen(self._slacks), cols.chosen(self._others)
        self._slack_rows, self._rows = self._slack_cols.transpose(m), self._cols.transpose(m)
        self._aim: tuple[float, float] | None = None
        self._thinned: Thinned | None = None
        self._threshold, self._step_work = 0.5, iterative_step_work(A)

    def aim(self, mu: float, row_error: float) -> None:
        """Solve until products near μ stay near, and other rows are met to `row_error` in norm."""
        self._aim = mu, row_error

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        self._theta = 1 / d
        self._of_slacks, self._of_others = self._theta[self._slacks], self._theta[self._others]
        slack_rows, rows = (M._replace(values=M.values**2) for M in (self._slack_rows, self._rows))
        self._room, others = slack_rows.times(self._of_slacks), rows.times(self._of_others)
        self._R = self._room + delta * (self._room + others) + floor
        self._inverse_diagonal = 1 / (self._R + others)
        self._last: tuple[Vector, Vector] | None = None
        spent, self.steps = self.steps, 0.0
        if self._thinned:
            set_up = self._set_up_steps(self._thinned)
            if spent > LOPSIDED * set_up:
                self._threshold /= THINNING
            elif spent - set_up < set_up - ANALYSIS_STEPS:
                self._threshold *= THINNING
            self._thin(spent)

    def _thin(self, spent: float) -> None:
        """Factorise the heavy entries, and fewer if that would cost more than was `spent`."""
        starts, indices, values = self._cols
        values = values * np.sqrt(self._of_others).repeat(np.diff(starts))
        entries = values, indices.view(np.int32), starts.view(np.int32)
        B = sp.csc_array(entries, shape=(self._R.size, self._others.size))
        scales, affordable = row_scales(B, self._room), min(self.budget / 3, spent)
        while True:
            self._thinned = Thinned(B, self._R, scales, self._threshold)
            if self._set_up_steps(self._thinned) <= ANALYSIS_STEPS + affordable:
                break
            self.steps += ANALYSIS_STEPS
            self._threshold *= THINNING**2
        self._thinned.factor()
        self.steps += self._set_up_steps(self._thinned)

    def _set_up_steps(self, thinned: Thinned) -> float:
        return ANALYSIS_STEPS + thinned.work.factor / self._step_work

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        rhs = g + self._A.times(self._theta * f)
        dy, self._error = self._conjugate_gradients(rhs, self._test_for(rhs))
        return self._theta * (self._A.transposed_times(dy) - f), dy

    def slack_moves(self) -> Vector:
        """What the last solve's dx must gain to meet every row that has a slack."""
        moves = np.zeros(self._theta.size)
        shares = np.divide(self._error, self._room, out=0 * self._room, where=self._room > 0)
        moves[self._slacks] = self._of_slacks * self._slack_cols.times(shares)
        return moves

    def _test_for(self, rhs: Vector) -> Callable[[Vector], bool]:
        if self._aim is None:
            allowed = START_ERROR * norm(rhs)
            return lambda error: norm(error) <= allowed
        (mu, row_error), has_slack = self._aim, self._room > 0
        limits = np.where(has_slack, PRODUCT_ERROR * np.sqrt(mu * self._room), np.inf)
        weights, equalities = 1 / limits, np.flatnonzero(~has_slack)
        return lambda error: norm(error[equalities]) <= row_error and largest(weights * error) <= 1

    def _conjugate_gradients(
        self, rhs: Vector, is_accurate: Callable[[Vector], bool]
    ) -> tuple[Vector, Vector]:
        """The solution and its residual. The last solution is a good first direction."""
        dy, r = np.zeros(rhs.size), rhs.copy()
        if self._last and (curvature := self._last[0] @ self._last[1]) > 0:
            share = self._last[0] @ rhs / curvature
            dy, r = share * self._last[0], rhs - share * self._last[1]
        p, previous = np.zeros(rhs.size), np.inf
        while not is_accurate(r):
            checkpoint()
            if self.steps >= self.budget:
                raise OverBudget(
                    f"conjugate gradients did not converge in the work of {self.steps:,.0f} steps"
                )
            if self._aim and not self._thinned and DIAGONAL_STEPS <= self.steps < self.budget / 3:
                self._thin(self.steps)
                previous = np.inf  # the directions so far are not conjugate to those to come
            z = self._thinned(r) if self._thinned else self._inverse_diagonal * r
            self.steps += 1 + (self._thinned.work.solve / self._step_work if self._thinned else 0)
            p *= (rz := float(r @ z)) / previous
            p += z
            image = self._rows.times(self._of_others * self._cols.times(p))
            image += self._R * p
            step, previous = rz / (p @ image), rz
            dy += step * p
            r -= step * image
        self._last = dy, rhs - r
        return dy, r
