"""The matrices that are factorised in place of K = [−D A'; A 0], for a positive diagonal D.

Eliminating every column gives the normal equations A D⁻¹ A'. Columns that are kept instead, because
they are long or Q couples them, make it an augmented system: [A_e D_e⁻¹ A_e', A_k; A_k', −D_k − Q].
"""

from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.linalg import blas

from ipm.linalg.backends import Backend, Dense
from ipm.linalg.matrix import Matrix
from ipm.linalg.pattern import Pattern
from ipm.linalg.products import NormalProduct, condense, expand
from ipm.linalg.sparse.minimum_fill import minimum_fill_order
from ipm.linalg.sparse.tree import Tree
from ipm.support.arrays import Indices, Mask, Vector
from ipm.support.jit import in_place_kernel


class ReducedMatrix(Protocol):
    name: str

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        """Factorise for this D, with each row's pivot enlarged by the share delta, plus floor.

        A row that may go before one of its columns has a pivot of at least `early_pivots`.
        """

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """Solve −D dx + A'dy = f, A dx = g."""

    def elimination_order(self) -> Indices:
        """The columns, and the rows counted on from them, in an order that fills in little."""


class DenseNormalMatrix:
    """The normal equations of a dense A, formed by BLAS."""

    name, is_definite = "normal/dense", True

    def __init__(self, A: Matrix) -> None:
        self._A = A
        starts = np.zeros(A.sparse.shape[0] + 1, np.int64)
        self.backend = Dense(Pattern(starts, np.zeros(0, np.int32)))

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        self._theta = 1 / d
        if self._A.dense is not None and self._A.dense.size:
            lower = blas.dsyrk(1.0, self._A.dense * np.sqrt(self._theta), lower=1)
            np.fill_diagonal(lower, lower.diagonal() * (1 + delta) + floor)
            self.backend.factor_matrix(lower)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        dy = self.backend.solve(g + self._A.times(self._theta * f))
        return self._theta * (self._A.transposed_times(dy) - f), dy

    def elimination_order(self) -> Indices:
        return np.arange(sum(self._A.sparse.shape))


class SparseReducedMatrix:
    """The reduced matrix for any choice of kept columns. `use` gives it a back end."""

    def __init__(self, A: Matrix, kept: Mask) -> None:
        self._A, self._kept, self._eliminated = A, np.flatnonzero(kept), np.flatnonzero(~kept)
        m, (self._cols, self._rows) = A.sparse.shape[0], A.compressed
        if not self._kept.size:
            self._product = NormalProduct(*A.compressed)
            self.pattern = self._product.pattern
            return
        cols, border = (A.compressed[0].chosen(part) for part in (self._eliminated, self._kept))
        self._product = NormalProduct(cols, cols.transpose(m))
        self._border, self._bordered = border, np.bincount(border.indices, minlength=m) > 0
        self.pattern, self._values = self._augmented(kept)
        self._normal_part = np.flatnonzero(self.pattern.indices < m)

    def _augmented(self, kept: Mask) -> tuple[Pattern, Vector]:
        """The lower triangle of the augmented matrix, and its values outside the normal block."""
        normal, border, Q = self._product.pattern, self._border, self._A.coupling
        place = normal.size + kept.cumsum() - 1  # of each kept column
        corner = place[kept]
        blocks = [  # each with its rows, columns and values
            (normal.indices, normal.columns, np.zeros(normal.indices.size)),
            (corner.repeat(np.diff(border.starts)), border.indices, border.values),
            (corner, corner, np.zeros(corner.size)),
        ]
        if Q is not None:
            blocks.append((place[Q.row], place[Q.col], -Q.data))
        rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
        order = columns.argsort(kind="stable")  # keeps each diagonal entry first in its column
        starts = np.append(0, np.bincount(columns).cumsum())
        return Pattern(starts, rows[order].astype(np.int32), corner.size), values[order]

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.pattern, minimum_fill_order(self.pattern))

    def use(self, backend: Backend) -> None:
        self.backend = backend
        self.is_definite = self.pattern.definite
        self.name = f"{'normal' if self.is_definite else 'augmented'}/{backend.name}"
        if backend.name == "supernodal" and self._kept.size:  # its order is known
            m, border, position = self._bordered.size, self._border, self.tree.position
            is_early = position[border.indices] < position[m:].repeat(np.diff(border.starts))
            self._bordered = np.bincount(border.indices[is_early], minlength=m) > 0

    def factor(self, d: Vector, delta: float, floor: Vector, early_pivots: Vector | float) -> None:
        self._theta, least_pivots = 1 / d, floor[:0]
        if self.pattern.definite:
            values = self._product.values(self._theta)
        else:
            values, least_pivots = self._values, np.where(self._bordered, early_pivots, 0.0)
            values[self._normal_part] = self._product.values(self._theta[self._eliminated])
            self._theta[self._kept] = 0.0
        _set_pivots(self.pattern.starts, d, self._kept, delta, floor, least_pivots, values)
        self.backend.factor(values)

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        solution = self.backend.solve(condense(self._rows, self._theta, f, g, self._kept))
        return expand(self._cols, self._theta, f, solution, self._kept), solution[: g.size]

    def elimination_order(self) -> Indices:
        m, n = self._A.sparse.shape
        rest = np.append(n + np.arange(m), self._kept)
        return np.append(self._eliminated, rest[self.tree.order])


@in_place_kernel
def _set_pivots(
    diagonal: Indices,
    d: Vector,
    kept: Indices,
    delta: float,
    floor: Vector,
    least_pivots: Vector,
    values: Vector,
) -> None:
    for i in range(len(floor)):
        own = values[diagonal[i]] * (1 + delta) + floor[i]
        values[diagonal[i]] = (
            least_pivots[i] if len(least_pivots) and least_pivots[i] > own else own
        )
    for j in range(len(kept)):
        values[diagonal[len(floor) + j]] = -min(d[kept[j]], 1e100)
