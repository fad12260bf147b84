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
NOISE = 1e-12  # a relative dual this small says nothing of a distant bound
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
    values, primal_error, primal_unit = _check_primal(lp, A, x)

    c, y = lp.sense * lp.c, lp.sense * row_duals
    Aty, col_terms = A.transposed_times(y)
    duals, terms = np.concatenate([y, c - Aty]), np.concatenate([abs(y), abs(c) + col_terms])
    bound = np.where(duals > 0, lower, upper)
    unsupported = np.isinf(bound)
    dual_unit = _unit(largest(c))
    dual_errors = _relative(abs(duals), terms, largest(c), dual_unit)
    dual_error = largest(dual_errors[unsupported])

    # The gap is the sum of these products. A dual that has no bound to lean on, or is only
    # noise, counts as a change in cost instead. Adding magnitudes lets no errors cancel.
    noise = (dual_errors <= min(NOISE, tol)) & (abs(values) < abs(values - bound))
    products = duals * (values - np.where(unsupported | noise, 0.0, bound))
    gap = max(abs(products.sum()), abs(products).sum() - ROUND_OFF * (terms[y.size :] @ abs(x)))
    scale = primal_unit * dual_unit + abs(float(lp.c @ x) + lp.offset)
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
    row_sizes, col_sizes = A.row_sizes(), A.col_sizes()
    return _judge_ray(
        values=duals * np.where(unsupported, 0.0, bound),
        weights=abs(duals) * np.concatenate([row_sizes, np.ones(col_sizes.size)]),
        violations=np.where(unsupported, abs(duals), 0.0),
        terms=np.concatenate([np.zeros(y.size), terms]),
        sizes=np.concatenate([np.ones(y.size), col_sizes]),
        unit=_primal_scales(lp, A)[0],
        tol=tol,
    )


def verify_unbounded(lp: LinearProgram, x: Vector, ray: Vector, tol: float = 1e-8) -> Verification:
    """Check that x is feasible, and that the ray keeps it so while improving the objective."""
    if not np.isfinite(x).all():
        return Verification(ok=False)
    primal_error = _check_primal(lp, _Entries(lp), x)[1]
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
    row_sizes, col_sizes = A.row_sizes(), A.col_sizes()
    change = np.concatenate([activity, ray])
    return _judge_ray(
        values=-lp.sense * lp.c * ray,
        weights=abs(ray) * col_sizes,
        violations=np.where(np.isfinite(np.where(change > 0, upper, lower)), abs(change), 0.0),
        terms=np.concatenate([terms, np.zeros(ray.size)]),
        sizes=np.concatenate([row_sizes, np.ones(ray.size)]),
        unit=_unit(largest(lp.c)),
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

    def row_sizes(self) -> Vector:
        """The rows' 1-norms, with 1 for an empty row."""
        sizes = np.bincount(self._rows, abs(self._values), self._m)
        return np.where(sizes > 0, sizes, 1.0)

    def row_peaks(self) -> Vector:
        """The rows' largest magnitudes, with 1 for an empty row."""
        peaks = np.zeros(self._m)
        np.maximum.at(peaks, self._rows, abs(self._values))
        return np.where(peaks > 0, peaks, 1.0)

    def col_sizes(self) -> Vector:
        sizes = np.bincount(self._cols, abs(self._values), self._n)
        return np.where(sizes > 0, sizes, 1.0)


def _sums(lines: Indices, terms: Vector, count: int) -> tuple[Vector, Vector]:
    sums = np.bincount(lines, terms, count), np.bincount(lines, abs(terms), count)
    return sums[0].astype(np.float64), sums[1].astype(np.float64)


def _check_primal(lp: LinearProgram, A: _Entries, x: Vector) -> tuple[Vector, float, float]:
    """The rows' and the columns' values, the error in their bounds, and the unit of x."""
    lower, upper = _bounds(lp)
    Ax, terms = A.times(x)
    values, terms = np.concatenate([Ax, x]), np.concatenate([terms, abs(x)])
    violation = np.maximum(np.maximum(lower - values, values - upper), 0.0)
    unit, units, norm = _primal_scales(lp, A)
    return values, largest(_relative(violation, terms, norm, units)), unit


def _primal_scales(lp: LinearProgram, A: _Entries) -> tuple[float, Vector, float]:
    """The unit of x, that of each row and column, and the largest finite bound."""
    bounds = np.abs(_bounds(lp))
    bounds = np.where(bounds < np.inf, bounds, 0.0).max(axis=0)
    sizes = np.concatenate([A.row_peaks(), np.ones(lp.c.size)])
    unit = _unit(largest(bounds / sizes))
    return unit, unit * np.minimum(1.0, OWN_SCALE * sizes), largest(bounds)


def _unit(size: float) -> float:
    """The 1 in "1 + size". It shrinks for tiny data, which it would otherwise excuse altogether."""
    return min(1.0, OWN_SCALE * size) if size else 1.0


def _relative(violation: Vector, terms: Vector, norm: float, unit: Vector | float) -> Vector:
    """Violations against the norm of the data, so capped that big data cannot excuse small."""
    scale = np.minimum(unit + norm, OWN_SCALE * (unit + terms))
    return np.maximum(violation - ROUND_OFF * terms, 0.0) / scale


def _judge_ray(
    values: Vector,
    weights: Vector,
    violations: Vector,
    terms: Vector,
    sizes: Vector,
    unit: float,
    tol: float,
) -> Verification:
    """A ray of unit length needs a clearly positive value, and violations small beside it.

    A ray rules out the points smaller than value/violation. That must dwarf the size that the
    data suggest for a point: a weighted mean of right sides over their coefficients.
    """
    value, magnitude = float(values.sum()), float(abs(values).sum())
    if not value > DECISIVE * magnitude:
        return Verification(ok=False, certificate_error=np.inf)
    natural_size = max(unit, magnitude / float(weights[values != 0].sum()))
    round_off = ROUND_OFF * terms
    violations = np.maximum(violations - round_off, 0.0)
    reach = largest(np.maximum(violations, UNSEEN * round_off)) * natural_size / value
    against_matrix = largest(violations / sizes) * magnitude / value
    error = max(reach, against_matrix)
    return Verification(error <= min(tol, CERTIFICATE_TOL), certificate_error=error)
