"""[−D A'; A 0] factorised in twice double precision: the last resort."""

import numpy as np
import scipy.sparse as sp

from ipm.linalg.exact import Pair, plus_product, quotient, two_sum
from ipm.linalg.matrix import Matrix
from ipm.linalg.pattern import Pattern
from ipm.linalg.products import Arrays
from ipm.linalg.reduced import SparseReducedMatrix
from ipm.linalg.sparse.tree import Tree
from ipm.support.arrays import Indices, Mask, Vector
from ipm.support.interruption import DONE, in_slices
from ipm.support.jit import in_place_kernel, subroutine

GUARD = 1e-29  # each pivot grows by this share of its terms, which covers their round-off

Factor = tuple[Indices, Indices, Vector, Vector]  # by columns, with both parts of each entry


class PreciseMatrix:
    """LDL' of the whole matrix, in the order of a reduced form's own elimination.

    The product A D⁻¹ A' thus arises in double-double, and stays accurate where D's entries span
    more than a double holds. It is some tens of times slower than a supernodal Cholesky.
    """

    name = "augmented/precise"

    def __init__(self, A: Matrix, order: Indices) -> None:
        """`order` lists the columns, and the rows counted on from them, as they are eliminated."""
        K, n = A.lower_triangle(), A.sparse.shape[1]
        whole = sp.csc_array(abs(K) + sp.eye_array(order.size))
        whole.sort_indices()
        pattern = Pattern(whole.indptr.astype(np.int64), whole.indices.astype(np.int32))
        tree = Tree(pattern, order.astype(np.int32))
        self._order = order = tree.order
        self._parent, self.operations = tree.parent, tree.operations
        rows, cols = tree.position[K.row], tree.position[K.col]
        lower = sp.csr_array((K.data, (np.maximum(rows, cols), np.minimum(rows, cols))), K.shape)
        self._K = lower.indptr.astype(np.int32), lower.indices.astype(np.int32), lower.data
        self._starts = np.append(0, np.cumsum(tree.counts - 1, dtype=np.int64))
        is_early = (K.row >= n) & (rows < cols)
        self.is_early = np.bincount(K.row[is_early] - n, minlength=order.size - n) > 0
        self._signs = np.where(order < n, -1.0, 1.0)
        curvature = np.zeros(n) if A.curvature is None else A.curvature
        self._curvature = np.append(-curvature, np.zeros(order.size - n))[order]

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        """The guard on the pivots takes the place of `delta`. d leaves out Q's diagonal."""
        floor = np.maximum(floor, early_pivots * self.is_early)
        size, entries = self._order.size, self._starts[-1]
        diagonal = np.append(-np.minimum(d, 1e150), floor)[self._order]
        self._L = self._starts, np.empty(entries, np.uint32), np.empty(entries), np.empty(entries)
        self._pivots = np.empty((size, 2))
        matrix = self._K, (self._curvature, diagonal), self._signs, self._parent
        work = self._starts[:-1].copy(), *np.zeros((2, size)), *np.empty((2, size), np.int32)
        turned = np.empty(size, bool)
        in_slices(_factorise, *matrix, self._L, self._pivots, turned, work)
        self.wrong_signs = np.count_nonzero(turned)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        high, solution = np.append(f, g)[self._order], np.empty(self._order.size)
        _substitute(self._L, self._pivots, high, np.zeros(high.size))
        solution[self._order] = high
        return solution[: f.size], solution[f.size :]


def is_semidefinite(Q: sp.csc_array, d: Vector) -> bool:
    """Whether Q + diag(d) is positive semidefinite, to 29 digits."""
    Q.sort_indices()
    A = Matrix(sp.csc_array((0, d.size)), Q)
    matrix = PreciseMatrix(A, SparseReducedMatrix(A, np.ones(d.size, bool)).elimination_order())
    matrix.factor(d + 1e-300, 0.0, np.zeros(0), 0.0)
    return not matrix.wrong_signs


@subroutine
def _add_column(L: Factor, j: int, end: int, a: Pair, high: Vector, low: Vector) -> None:
    """Add a times column j, up to `end`. A last run of consecutive rows goes at vector speed."""
    starts, rows, highs, lows = L
    run, count = starts[j], end - starts[j]
    while count > 0:
        half = count >> 1
        if np.int64(rows[end - 1]) - np.int64(rows[run + half]) == end - 1 - run - half:
            count = half
        else:
            run, count = run + half + 1, count - half - 1
    for p in range(np.uint64(starts[j]), np.uint64(run)):
        i = rows[p]
        high[i], low[i] = plus_product((high[i], low[i]), (highs[p], lows[p]), a)
    if run < end:
        u, v, x, y = highs[run:end], lows[run:end], high[rows[run] :], low[rows[run] :]
        for p in range(len(u)):
            x[p], y[p] = plus_product((x[p], y[p]), (u[p], v[p]), a)


@in_place_kernel
def _factorise(
    K: Arrays,
    diagonal: tuple[Vector, Vector],
    signs: Vector,
    parent: Indices,
    L: Factor,
    pivots: Vector,
    turned: Mask,
    work: tuple[Indices, Vector, Vector, Indices, Indices],
    start: int,
    allowance: int,
) -> int:
    """Row k of L solves a triangular system, whose pattern is a union of paths in the tree.

    The diagonal comes in two parts. Pivots of the wrong sign are turned round, and noted.
    """
    (row_starts, cols, values), (starts, rows, highs, lows), size = K, L, len(signs)
    ends, high, low, seen, pattern = work
    for k in range(start, size):
        if allowance <= 0:
            return k
        seen[k], first = k, size
        for p in range(row_starts[k], row_starts[k + 1]):
            j, length = cols[p], 0
            high[j] = values[p]
            while seen[j] != k:
                seen[j], pattern[length] = k, j
                j, length = parent[j], length + 1
            first -= length
            for q in range(length - 1, -1, -1):
                pattern[first + q] = pattern[q]

        pivot, terms = two_sum(diagonal[0][k], diagonal[1][k]), 0.0
        for j in pattern[first:]:
            minus = two_sum(-high[j], -low[j])
            high[j] = low[j] = 0.0
            _add_column(L, j, ends[j], minus, high, low)
            entry = quotient((-minus[0], -minus[1]), (pivots[j, 0], pivots[j, 1]))
            rows[ends[j]], highs[ends[j]], lows[ends[j]] = k, entry[0], entry[1]
            ends[j] += 1
            allowance -= ends[j] - starts[j]
            pivot = plus_product(pivot, entry, minus)
            terms += abs(entry[0] * minus[0])
        shortfall = max(-signs[k] * (pivot[0] + pivot[1]), 0.0)
        turned[k] = shortfall > GUARD * terms
        guard = GUARD * terms + 2 * shortfall
        pivots[k, 0], pivots[k, 1] = two_sum(*plus_product(pivot, (signs[k], 0.0), (guard, 0.0)))
    return DONE


@in_place_kernel
def _substitute(L: Factor, pivots: Vector, high: Vector, low: Vector) -> None:
    starts, rows, highs, lows = L
    for j in range(len(high)):
        high[j], low[j] = two_sum(high[j], low[j])
        _add_column(L, j, starts[j + 1], (-high[j], -low[j]), high, low)
    for j in range(len(high) - 1, -1, -1):
        total = quotient((-high[j], -low[j]), (pivots[j, 0], pivots[j, 1]))
        for p in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            total = plus_product(total, (highs[p], lows[p]), (high[rows[p]], low[rows[p]]))
        high[j], low[j] = two_sum(-total[0], -total[1])
