"""The form that the methods iterate on, and the way to it from a general LP and back."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ipm.arithmetic import Arithmetic, arithmetic_of
from ipm.linalg.exact import exact_objective, exact_sums
from ipm.linalg.products import Compressed
from ipm.prepare.model import Model
from ipm.prepare.scaling import equilibrate, typical_size
from ipm.support.arrays import Indices, Vector, is_finite, real


@dataclass(frozen=True)
class Form:
    """Minimise ½x'Qx + c'x subject to Ax = b, with columns in the order free, x ≥ 0, 0 ≤ x ≤ u.

    An upper bound is the pair x + w = u, w ≥ 0 with its dual z. It never becomes a row of A.
    """

    A: sp.csc_array
    b: Vector
    b_remainder: Vector  # what rounding b left out, once bounds were moved to zero
    c: Vector
    c_remainder: Vector  # likewise, as moving the bounds adds to a QP's c
    u: Vector  # of the last len(u) columns
    free: int
    weights: Vector | None  # for each pair, the number of identical pairs that it stands for
    # What turns this form's numbers into the LP's own:
    x_unit: Vector
    row_unit: Vector
    objective_unit: float
    offset: float
    Q: sp.csc_array | None = None

    @property
    def arithmetic(self) -> Arithmetic:
        return arithmetic_of(self.A)

    @property
    def pairs(self) -> int:
        return self.c.size - self.free + self.u.size

    @property
    def boxed(self) -> slice:
        return slice(self.c.size - self.u.size, self.c.size)


@dataclass(frozen=True)
class Standardised:
    """A Form, and where its variables came from. The LP's columns are followed by its slacks."""

    form: Form
    shape: tuple[int, int]
    rows: Indices
    slack_rows: Indices
    cols: Indices
    origin: Vector  # of every column and slack
    far_bound: Vector  # of the boxed ones
    direction: Vector  # the signed x_unit

    def restore(
        self, x: Vector, y: Vector, ray: bool, dx: Vector | None = None
    ) -> tuple[Vector, Vector]:
        """`dx` is added last: x itself cannot hold the digits that a distant origin cancels."""
        m, n = self.shape
        full = self.form.arithmetic.full
        full_x, full_y = full(self.origin.size, 0) if ray else self.origin.copy(), full(m, 0)
        full_x[self.cols] += self.direction * x
        if dx is not None:
            full_x[self.cols] += self.direction * dx
        elif not ray:  # origin + (far_bound − origin) may round
            boxed = self.form.boxed
            on_bound = x[boxed] == self.form.u
            full_x[self.cols[boxed][on_bound]] = self.far_bound[on_bound]
        full_y[self.rows] = y * self.form.objective_unit / self.form.row_unit
        return full_x[:n], full_y

    def carry(self, x: Vector, activity: Vector, y: Vector) -> tuple[Vector, Vector]:
        full_x = np.concatenate([x, activity[self.slack_rows], [0.0]])
        y = y[self.rows] * self.form.row_unit / self.form.objective_unit
        return (full_x - self.origin)[self.cols] / self.direction, y


def standardise(model: Model, scale: bool, multiplicity: Vector | None = None) -> Standardised:
    """Give inequalities a slack, drop fixed columns and free rows, move bounds to zero, scale."""
    (m, n), arithmetic = model.A.shape, arithmetic_of(model.A)
    numbers, full = arithmetic.array, arithmetic.full
    row_scale, col_scale = equilibrate(model.A, model.Q) if scale else (full(m, 1), full(n, 1))
    binding = is_finite(model.row_lower) | is_finite(model.row_upper)
    equality = model.row_lower == model.row_upper
    rows, slack_rows = np.flatnonzero(binding), np.flatnonzero(binding & ~equality)

    # Row i becomes a'x − slack = 0. One spare column serves an LP that has no inequality at all.
    lower = np.concatenate([model.col_lower, model.row_lower[slack_rows], [0.0]])
    upper = np.concatenate([model.col_upper, model.row_upper[slack_rows], [0.0]])
    cost = np.concatenate([model.c, np.zeros(slack_rows.size + 1)])
    unit = numbers(np.concatenate([col_scale, 1 / row_scale[slack_rows], [1.0]]))
    finite_bounds = is_finite(lower).astype(np.int8) + is_finite(upper)
    if not finite_bounds[lower < upper].any():
        upper[-1], cost[-1], finite_bounds[-1] = np.inf, 1.0, 1

    flipped = np.abs(upper) < np.abs(lower)  # measuring from the nearer bound loses fewer digits
    origin = np.where(finite_bounds > 0, np.where(flipped, upper, lower), 0.0)
    b = np.where(equality, model.row_lower, 0.0)
    b[slack_rows] = origin[n:-1]
    b_remainder = np.zeros(m)
    if origin[:n].any() or arithmetic.bits:
        b, b_remainder, _ = exact_sums(Compressed.columns_of(model.A).transpose(m), -origin[:n], b)
    b, b_remainder = (b * row_scale)[rows], (b_remainder * row_scale)[rows]
    free, signed, boxed = (np.flatnonzero((finite_bounds == k) & (lower < upper)) for k in range(3))
    cols = np.concatenate([free, signed, boxed])
    direction = np.where(flipped, -unit, unit)[cols]

    A = _columns(model.A, slack_rows, cols, row_scale, direction)
    if rows.size < m:
        A = A[rows]
    offset, Q, c_remainder = model.offset + real(cost @ origin), None, np.zeros_like(cost)
    if model.Q is not None:
        lines = Compressed.columns_of(model.Q)
        offset = model.offset + exact_objective(lines, model.c, origin[:n])
        cost[:n], c_remainder[:n], _ = exact_sums(lines, origin[:n], model.c)
        Q = _curvature(model.Q, cols, direction, origin.size)
    c, c_remainder = cost[cols] * direction, c_remainder[cols] * direction
    u = (upper[boxed] - lower[boxed]) / unit[boxed]

    primal_unit = dual_unit = 1.0
    if scale:
        primal_unit = typical_size(b if b.any() else u)
        slopes = c if Q is None else np.abs(c) + primal_unit * Q.diagonal()
        dual_unit = typical_size(slopes if multiplicity is None else np.abs(c).max(keepdims=True))
    direction *= primal_unit
    if Q is not None:
        Q.data *= primal_unit / dual_unit
    form = Form(
        A,
        b / primal_unit,
        b_remainder / primal_unit,
        c / dual_unit,
        c_remainder / dual_unit,
        u / primal_unit,
        free.size,
        multiplicity,
        x_unit=np.abs(direction),
        row_unit=primal_unit / row_scale[rows],
        objective_unit=primal_unit * dual_unit,
        offset=offset,
        Q=Q,
    )
    far_bound = np.where(flipped, lower, upper)[boxed]
    return Standardised(form, (m, n), rows, slack_rows, cols, origin, far_bound, direction)


def _curvature(Q: sp.csc_array, cols: Indices, factors: Vector, count: int) -> sp.csc_array:
    """Q on the chosen columns, scaled. There are `count` to choose from, slacks included."""
    place = np.full(count, -1, np.int32)
    place[cols] = np.arange(cols.size)
    i, j = place[Q.indices], place[: Q.shape[1]].repeat(np.diff(Q.indptr))
    kept = np.flatnonzero((i >= 0) & (j >= 0))
    kept = kept[np.argsort(j[kept].astype(np.int64) * cols.size + i[kept], kind="stable")]
    i, j = i[kept], j[kept]
    starts = np.searchsorted(j, np.arange(cols.size + 1)).astype(np.int32)
    return arithmetic_of(Q).matrix(Q.data[kept] * factors[i] * factors[j], i, starts, cols.size)


def _columns(
    A: sp.csc_array, slack_rows: Indices, cols: Indices, row_factors: Vector, col_factors: Vector
) -> sp.csc_array:
    """The chosen columns of [A, −I, 0], scaled. −I has a column for each of `slack_rows`."""
    count = slack_rows.size
    starts = np.append(A.indptr, A.nnz + np.minimum(np.arange(1, count + 2), count))
    lengths = starts[cols + 1] - starts[cols]
    indptr = np.append(0, lengths.cumsum())
    entries = np.arange(indptr[-1]) + (starts[cols] - indptr[:-1]).repeat(lengths)
    indices = np.append(A.indices, slack_rows.astype(np.int32))[entries]
    data = np.append(A.data, np.full(count, -1.0))[entries]
    data *= row_factors[indices] * col_factors.repeat(lengths)
    return arithmetic_of(A).matrix(data, indices, indptr.astype(np.int32), A.shape[0])
