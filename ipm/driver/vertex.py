"""From an optimum to an optimal vertex, by HiGHS's crossover. It runs after the count has ended."""

import warnings
from math import inf
from typing import Any

import highspy
import numpy as np

from ipm.check.program import Minimisation
from ipm.driver.loop import Verdict
from ipm.driver.search import prove_optimal, residuals_at
from ipm.problem import LinearProgram
from ipm.result import Basis
from ipm.support.arrays import Vector
from ipm.support.highs import highs_with

STRICTEST = 1e-10  # the least tolerance that HiGHS takes
# By default HiGHS would drop entries below 1e-9, refuse those above 1e15, and presolve anew.
OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": inf,
    "presolve": "off",
    "solver": "simplex",
}


def at_a_vertex(program: Minimisation, optimum: Verdict, tol: float, seconds: float) -> Verdict:
    """The verified vertex; or the optimum as it was, with the reason in its message."""
    try:
        return _cross_over(program, optimum, tol, seconds)
    except (ArithmeticError, ValueError) as error:
        warnings.warn(f"the optimum is kept, but is no vertex: {error}", stacklevel=4)
        return optimum._replace(message=f"{optimum.message}, but no vertex: {error}")


def _cross_over(program: Minimisation, optimum: Verdict, tol: float, seconds: float) -> Verdict:
    assert optimum.x is not None and optimum.y is not None
    if seconds <= 0:
        raise ArithmeticError("no time was left for HiGHS's crossover")
    lp = program.cleaned.lp
    solver = highs_with(lp, **OPTIONS, time_limit=seconds)
    if lp.A.nnz:
        # Crossover kills the process unless HiGHS has run in this thread before.
        highs_with(LinearProgram([1], [[1]], 0, 1), **OPTIONS).run()
        solver.crossover(_complementary(lp, optimum.x, lp.sense * optimum.y))
    # The simplex method repairs what making the point complementary broke, in a few pivots.
    for _ in range(2):
        solver.run()
        if (status := solver.getModelStatus()).name not in ("kOptimal", "kUnknown"):
            raise ArithmeticError(f"HiGHS's crossover ended: {solver.modelStatusToString(status)}")
        solution, basis = solver.getSolution(), solver.getBasis()
        x = np.clip(solution.col_value, lp.col_lower, lp.col_upper) + 0.0
        y = lp.sense * np.array(solution.row_dual) + 0.0
        if (found := prove_optimal(residuals_at(program, x, y), tol)).ok and basis.valid:
            message = "verified optimal, at a vertex from HiGHS's crossover"
            statuses = _statuses(lp, x, solver)
            return optimum._replace(message=message, verification=found, x=x, y=y, basis=statuses)
        solver.clearSolver()  # so that the point is computed anew, from a fresh factor
        solver.setBasis(basis)
        solver.setOptionValue("primal_feasibility_tolerance", STRICTEST)
        solver.setOptionValue("dual_feasibility_tolerance", STRICTEST)
    raise ArithmeticError(f"the verifier rejects that of HiGHS's crossover: {found.reason}")


def _statuses(lp: LinearProgram, x: Vector, solver: Any) -> Basis:
    """HiGHS's own list holds a Python object for each, and takes longer than many a crossover."""
    m, values = lp.shape[0], np.append(lp.A @ x, x)
    lower, upper = np.append(lp.row_lower, lp.col_lower), np.append(lp.row_upper, lp.col_upper)
    statuses = np.where(abs(upper - values) < abs(values - lower), "upper", "lower")
    statuses[np.isinf(lower) & np.isinf(upper)] = "zero"
    basic = solver.getBasicVariables()[1] if lp.A.nnz else -1 - np.arange(m)
    statuses[np.where(basic < 0, -1 - basic, m + basic)] = "basic"
    return Basis(statuses[:m], statuses[m:])


def _complementary(lp: LinearProgram, x: Vector, y: Vector) -> Any:
    """Crossover needs each variable exactly on a bound, or else its multiplier exactly zero."""

    def snapped(value: Vector, dual: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
        bound = np.where(dual > 0, lower, upper)
        binds = (abs(value - bound) < abs(dual)) | (lower == upper)
        return np.where(binds, bound, np.clip(value, lower, upper)), np.where(binds, dual, 0.0)

    point, z = highspy.HighsSolution(), lp.sense * lp.c - lp.A.T @ y
    point.col_value, point.col_dual = snapped(x, z, lp.col_lower, lp.col_upper)
    point.row_value, point.row_dual = snapped(lp.A @ x, y, lp.row_lower, lp.row_upper)
    point.value_valid = point.dual_valid = True
    return point
