"""A program that is infeasible by less than the tolerance is solved with its bounds moved apart.

The verifier still judges the answer on the program as it was given.
"""

from copy import copy

import numpy as np

from ipm.check.farkas import Cone, Ray
from ipm.check.program import Minimisation
from ipm.problem import LinearProgram
from ipm.result import Status
from ipm.support.arrays import Vector, is_finite, real

LEAST_SHARE = 1e-4  # of what the tolerance allows; a thinner interior is lost in round-off
MOST_SHARE = 0.9  # which leaves the rest for the solve's own errors
HEADROOM = 2.0  # times the violation that was proved, since the proof may not be the strongest
GROWTH = 10.0  # of the share, after one that was too little


class Widening:
    """First the rows' bounds alone move, by as little as will do.

    Then all bounds move, by most of what the tolerance allows and by all of it. If that program is
    infeasible too, no point passes the test of feasibility.
    """

    def __init__(self, program: Minimisation, tol: float) -> None:
        self._program, self._share, self._for_all = program, LEAST_SHARE / GROWTH, [MOST_SHARE, 1.0]
        self._below, self._above = (
            program.allowed_violations(np.where(is_finite(bounds), bounds, 0.0), tol)
            for bounds in (program.lower, program.upper)
        )

    def after(self, y: Vector | None) -> LinearProgram | None:
        """The next program to try, if the last had this certificate."""
        program, lp = self._program, self._program.cleaned.lp
        m, (below, above) = lp.shape[0], (self._below, self._above)
        if self._share < MOST_SHARE:
            self._share *= GROWTH
            if y is not None and (allowed := real(abs(y) @ np.where(y > 0, below[:m], above[:m]))):
                value = Ray(Cone.of(program, Status.infeasible), y).value
                self._share = max(self._share, HEADROOM * value / allowed)
            share = min(self._share, MOST_SHARE) * (np.arange(below.size) < m)
            # A fixed column is uncertain in its last digit, and so then are its rows.
            fixed = np.where(lp.col_lower == lp.col_upper, abs(lp.col_lower), 0.0)
            rounding = np.append(abs(lp.A) @ fixed * program.round_off / 2, 0 * fixed)
            return self._moved(share * below + rounding, share * above + rounding)
        if not self._for_all:
            return None
        most = self._for_all.pop(0)
        return self._moved(most * below, most * above)

    def _moved(self, below: Vector, above: Vector) -> LinearProgram:
        lower, upper = self._program.lower - below, self._program.upper + above
        crossed = lower > upper
        lower[crossed] = upper[crossed] = (lower[crossed] + upper[crossed]) / 2
        widened, m = copy(self._program.cleaned.lp), self._program.lp.shape[0]
        widened.row_lower, widened.col_lower = lower[:m], lower[m:]
        widened.row_upper, widened.col_upper = upper[:m], upper[m:]
        return widened
