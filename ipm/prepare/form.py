"""The form that the methods iterate on, and the way to it from a general LP and back."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Indices, Vector
from ipm.prepare.model import Model
from ipm.prepare.scaling import equilibrate, typical_size


@dataclass(frozen=True)
class Form:
    """Minimise c'x subject to Ax = b, with the columns in the order free, x ≥ 0, 0 ≤ x ≤ u.

    An upper bound is the pair x + w = u, w ≥ 0 with its dual z. It never becomes a row of A.
    """

    A: sp.csc_array
    b: Vector
    c: Vector
    u: Vector  # of the last len(u) columns
    free: int
    weights: Vector | None  # for each pair, the number of identical pairs that it stands for
    # What turns this form's numbers into the LP's own:
    x_unit: Vector
    row_unit: Vector
    objective_unit: float
    offset: float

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

    def restore(self, x: Vector, y: Vector, ray: bool) -> tuple[Vector, Vector]:
        m, n = self.shape
        full_x, full_y = np.zeros_like(self.origin) if ray else self.origin.copy(), np.zeros(m)
        full_x[self.cols] += self.direction * x
        if not ray:  # origin + (far_bound − origin) may round
            boxed = self.form.boxed
            on_bound = x[boxed] == self.form.u
            full_x[self.cols[boxed][on_bound]] = self.far_bound[on_bound]
        full_y[self.rows] = y * self.form.objective_unit / self.form.row_unit
        return full_x[:n], full_y


def standardise(model: Model, scale: bool, multiplicity: Vector | None = None) -> Standardised:
    """Give inequalities a slack, drop fixed columns and free rows, move bounds to zero, scale."""
    m, n = model.A.shape
    row_scale, col_scale = equilibrate(model.A) if scale else (np.ones(m), np.ones(n))
    binding = np.isfinite(model.row_lower) | np.isfinite(model.row_upper)
    equality = model.row_lower == model.row_upper
    rows, slack_rows = np.flatnonzero(binding), np.flatnonzero(binding & ~equality)

    # Row i becomes a'x − slack = 0. One spare column serves an LP that has no inequality at all.
    lower = np.concatenate([model.col_lower, model.row_lower[slack_rows], [0.0]])
    upper = np.concatenate([model.col_upper, model.row_upper[slack_rows], [0.0]])
    cost = np.concatenate([model.c, np.zeros(slack_rows.size + 1)])
    unit = np.concatenate([col_scale, 1 / row_scale[slack_rows], [1.0]])
    A = _with_slacks(model.A, slack_rows)
    finite_bounds = np.isfinite(lower).astype(np.int8) + np.isfinite(upper)
    if not finite_bounds[lower < upper].any():
        upper[-1], cost[-1], finite_bounds[-1] = np.inf, 1.0, 1

    flipped = np.abs(upper) < np.abs(lower)  # measuring from the nearer bound loses fewer digits
    origin = np.where(finite_bounds > 0, np.where(flipped, upper, lower), 0.0)
    b = (np.where(equality, model.row_lower, 0.0) - A @ origin) * row_scale
    free, signed, boxed = (np.flatnonzero((finite_bounds == k) & (lower < upper)) for k in range(3))
    cols = np.concatenate([free, signed, boxed])
    direction = np.where(flipped, -unit, unit)[cols]

    A = A[:, cols]
    A.data *= row_scale[A.indices] * np.repeat(direction, np.diff(A.indptr))
    if rows.size < m:
        A, b = A[rows], b[rows]
    A.indices, A.indptr = A.indices.astype(np.int32), A.indptr.astype(np.int32)
    c, u = cost[cols] * direction, (upper[boxed] - lower[boxed]) / unit[boxed]

    primal_unit = dual_unit = 1.0
    if scale:
        primal_unit = typical_size(b if b.any() else u)
        dual_unit = typical_size(c if multiplicity is None else np.abs(c).max(keepdims=True))
    direction *= primal_unit
    form = Form(
        A,
        b / primal_unit,
        c / dual_unit,
        u / primal_unit,
        free.size,
        multiplicity,
        x_unit=np.abs(direction),
        row_unit=primal_unit / row_scale[rows],
        objective_unit=primal_unit * dual_unit,
        offset=model.offset + float(cost @ origin),
    )
    far_bound = np.where(flipped, lower, upper)[boxed]
    return Standardised(form, (m, n), rows, slack_rows, cols, origin, far_bound, direction)


def _with_slacks(A: sp.csc_array, slack_rows: Indices) -> sp.csc_array:
    """[A, −I, 0], with a column of −I for each of the given rows."""
    count = slack_rows.size
    ends = A.nnz + np.minimum(np.arange(1, count + 2, dtype=np.int32), count)
    arrays = (
        np.concatenate([A.data, np.full(count, -1.0)]),
        np.concatenate([A.indices, slack_rows.astype(np.int32)]),
        np.concatenate([A.indptr, ends]),
    )
    return sp.csc_array(arrays, shape=(A.shape[0], A.shape[1] + count + 1))
