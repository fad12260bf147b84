"""Compiled products with a sparse matrix: Av, and the lower triangle of AΘA'."""

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Indices, Vector
from ipm.compiled import kernel

Compressed = tuple[Indices, Indices, Vector]  # starts, indices, values


def compressed(matrix: sp.csc_array | sp.csr_array) -> Compressed:
    """The matrix's arrays. Unsigned indices spare the kernels a test for negative ones."""
    starts, indices = (a.astype(np.int32, copy=False) for a in (matrix.indptr, matrix.indices))
    return starts.view(np.uint32), indices.view(np.uint32), matrix.data


@kernel
def gather(starts: Indices, indices: Indices, values: Vector, v: Vector) -> Vector:
    """The product of each compressed line with v."""
    result = np.empty(len(starts) - 1)
    for i in range(len(result)):
        total = 0.0
        for k in range(starts[i], starts[i + 1]):
            total += values[k] * v[indices[k]]
        result[i] = total
    return result


class NormalProduct:
    """The lower triangle of AΘA' for a diagonal Θ, in a pattern that is found once."""

    def __init__(self, A: sp.csc_array, by_rows: sp.csr_array) -> None:
        m = A.shape[0]
        self._cols, self._rows = compressed(A), compressed(by_rows)
        starts = np.zeros(m + 1, np.int64)
        indices = np.empty(0, np.int32)
        for _ in range(2):  # count, then fill
            cursor = self._cols[0].copy()
            _pattern(self._cols, self._rows, cursor, np.full(m, -1, np.int32), starts, indices)
            if indices.size < starts[-1]:
                indices = np.empty(starts[-1], np.int32)
        self.pattern = sp.csc_array((np.ones(indices.size), indices, starts), shape=(m, m))
        self.pattern.sort_indices()
        self._pattern = compressed(self.pattern)
        self._work = np.zeros(m)

    def values(self, theta: Vector) -> Vector:
        cursor, result = self._cols[0].copy(), np.empty(self.pattern.nnz)
        _values(self._cols, self._rows, self._pattern, theta, cursor, self._work, result)
        return result


@kernel
def _pattern(
    cols: Compressed,
    rows: Compressed,
    cursor: Indices,
    seen: Indices,
    starts: Indices,
    out: Indices,
) -> None:
    (col_starts, col_rows, _), (row_starts, row_cols, _) = cols, rows
    count, filling = 0, len(out) > 0
    for i in range(len(seen)):
        seen[i] = i
        if filling:
            out[count] = i
        count += 1
        for p in range(row_starts[i], row_starts[i + 1]):
            j = row_cols[p]
            for q in range(cursor[j], col_starts[j + 1]):
                k = col_rows[q]
                if seen[k] != i:
                    seen[k] = i
                    if filling:
                        out[count] = k
                    count += 1
            cursor[j] += 1
        starts[i + 1] = count


@kernel
def _values(
    cols: Compressed,
    rows: Compressed,
    pattern: Compressed,
    theta: Vector,
    cursor: Indices,
    work: Vector,
    out: Vector,
) -> None:
    """Rows are taken in order, so cursor[j] is where column j reaches the diagonal."""
    (col_starts, col_rows, col_values), (row_starts, row_cols, row_values) = cols, rows
    starts, indices, _ = pattern
    for i in range(len(work)):
        for p in range(row_starts[i], row_starts[i + 1]):
            j = row_cols[p]
            factor = row_values[p] * theta[j]
            for q in range(cursor[j], col_starts[j + 1]):
                work[col_rows[q]] += factor * col_values[q]
            cursor[j] += 1
        for q in range(starts[i], starts[i + 1]):
            out[q] = work[indices[q]]
            work[indices[q]] = 0.0
