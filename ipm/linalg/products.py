"""Compiled products with a sparse matrix: Av, and the lower triangle of AΘA'."""

from typing import Any, NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from ipm.arithmetic import runnable
from ipm.linalg.pattern import Pattern
from ipm.support.arrays import Indices, Vector
from ipm.support.interruption import DONE, in_slices
from ipm.support.jit import in_place_kernel

Arrays = tuple[Indices, Indices, Vector]


class Compressed(NamedTuple):
    """Compressed rows or columns. Unsigned indices spare the kernels a test for negative ones."""

    starts: Indices
    indices: Indices
    values: Vector

    @classmethod
    def columns_of(cls, A: sp.csc_array) -> Self:
        starts, indices = np.asarray(A.indptr, np.int32), np.asarray(A.indices, np.int32)
        return cls(starts.view(np.uint32), indices.view(np.uint32), A.data)

    def chosen(self, lines: Indices) -> "Compressed":
        firsts = self.starts[lines].astype(np.int64)
        lengths = self.starts[lines + 1] - firsts
        starts = np.append(0, lengths.cumsum())
        entries = np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(lengths)
        return Compressed(starts.astype(np.uint32), self.indices[entries], self.values[entries])

    def transpose(self, count: int) -> "Compressed":
        """The same matrix by its other `count` lines."""
        starts = np.zeros(count + 2, np.uint32)
        indices, values = np.empty(self.values.size, np.uint32), np.empty_like(self.values)
        runnable(_transpose, values)(self[:], (starts, indices, values))
        return Compressed(starts[:-1], indices, values)

    def times(self, v: Vector) -> Vector:
        """The product of each line with v."""
        out = np.empty(self.starts.size - 1, v.dtype)
        runnable(_gather, v)(*self, v, out)
        return out


def condense(rows: Compressed, theta: Vector, f: Vector, g: Vector, kept: Indices) -> Vector:
    """g + AΘf, and then the entries of f whose columns are kept."""
    out = np.empty(g.size + kept.size)
    _condense(*rows, theta, f, g, kept, np.empty(f.size), out)
    return out


def expand(cols: Compressed, theta: Vector, f: Vector, solution: Vector, kept: Indices) -> Vector:
    """dx = Θ(A'dy − f). The solution is dy, and then the kept columns' dx."""
    dx = np.empty(f.size)
    _expand(*cols, theta, f, solution, kept, dx)
    return dx


class NormalProduct:
    """The lower triangle of AΘA' for a diagonal Θ, in a pattern that is found once."""

    def __init__(self, cols: Compressed, rows: Compressed) -> None:
        m = rows.starts.size - 1
        self._cols, self._rows, self._work = cols, rows, np.zeros(m)
        starts = np.zeros(m + 1, np.int64)
        self._trace(starts, np.empty(0, np.int32))
        np.cumsum(starts, out=starts)
        indices = np.empty(starts[-1], np.int32)
        self._trace(starts.copy(), indices)
        self.pattern = Pattern(starts, indices)

    def _trace(self, places: Indices, out: Indices) -> None:
        seen = np.full(self._work.size, -1, np.int32)
        in_slices(_pattern, self._cols, self._rows, seen, places, out)

    def values(self, theta: Vector) -> Vector:
        starts, indices = self.pattern.starts, self.pattern.indices.view(np.uint32)
        cursor, out = self._cols.starts.copy(), np.empty(indices.size)
        in_slices(_values, self._cols, self._rows, starts, indices, theta, cursor, self._work, out)
        return out


@in_place_kernel
def _gather(starts: Indices, indices: Indices, values: Vector, v: Vector, out: Vector) -> None:
    for i in range(len(out)):
        total = 0.0
        for k in range(starts[i], starts[i + 1]):
            total += values[k] * v[indices[k]]
        out[i] = total


@in_place_kernel
def _condense(
    starts: Indices,
    indices: Indices,
    values: Vector,
    theta: Vector,
    f: Vector,
    g: Vector,
    kept: Indices,
    scaled: Vector,
    out: Vector,
) -> None:
    for j in range(len(f)):
        scaled[j] = theta[j] * f[j]
    for i in range(len(g)):
        total = g[i]
        for k in range(starts[i], starts[i + 1]):
            total += values[k] * scaled[indices[k]]
        out[i] = total
    for j in range(len(kept)):
        out[len(g) + j] = f[kept[j]]


@in_place_kernel
def _expand(
    starts: Indices,
    indices: Indices,
    values: Vector,
    theta: Vector,
    f: Vector,
    solution: Vector,
    kept: Indices,
    dx: Vector,
) -> None:
    for j in range(len(f)):
        dx[j] = 0.0
        if theta[j]:
            total = 0.0
            for k in range(starts[j], starts[j + 1]):
                total += values[k] * solution[indices[k]]
            dx[j] = theta[j] * (total - f[j])
    for j in range(len(kept)):
        dx[kept[j]] = solution[len(solution) - len(kept) + j]


@in_place_kernel
def _transpose(lines: Arrays, out: Arrays) -> None:
    """A stable counting sort. The new starts have one entry to spare."""
    (starts, indices, values), (ends, new_indices, new_values) = lines, out
    for k in range(len(indices)):
        ends[indices[k] + 2] += 1
    for i in range(2, len(ends)):
        ends[i] += ends[i - 1]
    for j in range(len(starts) - 1):
        for k in range(starts[j], starts[j + 1]):
            place = ends[indices[k] + 1]
            new_indices[place], new_values[place] = j, values[k]
            ends[indices[k] + 1] += 1


@in_place_kernel
def _pattern(
    cols: Compressed,
    rows: Compressed,
    seen: Indices,
    places: Indices,
    out: Indices,
    start: int,
    allowance: Any,
) -> int:
    """Count each column into places[k + 1] if `out` is empty; else fill it from places[k].

    Going through the triangle by rows leaves every column sorted.
    """
    (col_starts, col_rows, _), (row_starts, row_cols, _) = cols, rows
    shift = 0 if len(out) else 1
    for i in range(start, len(seen)):
        if allowance <= 0:
            return i
        if not shift:
            out[places[i]] = i
        places[i + shift] += 1
        for p in range(row_starts[i], row_starts[i + 1]):
            j = row_cols[p]
            allowance -= np.int64(col_starts[j + 1] - col_starts[j])
            for q in range(col_starts[j], col_starts[j + 1]):
                k = col_rows[q]
                if k >= i:
                    break
                if seen[k] != i:
                    seen[k] = i
                    if not shift:
                        out[places[k]] = i
                    places[k + shift] += 1
    return DONE


@in_place_kernel
def _values(
    cols: Compressed,
    rows: Compressed,
    starts: Indices,
    indices: Indices,
    theta: Vector,
    cursor: Indices,
    work: Vector,
    out: Vector,
    start: int,
    allowance: Any,
) -> int:
    """Rows are taken in order, so cursor[j] is where column j reaches the diagonal."""
    (col_starts, col_rows, col_values), (row_starts, row_cols, row_values) = cols, rows
    for i in range(start, len(work)):
        if allowance <= 0:
            return i
        for p in range(row_starts[i], row_starts[i + 1]):
            j = row_cols[p]
            factor = row_values[p] * theta[j]
            for q in range(cursor[j], col_starts[j + 1]):
                work[col_rows[q]] += factor * col_values[q]
            allowance -= np.int64(col_starts[j + 1] - cursor[j])
            cursor[j] += 1
        for q in range(starts[i], starts[i + 1]):
            out[q] = work[indices[q]]
            work[indices[q]] = 0.0
    return DONE
