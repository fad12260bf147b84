"""A smooth program's Newton matrix, factorised so that its inertia shows.

The back ends are those of the LPs. The rest differs, since an LP's matrix is quasi-definite and
this one need not be.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from ipm.linalg.backends import Dense, FactorisationError, Qdldl
from ipm.linalg.pattern import Pattern
from ipm.support.arrays import Vector, largest

Solver = Callable[[Vector], Vector]

# A matrix this small or this full is factorised densely, and so with pivoting.
DENSE_ORDER, DENSE_FILL = 150, 0.1
# These two are for the matrix scaled to rows of size 1.
DEPENDENT_ROW_PIVOT = 1e-13  # keeps it nonsingular where equalities depend on each other
PIVOT_THRESHOLD = 0.01  # LU keeps a diagonal pivot of this share of its column, to limit fill
STATIC_PIVOT = 1e-9  # keeps zeros off the diagonal for qdldl, which cannot pivot
MOST_REFINEMENT_STEPS = 10  # each must halve the residual, or round-off is all that is left
UNSTABLE_RESIDUAL = 1e-9  # a larger share of the right side shows that pivoting was needed


class WrongInertiaError(ArithmeticError):
    """The matrix is singular, or has another number of positive eigenvalues than was asked for."""


class Factor:
    """A saddle-point matrix with n positive eigenvalues and the rest negative, factorised.

    The last p rows have a zero diagonal, and may depend on each other. Equilibration starts from
    `scale`.
    """

    def __init__(self, matrix: sp.coo_array, n: int, p: int, scale: Vector | float = 1.0) -> None:
        order = matrix.shape[0]
        index = np.arange(order)
        is_equality = index >= order - p
        self.scale = _equilibration(matrix, scale * np.ones(order))
        data = matrix.data * self.scale[matrix.row] * self.scale[matrix.col]
        self.matrix = with_diagonal(
            sp.coo_array((data, matrix.coords), shape=matrix.shape),
            np.where(is_equality, -DEPENDENT_ROW_PIVOT, 0.0),
        ).tocsc()
        self.dense = order <= DENSE_ORDER or matrix.nnz >= DENSE_FILL * order**2
        lower = sp.tril(self.matrix, format="csc")
        pattern = Pattern(lower.indptr, lower.indices, negative=order - n)
        self._backend = Dense(pattern) if self.dense else Qdldl(pattern)
        if not self.dense:  # refinement undoes this
            lower.data[lower.indptr[:-1]] += STATIC_PIVOT * ((index < n) * 1.0 - is_equality)
        try:
            self._backend.factor(lower.data)
        except FactorisationError:
            raise WrongInertiaError from None
        if self._backend.positive_eigenvalues() != n:
            raise WrongInertiaError

    def solve(self, rhs: Vector) -> Vector:
        rhs = self.scale * rhs
        solution, error = self._refined(self._backend.solve, rhs)
        if not self.dense and not error <= UNSTABLE_RESIDUAL * largest(rhs):
            solution, error = self._refined(self._pivoted, rhs)
        if not np.isfinite(error):
            raise WrongInertiaError
        return self.scale * solution

    @cached_property
    def _pivoted(self) -> Solver:
        try:
            return splu(self.matrix, diag_pivot_thresh=PIVOT_THRESHOLD).solve
        except RuntimeError:
            raise WrongInertiaError from None

    def _refined(self, solve: Solver, rhs: Vector) -> tuple[Vector, float]:
        solution = solve(rhs)
        residual = rhs - self.matrix @ solution
        for _ in range(MOST_REFINEMENT_STEPS):
            better = solution + solve(residual)
            remainder = rhs - self.matrix @ better
            if not largest(remainder) < 0.5 * largest(residual):
                break
            solution, residual = better, remainder
        return solution, largest(residual)


def with_diagonal(matrix: sp.coo_array, diagonal: Vector) -> sp.coo_array:
    """The matrix plus a diagonal, all of which is stored."""
    index = np.arange(diagonal.size, dtype=matrix.row.dtype)
    coords = np.concatenate([matrix.row, index]), np.concatenate([matrix.col, index])
    return sp.coo_array((np.concatenate([matrix.data, diagonal]), coords), shape=matrix.shape)


def _equilibration(matrix: sp.coo_array, scale: Vector) -> Vector:
    """Ruiz's symmetric scaling, which brings each row's largest entry near 1."""
    for _ in range(6):
        size = np.zeros_like(scale)
        np.maximum.at(size, matrix.row, np.abs(matrix.data) * scale[matrix.row] * scale[matrix.col])
        scale /= np.sqrt(np.where(size > 0, size, 1))
    return scale
