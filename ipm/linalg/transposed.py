"""The reduced matrix of a tall LP, whose order is the number of columns and not of rows.

Eliminating the slacks leaves [−D B'; B R] with a diagonal R. That is the Newton matrix of B' with
the roles of dx and dy exchanged, so any reduced matrix of B' solves it. Its normal equations are
B'R⁻¹B + D: those of the dual LP.
"""

import numpy as np
import scipy.sparse as sp

from ipm.linalg.matrix import Matrix
from ipm.linalg.products import condense, expand
from ipm.linalg.reduced import ReducedMatrix
from ipm.support.arrays import Indices, Vector


def without_slacks(A: Matrix) -> Matrix:
    """B', the transpose of A's other columns."""
    (m, _), others = A.sparse.shape, np.flatnonzero(A.column_lengths > 1)
    starts, indices, values = A.compressed[0].chosen(others).transpose(m)
    entries = values, indices.view(np.int32), starts.view(np.int32)
    return Matrix(sp.csc_array(entries, shape=(others.size, m)))


class TransposedMatrix:
    """Solves with A's Newton matrix through `inner`, a reduced matrix of `without_slacks(A)`."""

    def __init__(self, A: Matrix, inner: ReducedMatrix) -> None:
        self._A, self._inner, self.name = A, inner, f"transposed {inner.name}"
        self._others = np.flatnonzero(A.column_lengths > 1)
        slacks, self._none = np.flatnonzero(A.column_lengths == 1), self._others[:0]
        rows = A.compressed[0].chosen(slacks).transpose(A.sparse.shape[0])
        self._slacks = rows._replace(indices=slacks.astype(np.uint32)[rows.indices])
        self._squares = self._slacks._replace(values=rows.values**2)

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        self._theta = 1 / d
        self._theta[self._others] = 0.0
        pivots = self._squares.times(self._theta) + floor + early_pivots * self._A.without_slack(d)
        self._inner.factor(pivots, delta, np.minimum(d[self._others], 1e100), 0.0)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        rhs = condense(self._slacks, self._theta, f, g, self._none)
        minus_dy, others = self._inner.solve(rhs, -f[self._others])
        dy = np.negative(minus_dy, out=minus_dy)
        dx = expand(self._A.compressed[0], self._theta, f, dy, self._none)
        dx[self._others] = others
        return dx, dy

    def elimination_order(self) -> Indices:
        m, n = self._A.sparse.shape
        rest = np.append(n + np.arange(m), self._others)[self._inner.elimination_order()]
        return np.append(np.flatnonzero(self._A.column_lengths <= 1), rest)
