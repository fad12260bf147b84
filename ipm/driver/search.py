"""The search: from an answer to better candidates for the check, which alone can accept one."""

from dataclasses import replace

import numpy as np

from ipm.arithmetic import Arithmetic
from ipm.check.farkas import Cone, Ray, check_ray
from ipm.check.kkt import check_optimum
from ipm.check.program import Minimisation
from ipm.check.residuals import Residuals
from ipm.driver.convexity import may_hide_a_better_point
from ipm.driver.digits import with_more_digits
from ipm.driver.sharpening import sharpenings
from ipm.problem import LinearProgram
from ipm.result import Rejection, Status, Verification
from ipm.support.arrays import Vector, is_finite, largest


def at_least_in_doubles(lp: LinearProgram, arithmetic: Arithmetic) -> LinearProgram:
    """The program in that arithmetic, but with no fewer bits than a double has."""
    return lp.held_in(type(arithmetic)(53) if arithmetic.eps_ratio > 1 else arithmetic)  # type: ignore[call-arg]


def residuals_at(program: Minimisation, x: Vector, row_duals: Vector) -> Residuals | None:
    """None if the point is not finite."""
    lp, (m, n) = program.lp, program.lp.shape
    x = _sized("x", lp.arithmetic.array(x), n)
    y = lp.sense * _sized("row_duals", lp.arithmetic.array(row_duals), m)
    return Residuals(program, x, y) if is_finite(x).all() and is_finite(y).all() else None


def prove_optimal(point: Residuals | None, tol: float, allowed_gap: float = 0.0) -> Verification:
    """Check the point; and again with more digits, if only its round-off is in doubt."""
    if point is None:
        return Verification(ok=False, reason=Rejection.NOT_FINITE)
    proof, found = point, check_optimum(point, point, tol, allowed_gap)
    for proof in with_more_digits(point) if found.reason is Rejection.UNDECIDED else ():
        if (refined := check_optimum(point, proof, tol, allowed_gap)).ok:
            found = refined
            break
    if found.ok and may_hide_a_better_point(proof, tol):
        return Verification(ok=False, reason=Rejection.NOT_CONVEX)
    return found


def prove_ray(
    program: Minimisation, claim: Status, entries: Vector, tol: float, roughness: float
) -> tuple[Verification, Ray | None]:
    """Check the exact certificates beside one whose violations are at most `roughness`."""
    cone = Cone.of(program, claim)
    entries = _sized("the certificate", program.lp.arithmetic.array(entries), cone.size)
    if not is_finite(entries).all() or not entries.any():
        return Verification(ok=False, reason=Rejection.NOT_FINITE), None
    given = Ray(cone, entries / largest(entries))
    for ray in sharpenings(given) if given.roughness <= roughness else ():
        if (found := check_ray(ray, tol)).reason is not Rejection.INEXACT:
            return found, ray
    return Verification(ok=False, certificate_error=given.error, reason=Rejection.INEXACT), None


def prove_unbounded(program: Minimisation, x: Vector, ray: Vector, tol: float) -> Verification:
    """To be feasible is to be optimal once the objective is gone."""
    costless = Minimisation(program.lp.without_objective(), program.dropped is not None)
    of_x = prove_optimal(residuals_at(costless, x, np.zeros(program.lp.shape[0])), tol)
    of_ray = prove_ray(program, Status.unbounded, ray, tol, tol)[0]
    ok, reason = of_x.ok and of_ray.ok, of_x.reason or of_ray.reason
    return replace(of_ray, ok=ok, primal_error=of_x.primal_error, reason=reason)


def _sized(name: str, vector: Vector, size: int) -> Vector:
    if vector.shape != (size,):
        raise ValueError(f"{name} must have {size} entries, but has shape {vector.shape}")
    return vector
