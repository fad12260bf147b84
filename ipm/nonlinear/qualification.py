"""The Mangasarian-Fromovitz constraint qualification."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.sparse.linalg import splu

import ipm
from ipm.methods.checks import require_between
from ipm.nonlinear.model import Model
from ipm.nonlinear.program import Program
from ipm.support.arrays import Indices, Vector, as_vector, largest


@dataclass(frozen=True, eq=False)
class Qualification:
    """The finding of the MFCQ test, which is true where the qualification holds."""

    holds: bool
    message: str
    active: Indices  # of the inequalities, counted from 0
    active_lower: Indices  # the variables at their lower bound
    active_upper: Indices
    independent_equalities: bool
    direction: Vector | None  # None if none enters all the active constraints
    margin: float  # the least slope of an active constraint along it; infinite with none active

    def __bool__(self) -> bool:
        return self.holds


def mfcq(program: Program, x: ArrayLike, *, tol: float = 1e-6) -> Qualification:
    """Test the qualification at a feasible x.

    It holds if the equalities' gradients are independent, and some d has ∇h'd = 0 and ∇gᵢ'd > 0
    for every active gᵢ, bounds included. Gradients are scaled to length 1. `tol` decides what is
    feasible, active, independent and positive.
    """
    require_between("tol", tol, 0, 1)
    x = as_vector("x", x)
    model = Model(program, x.size)
    point = model.at(x)
    violation = largest(np.append(point.violations, x - point.x))
    if violation > tol:
        raise ValueError(f"x must be feasible, but violates a constraint by {violation:.3g}")

    active = point.g <= tol
    E = _unit_rows(point.E)
    independent = _smallest_singular_value(E) > tol
    direction, margin = np.zeros(x.size), np.inf
    if active.any():
        direction, margin = _steepest_entry(_unit_rows(point.A[np.flatnonzero(active)]), E, tol)
    enters = margin > tol
    if not independent:
        message = "the equalities' gradients are linearly dependent"
    elif not enters:
        message = "no direction along the equalities enters all the active constraints"
    else:
        message = "the qualification holds"
    rows, lower, upper = np.split(active, np.cumsum([point.user_g.size, model.below.size]))
    return Qualification(
        holds=independent and enters,
        message=message,
        active=np.flatnonzero(rows),
        active_lower=model.below[lower],
        active_upper=model.above[upper],
        independent_equalities=independent,
        direction=direction if enters else None,
        margin=margin,
    )


def _steepest_entry(A: sp.csr_array, E: sp.csr_array, tol: float) -> tuple[Vector, float]:
    """Maximise t subject to Ad ≥ t, Ed = 0 and −1 ≤ d ≤ 1."""
    (m, n), p = A.shape, E.shape[0]
    lp = ipm.LinearProgram(
        np.append(np.zeros(n), 1.0),
        sp.block_array([[A, sp.csr_array(-np.ones((m, 1)))], [E, None]]),
        row_lower=0.0,
        row_upper=np.append(np.full(m, np.inf), np.zeros(p)),
        col_lower=-1.0,
        col_upper=np.append(np.ones(n), np.inf),
        maximize=True,
    )
    # Well inside `tol`, so that the LP's own error cannot pass for a margin.
    result = ipm.solve(lp, tol=float(np.clip(tol / 100, 1e-10, 1e-8)))
    if result.status is not ipm.Status.optimal:
        raise ArithmeticError(f"the LP for the direction was not solved: {result.message}")
    direction = result.x[:n]
    return direction, float((A @ direction).min())


def _unit_rows(matrix: sp.csr_array) -> sp.csr_array:
    length = np.sqrt(matrix.power(2).sum(axis=1))
    return sp.csr_array(sp.diags_array(1 / np.where(length > 0, length, 1)) @ matrix)


def _smallest_singular_value(E: sp.csr_array) -> float:
    """The least ‖E'w‖ over unit w, by inverse iteration on EE' + ε²I, which is never formed."""
    p, n = E.shape
    if p == 0:
        return np.inf
    epsilon = 1e-10  # keeps the matrix nonsingular where the rows are dependent
    lu = splu(
        sp.block_array(
            [[epsilon * sp.eye_array(n), E.T], [E, -epsilon * sp.eye_array(p)]], format="csc"
        )
    )
    w = np.random.default_rng(0).standard_normal(p)
    for _ in range(30):
        w = lu.solve(np.concatenate([np.zeros(n), w]))[n:]
        w /= np.linalg.norm(w)
    return float(np.linalg.norm(E.T @ w))
