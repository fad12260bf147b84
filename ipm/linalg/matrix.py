"""The constant parts of a Newton matrix, stored for fast products."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.linalg.products import Compressed
from ipm.support.arrays import Indices, Mask, Vector

DENSE_SHARE = 0.25  # of nonzeros, above which BLAS beats the sparse kernels


class Coupling(NamedTuple):
    """The entries below Q's diagonal, by columns."""

    row: Indices
    col: Indices
    data: Vector


class Matrix:
    """A, and the entries of a quadratic term that couple its columns."""

    def __init__(self, A: sp.csc_array, Q: sp.csc_array | None = None) -> None:
        self.sparse, self.dense, self.coupling = A, None, None
        self.column_lengths = np.diff(A.indptr).astype(np.float64)
        self.coupled = np.zeros(A.shape[1], bool)
        self.curvature = None if Q is None else Q.diagonal()
        if Q is not None:
            j = np.arange(A.shape[1]).repeat(np.diff(Q.indptr))
            if (below := Q.indices > j).any():
                self.coupling = Coupling(Q.indices[below], j[below], Q.data[below])
                self.coupled[self.coupling.row] = self.coupled[self.coupling.col] = True
        if sp.issparse(A) and A.nnz >= DENSE_SHARE * A.shape[0] * A.shape[1]:
            self.dense = dense = A.toarray(order="F")
            self.times, self.transposed_times = dense.dot, dense.T.dot
            self.magnitudes_times = np.abs(dense).dot
        else:
            cols, rows = self.compressed
            self.times, self.transposed_times = rows.times, cols.times
            self.magnitudes_times = rows._replace(values=np.abs(rows.values)).times

    @cached_property
    def compressed(self) -> tuple[Compressed, Compressed]:
        """The columns, and the rows."""
        cols = Compressed.columns_of(self.sparse)
        return cols, cols.transpose(self.sparse.shape[0])

    def without_slack(self, d: Vector) -> Mask:
        """The equality rows. A slack is any column of one entry that no infinite D fixes."""
        slacks, rows = self._slacks
        return np.bincount(rows[d[slacks] < np.inf], minlength=self.sparse.shape[0]) == 0

    @cached_property
    def _slacks(self) -> tuple[Indices, Indices]:
        slacks = np.flatnonzero(self.column_lengths == 1)
        return slacks, self.sparse.indices[self.sparse.indptr[slacks]]

    def lower_triangle(self) -> sp.coo_array:
        """The entries below the diagonal of [−Q A'; A 0]."""
        (m, n), A = self.sparse.shape, self.sparse.tocoo()
        parts = [(A.data, n + A.row, A.col)]
        if self.coupling is not None:
            parts.append((-self.coupling.data, self.coupling.row, self.coupling.col))
        values, rows, cols = map(np.concatenate, zip(*parts, strict=True))
        return sp.coo_array((values, (rows, cols)), shape=(m + n, m + n))
