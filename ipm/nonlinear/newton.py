"""Newton's method on the perturbed KKT conditions, through the reduced system.

    ∇f − A'y − E'λ = 0,    SYe = μe,    g − s = 0,    h = 0

Eliminating Δs leaves, with G the Hessian of the Lagrangian,

    ⎡G + δD   A'    E'⎤ ⎡ Δx⎤     ⎡∇f − A'y − E'λ⎤
    ⎢  A    −S/Y    0 ⎥ ⎢−Δy⎥ = − ⎢   g − μ/y    ⎥
    ⎣  E      0     0 ⎦ ⎣−Δλ⎦     ⎣      h       ⎦

D is the diagonal matrix that is the identity in the program's units.
With s = g and y = μ/g, eliminating Δy too gives Newton's step on the barrier function.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, onenormest, splu

from ipm.nonlinear.factor import Factor, WrongInertiaError, with_diagonal
from ipm.nonlinear.model import Point
from ipm.nonlinear.units import Units
from ipm.support.arrays import Vector, largest

LEAST_DOWNWARD_CURVATURE = 1e-6  # against G: less may be the round-off of a flat direction
# Against the gradient. Nearly dependent equalities give a huge λ, which would swamp the Hessian.
LARGEST_FITTED_MULTIPLIER = 1e3


@dataclass(frozen=True)
class Iterate:
    point: Point
    s: Vector
    y: Vector
    lam: Vector
    units: Units

    @property
    def duals(self) -> Vector:
        """The multipliers of the user's rows."""
        return self.point.user_part(np.append(self.y, self.lam))

    @cached_property
    def primal_residual(self) -> Vector:
        return np.concatenate([self.point.g - self.s, self.point.h])

    @cached_property
    def dual_residual(self) -> Vector:
        return self.point.gradient - self.point.A.T @ self.y - self.point.E.T @ self.lam


class Direction(NamedTuple):
    x: Vector
    s: Vector
    y: Vector
    lam: Vector


class NewtonSystem:
    """The reduced system at an iterate, factorised.

    Raises WrongInertiaError unless G + δD + A'(Y/S)A is positive definite on E's null space,
    which is what makes the step one of descent.
    """

    def __init__(self, at: Iterate, G: sp.csr_array, shift: float, mu: float) -> None:
        self.at, self.G, self.shift, self.mu = at, G, shift, mu
        self.n, self.m, p = at.point.x.size, at.s.size, at.lam.size
        self.D = at.units.objective / at.units.sizes(at.point.x) ** 2
        diagonal = np.concatenate([shift * self.D, -at.s / at.y, np.zeros(p)])
        matrix = _bordered(G, sp.vstack([at.point.A, at.point.E], format="csr"))
        scale = np.append(self.D**-0.5, np.sqrt(at.units.objective) / at.units.rows)
        self.factor = Factor(with_diagonal(matrix, diagonal), self.n, p, scale)
        self.step = self.direction(at.primal_residual)

    def direction(self, primal_residual: Vector) -> Direction:
        """The step that removes this residual of (g − s, h)."""
        at, n, m = self.at, self.n, self.m
        rhs = np.concatenate([at.dual_residual, primal_residual])
        rhs[n : n + m] += at.s - self.mu / at.y
        dx, minus_dy, minus_dlam = np.split(self.factor.solve(-rhs), [n, n + m])
        return Direction(dx, at.point.A @ dx + primal_residual[:m], -minus_dy, -minus_dlam)

    def curvature(self, dx: Vector) -> float:
        """dx'(G + A'(Y/S)A)dx."""
        return float(dx @ (self.G @ dx) + (self.at.y / self.at.s) @ (self.at.point.A @ dx) ** 2)

    def negative_curvature(self) -> Vector | None:
        """A direction of unit size along the constraints that curves down, by inverse iteration."""
        if self.shift == 0:
            return None
        rhs = np.zeros(self.factor.scale.size)
        sizes = self.at.units.sizes(self.at.point.x)
        least = LEAST_DOWNWARD_CURVATURE * largest(sizes * (abs(self.G) @ sizes))
        dx = sizes * np.random.default_rng(0).standard_normal(self.n)
        for _ in range(200):
            rhs[: self.n] = self.D * dx
            dx = self.factor.solve(rhs)[: self.n]
            dx = dx / np.linalg.norm(dx / sizes)
            if self.curvature(dx) < -least:
                return dx
        return None


def with_fitted_multipliers(at: Iterate) -> Iterate:
    """Fit λ to ∇f − A'y = E'λ by least squares, or set it to zero if that is implausibly large."""
    point, n, p = at.point, at.point.x.size, at.point.h.size
    sizes, rows, lam = at.units.sizes(point.x), at.units.rows[at.s.size :], np.zeros(p)
    target = sizes * (point.gradient - point.A.T @ at.y)
    if p:
        E = sp.diags_array(1 / rows) @ point.E @ sp.diags_array(sizes)
        with suppress(WrongInertiaError):
            factor = Factor(_bordered(sp.eye_array(n, format="csr"), E), n, p)
            lam = factor.solve(np.append(target, lam))[n:]
    is_plausible = largest(lam) <= LARGEST_FITTED_MULTIPLIER * largest(target)
    return replace(at, lam=is_plausible * lam / rows)


def condition_number(matrix: sp.sparray) -> float:
    """Hager's estimate of the condition number in the 1-norm."""
    try:
        lu = splu(sp.csc_array(matrix))
    except RuntimeError:
        return np.inf
    inverse = LinearOperator(matrix.shape, lu.solve, lambda v: lu.solve(v, "T"), dtype=float)
    return float(abs(matrix).sum(axis=0).max() * onenormest(inverse, t=1))


def _bordered(corner: sp.csr_array, border: sp.csr_array) -> sp.coo_array:
    """[[corner, border'], [border, 0]], several times faster than block_array on small blocks."""
    C, B, n = corner.tocoo(), border.tocoo(), corner.shape[0]
    rows = np.concatenate([C.row, B.row + n, B.col])
    columns = np.concatenate([C.col, B.col, B.row + n])
    order = n + border.shape[0]
    return sp.coo_array((np.concatenate([C.data, B.data, B.data]), (rows, columns)), (order, order))
