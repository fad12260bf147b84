"""The verifier: it judges any solver's answer from the original program alone.

It sees x and y and nothing else of a solve. A search may refine them, and then `ipm.check` decides.
docs/verifier.md states each test.
"""

import numpy as np

from ipm.arithmetic import arithmetic_of
from ipm.check.farkas import check_bounds
from ipm.check.program import Minimisation
from ipm.driver.search import (
    at_least_in_doubles,
    prove_optimal,
    prove_ray,
    prove_unbounded,
    residuals_at,
)
from ipm.problem import LinearProgram
from ipm.result import Status, Verification
from ipm.support.arrays import Vector
from ipm.support.threads import single_threaded

__all__ = ["verify_infeasible", "verify_optimal", "verify_unbounded"]


@single_threaded()
def verify_optimal(
    lp: LinearProgram, x: Vector, row_duals: Vector, tol: float = 1e-8, allowed_gap: float = 0.0
) -> Verification:
    """Check primal and dual feasibility and the gap; `allowed_gap` is an absolute extra."""
    program = _program(lp, x, row_duals)
    return prove_optimal(residuals_at(program, x, row_duals), tol, allowed_gap)


@single_threaded()
def verify_infeasible(lp: LinearProgram, y: Vector, tol: float = 1e-8) -> Verification:
    """Check Farkas multipliers: the rows force y'Ax above anything the column bounds allow.

    A positive multiplier belongs to its row's lower bound, a negative one to the upper. They must
    rule out every point that `verify_optimal` would count as feasible at this tolerance.
    """
    program = _program(lp, y)
    if (program.lower > program.upper).any() and (found := check_bounds(program, tol)).ok:
        return found
    return prove_ray(program, Status.infeasible, y, tol, tol)[0]


@single_threaded()
def verify_unbounded(lp: LinearProgram, x: Vector, ray: Vector, tol: float = 1e-8) -> Verification:
    """Check that x is feasible, and that the ray keeps it so while improving the objective."""
    return prove_unbounded(_program(lp, x, ray), x, ray, tol)


def _program(lp: LinearProgram, *answer: Vector) -> Minimisation:
    """An answer is judged in its own precision, or in a double's if that is more."""
    return Minimisation(at_least_in_doubles(lp.checked(), arithmetic_of(*map(np.asarray, answer))))
