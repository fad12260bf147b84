"""The matrices that are factorised in place of K = [−D A'; A 0], for a positive diagonal D.

Eliminating every column gives the normal equations A D⁻¹ A'. Columns that are kept instead,
because they are dense, make it an augmented system: [A_e D_e⁻¹ A_e', A_k; A_k', −D_k].
"""

from functools import partial
from typing import Protocol

import numpy as np
import scipy.sparse as sp
from scipy.linalg import blas

from ipm.arrays import Mask, Vector
from ipm.linalg.backends import Backend, Dense
from ipm.linalg.products import NormalProduct, compressed, gather

DENSE_SHARE = 0.25  # of nonzeros, above which BLAS beats the sparse kernels


class Matrix:
    """A, stored for fast products on either side."""

    def __init__(self, A: sp.csc_array) -> None:
        self.sparse = A
        if A.nnz >= DENSE_SHARE * A.shape[0] * A.shape[1]:
            self.dense: Vector | None = A.toarray(order="F")
            self.times, self.transposed_times = self.dense.dot, self.dense.T.dot
            self.magnitudes_times = np.abs(self.dense).dot
        else:
            self.dense = None
            self.by_rows = A.tocsr()
            starts, indices, values = compressed(self.by_rows)
            self.times = partial(gather, starts, indices, values)
            self.magnitudes_times = partial(gather, starts, indices, np.abs(values))
            self.transposed_times = partial(gather, *compressed(A))


class ReducedMatrix(Protocol):
    name: str

    def factor(self, d: Vector, delta: float, floor: Vector) -> None:
        """Factorise for this D, with each row's pivot enlarged by the share delta, plus floor."""

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """Solve −D dx + A'dy = f, A dx = g."""


class DenseNormalMatrix:
    """The normal equations of a dense A, formed by BLAS."""

    name = "normal/dense"

    def __init__(self, A: Matrix) -> None:
        self._A = A
        self.backend = Dense(sp.csc_array((A.sparse.shape[0],) * 2))

    def factor(self, d: Vector, delta: float, floor: Vector) -> None:
        self._theta = 1 / d
        if self._A.dense is not None and self._A.dense.size:
            lower = blas.dsyrk(1.0, self._A.dense * np.sqrt(self._theta), lower=1)
            np.fill_diagonal(lower, lower.diagonal() * (1 + delta) + floor)
            self.backend.factor_matrix(lower)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        dy = self.backend.solve(g + self._A.times(self._theta * f))
        return self._theta * (self._A.transposed_times(dy) - f), dy


class SparseReducedMatrix:
    """The reduced matrix for any choice of kept columns. `use` gives it a back end."""

    def __init__(self, A: Matrix, kept: Mask) -> None:
        self._A, self._kept = A, np.flatnonzero(kept)
        self.definite = not self._kept.size
        if self.definite:
            by_rows = A.by_rows if A.dense is None else A.sparse.tocsr()
            self._product = NormalProduct(A.sparse, by_rows)
            self.pattern = self._product.pattern
            return
        self._eliminated = np.flatnonzero(~kept)
        eliminated, border = A.sparse[:, self._eliminated], A.sparse[:, self._kept].T
        self._product = NormalProduct(eliminated, eliminated.tocsr())
        self._border_squares = border.power(2).T.tocsr()
        corner = sp.eye_array(self._kept.size)
        self.pattern = sp.block_array([[self._product.pattern, None], [border, corner]]).tocsc()
        self.pattern.sort_indices()
        self._values = self.pattern.data.copy()
        self._normal_part = np.flatnonzero(self.pattern.indices < A.sparse.shape[0])
        self.pattern.data[:] = 1.0

    def use(self, backend: Backend) -> None:
        self.backend = backend
        self.name = f"{'normal' if self.definite else 'augmented'}/{backend.name}"

    def factor(self, d: Vector, delta: float, floor: Vector) -> None:
        self._theta = 1 / d
        m, diagonal = self._A.sparse.shape[0], self.pattern.indptr[:-1]
        if self.definite:
            values = self._product.values(self._theta)
            values[diagonal] = values[diagonal] * (1 + delta) + floor
        else:
            values = self._values
            values[self._normal_part] = self._product.values(self._theta[self._eliminated])
            values[diagonal[m:]] = -d[self._kept]
            whole = values[diagonal[:m]] + self._border_squares @ self._theta[self._kept]
            values[diagonal[:m]] += delta * whole + floor
            self._theta[self._kept] = 0.0
        self.backend.factor(values)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        rhs = g + self._A.times(self._theta * f)
        solution = self.backend.solve(rhs if self.definite else np.append(rhs, f[self._kept]))
        dy = solution[: g.size]
        dx = self._theta * (self._A.transposed_times(dy) - f)
        if not self.definite:
            dx[self._kept] = solution[g.size :]
        return dx, dy
