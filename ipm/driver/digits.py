"""Further digits for a point whose residuals may be mere round-off. The check judges them.

An optimum seldom fits into doubles, so even the best x breaks its rows a little. If that is all,
a tiny correction removes the residuals. If the point is wrong, no correction does.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ipm.check.program import Minimisation
from ipm.check.residuals import Residuals
from ipm.linalg.backends import FactorisationError
from ipm.linalg.system import NewtonSystem
from ipm.support.arrays import Vector, is_finite, is_infinite

ROUNDS = 4  # each gains as many digits as the conditioning allows
FIRMLY = 1e-8  # the weight that settles a tie: far from both 1 and the round-off


def with_more_digits(point: Residuals) -> Iterator[Residuals]:
    """The point after each of a few Newton steps, in twice the working precision."""
    system = _newton_system(point.program)
    for _ in range(ROUNDS):
        try:
            dx, dy = _correction(point, system)
        except FactorisationError:
            return
        if not (is_finite(dx).all() and is_finite(dy).all()):
            return
        (x, dx), (y, dy) = _added(point.x, point.dx, dx), _added(point.y, point.dy, dy)
        yield (point := Residuals(point.program, x, y, dx, dy))


def _correction(point: Residuals, system: NewtonSystem) -> tuple[Vector, Vector]:
    """Close the distances and cancel the duals that should be zero, and keep every other product.

    Each row and column has the equation  (dv − wanted)/distance + (dλ − wanted)/|λ| = 0  for its
    value v and dual λ. So whichever of the two is nearly zero gets its wish, and the other yields.
    """
    program, m, units = point.program, point.y.size, point.program.units
    value_noise = program.round_off * (point.value_terms + units.values)
    dual_noise = program.round_off * (point.dual_terms + units.duals)
    rough, is_fixed = point.less_round_off, program.lower == program.upper
    slack = np.minimum(point.above, point.below)
    on_bound, no_dual = slack <= value_noise, (rough.unsupported | (rough.duals == 0)) & ~is_fixed
    to_lower = np.where(on_bound | no_dual, point.above < point.below, point.duals > 0)
    to_bound = np.where(to_lower, -point.above, point.below)

    distances = np.where(is_infinite(to_bound), abs(point.values) + units.values, abs(to_bound))
    # A column may pass its bound by that bound's last digit, but a row only by the tolerance.
    distances = distances + np.append(
        np.minimum(value_noise, FIRMLY * units.values)[:m], value_noise[m:]
    )
    duals = abs(point.duals) + np.where(is_fixed, point.dual_terms + units.duals, dual_noise)
    # Where both may be noise, only one can get its wish: the one that is the nearer to zero.
    is_tie = on_bound & no_dual
    is_held = np.where(to_lower, point.duals, -point.duals) / dual_noise > slack / value_noise
    d = duals / distances * np.where(is_tie, np.where(is_held, 1 / FIRMLY, FIRMLY), 1.0)
    wanted = d * np.where(on_bound, to_bound, 0.0) - np.where(no_dual, point.duals, 0.0)

    system.factor(d, np.zeros(m), 0.0)
    dv, dy = system.solve(-wanted, program.lp.arithmetic.full(m, 0))
    return dv[m:], dy


def _newton_system(program: Minimisation) -> NewtonSystem:
    """Each row's value r is a variable, tied to x by Ax − r = 0."""
    lp, (m, n) = program.lp, program.lp.shape
    arithmetic, steps = lp.arithmetic, np.arange(m + 1, dtype=np.int32)
    identity, Q = arithmetic.matrix(arithmetic.full(m, -1), steps[:-1], steps, m), None
    if program.Q is not None and lp.Q is not None:
        starts = np.append(0 * steps[:-1], lp.Q.indptr)
        Q = arithmetic.matrix(program.Q.values, lp.Q.indices + m, starts, m + n)
    system = NewtonSystem(arithmetic.stacked([[identity, lp.A]]), "auto", "auto", Counter(), Q=Q)
    system.become_precise()
    return system


def _added(high: Vector, low: Vector | None, step: Vector) -> tuple[Vector, Vector]:
    """The rounded sum, and what rounding left out."""
    low = step if low is None else low + step
    total = high + low
    return total, (high - total) + low
