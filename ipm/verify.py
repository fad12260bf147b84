"""The verifier: it judges any solver's answer from the original LP alone.

It shares no code with the methods. docs/verifier.md states each test.
"""

import numpy as np

from ipm.arrays import Indices, Vector, largest
from ipm.problem import LinearProgram
from ipm.result import Verification

__all__ = ["verify_infeasible", "verify_optimal", "verify_unbounded"]

OWN_SCALE = 100.0  # a violation is measured against at most this many times its own terms
ROUND_OFF = 1e-15  # of a sum, against the magnitudes of its terms
DECISIVE = 1e-11  # a certificate's value must stand this far above its terms' magnitudes
UNSEEN = 1e-4  # round-off could hide a violation, so it counts as one, with this weight
CERTIFICATE_TOL = 1e-8  # a loose `tol` never loosens a proof


def verify_optimal(
    lp: LinearProgram, x: Vector, row_duals: Vector, tol: float = 1e-8, allowed_gap: float = 0.0
) -> Verification:
    """Check primal and dual feasibility and the gap; `allowed_gap` is an absolute extra."""
    if not (np.isfinite(x).all() and np.isfinite(row_duals).all()):
        return Verification(ok=False)
    A = _Entries(lp)
    lower, upper = _bounds(lp)
    Ax, row_terms = A.times(x)
    values = np.concatenate([Ax, x])
    primal_error = _primal_error(values, np.concatenate([row_terms, abs(x)]), lower, upper)

    c, y = lp.sense * lp.c, lp.sense * row_duals
    Aty, col_terms = A.transposed_times(y)
    duals, terms = np.concatenate([y, c - Aty]), np.concatenate([abs(y), abs(c) + col_terms])
    bound = np.where(duals > 0, lower, upper)
    unsupported = np.isinf(bound)
    dual_errors = _relative(abs(duals), terms, largest(c))
    dual_error = largest(dual_errors[unsupported])

    # The gap is the sum of these products. A dual that has no bound to lean on, or is only
    # round-off, counts as a change in cost instead. Adding magnitudes lets no errors cancel.
    noise = (dual_errors == 0) & (abs(values) < abs(values - bound))
    products = duals * (values - np.where(unsupported | noise, 0.0, bound))
    gap = max(abs(products.sum()), abs(products).sum() - ROUND_OFF * (terms[y.size :] @ abs(x)))
    scale = 1 + abs(float(lp.c @ x) + lp.offset)
    ok = max(primal_error, dual_error) <= tol and gap <= tol * scale + allowed_gap
    return Verification(bool(ok), primal_error, dual_error, float(gap / scale))


def verify_infeasible(lp: LinearProgram, y: Vector, tol: float = 1e-8) -> Verification:
    """Check Farkas multipliers: the rows force y'Ax above anything the column bounds allow.

    A positive multiplier leans on its row's lower bound, a negative one on the upper.
    """
    lower, upper = _bounds(lp)
    if (lower > upper).any():
        return Verification(ok=True, certificate_error=0.0)
    if not np.isfinite(y).all() or not y.any():
        return Verification(ok=False)
    y = y / largest(y)
    A = _Entries(lp)
    Aty, terms = A.transposed_times(y)
    duals = np.concatenate([y, -Aty])
    bound = np.where(duals > 0, lower, upper)
    unsupported = np.isinf(bound)
    row_sizes, col_sizes = A.sizes()
    return _judge_ray(
        values=duals * np.where(unsupported, 0.0, bound),
        weights=abs(duals) * np.concatenate([row_sizes, np.ones(col_sizes.size)]),
        violations=np.where(unsupported, abs(duals), 0.0),
        terms=np.concatenate([np.zeros(y.size), terms]),
        sizes=np.concatenate([np.ones(y.size), col_sizes]),
        tol=tol,
    )


def verify_unbounded(lp: LinearProgram, x: Vector, ray: Vector, tol: float = 1e-8) -> Verification:
    """Check that x is feasible, and that the ray keeps it so while improving the objective."""
    if not np.isfinite(x).all():
        return Verification(ok=False)
    Ax, terms = _Entries(lp).times(x)
    primal_error = _primal_error(np.append(Ax, x), np.append(terms, abs(x)), *_bounds(lp))
    found = verify_ray(lp, ray, tol)
    ok = found.ok and primal_error <= tol
    return Verification(ok, primal_error, certificate_error=found.certificate_error)


def verify_ray(lp: LinearProgram, ray: Vector, tol: float = 1e-8) -> Verification:
    """Check an improving ray, which proves the dual infeasible."""
    if not np.isfinite(ray).all() or not ray.any():
        return Verification(ok=False)
    ray = ray / largest(ray)
    A = _Entries(lp)
    activity, terms = A.times(ray)
    lower, upper = _bounds(lp)
    row_sizes, col_sizes = A.sizes()
    change = np.concatenate([activity, ray])
    return _judge_ray(
        values=-lp.sense * lp.c * ray,
        weights=abs(ray) * col_sizes,
        violations=np.where(np.isfinite(np.where(change > 0, upper, lower)), abs(change), 0.0),
        terms=np.concatenate([terms, np.zeros(ray.size)]),
        sizes=np.concatenate([row_sizes, np.ones(ray.size)]),
        tol=tol,
    )


def _bounds(lp: LinearProgram) -> tuple[Vector, Vector]:
    """The bounds of the rows, then of the columns."""
    lower = np.concatenate([lp.row_lower, lp.col_lower])
    return lower, np.concatenate([lp.row_upper, lp.col_upper])


class _Entries:
    """Products with A. Each comes with the sums of its terms' magnitudes."""

    def __init__(self, lp: LinearProgram) -> None:
        self._m, self._n = lp.shape
        self._rows, self._values = lp.A.indices.astype(np.intp), lp.A.data
        self._cols = np.arange(self._n).repeat(np.diff(lp.A.indptr))

    def times(self, x: Vector) -> tuple[Vector, Vector]:
        return _sums(self._rows, self._values * x[self._cols], self._m)

    def transposed_times(self, y: Vector) -> tuple[Vector, Vector]:
        return _sums(self._cols, self._values * y[self._rows], self._n)

    def sizes(self) -> tuple[Vector, Vector]:
        """The 1-norms of the rows and of the columns, with 1 for an empty one."""
        rows, cols = self.times(np.ones(self._n))[1], self.transposed_times(np.ones(self._m))[1]
        return np.where(rows > 0, rows, 1.0), np.where(cols > 0, cols, 1.0)


def _sums(lines: Indices, terms: Vector, count: int) -> tuple[Vector, Vector]:
    sums = np.bincount(lines, terms, count), np.bincount(lines, abs(terms), count)
    return sums[0].astype(np.float64), sums[1].astype(np.float64)


def _primal_error(values: Vector, terms: Vector, lower: Vector, upper: Vector) -> float:
    violation = np.maximum(np.maximum(lower - values, values - upper), 0.0)
    bounds = np.concatenate([lower, upper])
    return largest(_relative(violation, terms, largest(bounds[np.isfinite(bounds)])))


def _relative(violation: Vector, terms: Vector, norm: float) -> Vector:
    """Violations against the norm of the data, so capped that big data cannot excuse small."""
    scale = np.minimum(1 + norm, OWN_SCALE * (1 + terms))
    return np.maximum(violation - ROUND_OFF * terms, 0.0) / scale


def _judge_ray(
    values: Vector, weights: Vector, violations: Vector, terms: Vector, sizes: Vector, tol: float
) -> Verification:
    """A ray of unit length needs a clearly positive value, and violations small beside it.

    A ray rules out the points smaller than value/violation. That must dwarf the size that the
    data suggest for a point: a weighted mean of right sides over their coefficients, at least 1.
    """
    value, magnitude = float(values.sum()), float(abs(values).sum())
    if not value > DECISIVE * magnitude:
        return Verification(ok=False, certificate_error=np.inf)
    natural_size = max(1.0, magnitude / float(weights[values != 0].sum()))
    round_off = ROUND_OFF * terms
    violations = np.maximum(violations - round_off, 0.0)
    reach = largest(np.maximum(violations, UNSEEN * round_off)) * natural_size / value
    against_matrix = largest(violations / sizes) * magnitude / value
    error = max(reach, against_matrix)
    return Verification(error <= min(tol, CERTIFICATE_TOL), certificate_error=error)
