"""The check of an answer: that of `ipm.verify`, on the program's linearisation at x.

A convex function lies above its tangent, so what the linearisation rules out, a convex program
rules out too. These functions see a point and multipliers, and no slack, μ or factorisation.
"""

import numpy as np
import scipy.sparse as sp

from ipm import verify
from ipm.nonlinear.model import Point
from ipm.nonlinear.units import Units
from ipm.problem import INFINITE_BOUND, LinearProgram
from ipm.result import Verification
from ipm.support.arrays import Vector, largest

ROUND_OFF = 16 * np.finfo(float).eps  # of a function's terms: no double x can do better
# Where x and a function tend to zero so do its terms, and no error is ever small against them.
# Terms below the first share of the start's unit count as zero. The second then stands in.
VANISHED, LEAST_SHARE = 1e-14, 1e-6
LEEWAY = 100.0  # f keeps its accuracy if its terms cancel to one part in this
UNDECIDED = 1e-4  # of the objective: if round-off could hide a larger gap, x proves nothing
NOISE_MOVE = 1e-12  # of x: a shorter move may leave the rounding errors in f as they were
CERTIFICATE_TOL = 1e-8  # a smaller violation may be round-off, and proves nothing
CERTIFICATE_REACH = 1e3  # times a curved variable's size: a slope that is left must not add up


def objective_scale(point: Point, units: Units) -> float:
    """What a gap is measured against: 1 + |f|, but the 1 shrinks to f's terms if they are less."""
    terms, least = (
        float((np.abs(point.gradient) + abs(point.hessian) @ size) @ size)
        for size in (np.abs(point.x), VANISHED * units.x)
    )
    has_vanished = terms <= min(least, VANISHED * units.objective)
    return abs(point.f) + min(
        1.0, LEAST_SHARE * units.objective if has_vanished else terms / LEEWAY
    )


def verify_optimal(point: Point, duals: Vector, units: Units, tol: float) -> Verification:
    """Whether the KKT conditions hold, with these multipliers of the user's rows.

    A dual residual is charged times its variable's reach. That is |x|, plus the move over which
    the variable's terms would change the objective by its scale.
    """
    x, m, scale = point.x, point.user_g.size, objective_scale(point, units)
    G = abs(point.lagrangian_hessian(duals[:m], duals[m:]))
    terms = np.abs(point.gradient) + abs(point.jacobian).T @ np.abs(duals) + G @ np.abs(x)
    balanced = point.jacobian.T @ duals
    residual = _beyond_round_off(point.gradient - balanced, terms)
    # Curvature that grows towards a bound, as a logarithm's does, says nothing of longer moves.
    below, above = x - point.model.lower, point.model.upper - x
    by_curvature = np.fmin(np.sqrt(scale * G.diagonal()), G.diagonal() * np.minimum(below, above))
    reach = np.abs(x) + np.minimum(scale / (terms + by_curvature), units.sizes(x) / LEAST_SHARE)

    lp, rows, _ = _linearisation(point, units, (balanced + residual) / scale, reach)
    check = verify.verify_optimal(lp, 0 * x, duals * rows / scale, tol, allowed_gap=tol)
    # The LP's errors are relative to its costs, which vanish at a free minimum. These are not.
    distances = np.where(residual > 0, below, above)
    primal = primal_error(point, units)
    dual = max(largest(residual * reach * (reach < distances)) / scale, check.dual_error)
    gap = (np.abs(residual) @ np.minimum(reach, distances)) / scale
    gap += np.abs(duals * rows) @ np.abs(lp.row_lower) / scale
    ok = check.ok and max(primal, dual) <= tol
    # The round-off that was forgiven must not matter: in the dual residual, in the rows, or in f.
    ok = ok and ROUND_OFF * (terms @ np.abs(x)) <= UNDECIDED * (scale + units.objective)
    ok = ok and np.abs(duals) @ np.abs(point.rows) + _noise(point) <= LEEWAY * tol * scale
    return Verification(bool(ok), primal, dual, float(gap))


def verify_infeasible(point: Point, duals: Vector, units: Units) -> Verification:
    """Whether these multipliers of the rows are a Farkas certificate for the linearisation.

    Tangents to curved rows never cancel exactly. So a variable in which the rows' weighted sum
    curves is left out if its slope, over its reach, cannot make up the shortfall.
    """
    m, shortfall = point.user_g.size, -float(duals @ point.rows)
    if not shortfall > CERTIFICATE_TOL * (np.abs(duals) @ np.minimum(1, _row_sizes(point, units))):
        return Verification(False)
    curvatures = np.abs(point.constraint_hessian(duals[:m], duals[m:]).diagonal())
    reach = CERTIFICATE_REACH * (np.abs(point.x) + np.sqrt(shortfall / curvatures))
    is_left_out = np.abs(point.jacobian.T @ duals) * reach < shortfall / (2 * reach.size)
    lp, rows, _ = _linearisation(point, units, 0 * point.x, np.inf)
    lp.A = lp.A @ sp.diags_array(np.where(is_left_out, 0.0, 1.0))
    return verify.verify_infeasible(lp, duals * rows)


def verify_unbounded(point: Point, units: Units) -> Verification:
    """Whether x and f count as infinite, and the way to x is a ray of the linearisation."""
    growth = np.abs(point.x) / units.x
    if largest(growth) < INFINITE_BOUND or point.f > -INFINITE_BOUND * units.objective:
        return Verification(False)
    if point.x @ (point.hessian @ point.x) > CERTIFICATE_TOL * -point.f:  # f will turn upwards
        return Verification(False)
    lp, _, columns = _linearisation(point, units, point.gradient / -point.f, np.inf)
    ray = np.where(growth > np.sqrt(INFINITE_BOUND), point.x / columns, 0.0)
    return verify.verify_unbounded(lp, 0 * ray, ray)


def largest_violations(start: Point, units: Units, tol: float) -> Vector:
    """What round-off may excuse in each row, however far x goes: a share of its constant."""
    constants = _beyond_round_off(start.rows - start.jacobian @ start.x, start.terms)
    sizes = np.minimum(np.where(constants, np.abs(constants), np.inf), start.user_part(units.rows))
    return max(tol, LEAST_SHARE) * sizes


def primal_error(point: Point, units: Units) -> float:
    """The largest violation of a row beyond its round-off, against 1 or its terms if less."""
    violations = _beyond_round_off(point.violations, point.terms)
    return largest(violations / np.minimum(1, _row_sizes(point, units)))


def _linearisation(
    point: Point, units: Units, cost: Vector, reach: Vector | float
) -> tuple[LinearProgram, Vector, Vector]:
    """The LP in the move d from x, where |d| ≤ reach, and the units of its rows and columns."""
    rows, columns = _row_sizes(point, units), np.abs(point.x) + LEAST_SHARE * units.x
    sides = -_beyond_round_off(point.rows, point.terms) / rows
    lp = LinearProgram(
        cost * columns,
        sp.diags_array(1 / rows) @ point.jacobian @ sp.diags_array(columns),
        sides,
        np.where(point.is_equality, sides, np.inf),
        np.maximum(point.model.lower - point.x, -reach) / columns,
        np.minimum(point.model.upper - point.x, reach) / columns,
    )
    return lp, rows, columns


def _noise(point: Point) -> float:
    """The round-off in f, as it shows when the last digits of x change."""
    errors = []
    for move in np.random.default_rng(0).normal(0, NOISE_MOVE, (8, point.x.size)):
        at = point.model.at(point.x * (1 + move))
        errors.append(at.f - point.f - (at.gradient + point.gradient) @ (at.x - point.x) / 2)
    return largest(np.array(errors))


def _row_sizes(point: Point, units: Units) -> Vector:
    return point.terms + LEAST_SHARE * point.user_part(units.rows)


def _beyond_round_off(values: Vector, terms: Vector) -> Vector:
    return values - np.clip(values, -ROUND_OFF * terms, ROUND_OFF * terms)
