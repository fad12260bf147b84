"""A program's functions at a point: checked, sparse, and with the bounds as constraints."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from ipm.nonlinear.program import Constraints, Program
from ipm.problem import INFINITE_BOUND
from ipm.support.arrays import Mask, Vector, as_vector, largest, widened

BOUND_MARGIN = 1e-2  # a start keeps this share from each bound, where the barrier is infinite
HESSIAN_ASYMMETRY = 1e-4  # lets finite differences pass, but not one triangle given alone


class NotFiniteError(ValueError):
    """One of the user's functions returned NaN or an infinity."""


class Model:
    """A program of known size.

    Its inequalities g are the user's, then the finite lower bounds, then the upper ones. Its
    equalities h are the user's, then the fixed variables.
    """

    def __init__(self, program: Program, n: int) -> None:
        if n == 0:
            raise ValueError("x must have at least one entry")
        self.program, self.n = program, n
        self.lower = as_vector("lower", program.lower, n, finite=False)
        self.upper = as_vector("upper", program.upper, n, finite=False)
        self.lower[self.lower <= -INFINITE_BOUND] = -np.inf
        self.upper[self.upper >= INFINITE_BOUND] = np.inf
        empty = (self.lower > self.upper) | np.isposinf(self.lower) | np.isneginf(self.upper)
        if empty.any():
            j = int(empty.argmax())
            raise ValueError(f"no x[{j}] lies between {self.lower[j]} and {self.upper[j]}")

        nothing = Constraints.linear(sp.csr_array((0, n)), [])
        self.inequalities = program.inequalities or nothing
        self.equalities = program.equalities or nothing
        fixed = self.lower == self.upper
        self.fixed = np.flatnonzero(fixed)
        self.below = np.flatnonzero(np.isfinite(self.lower) & ~fixed)
        self.above = np.flatnonzero(np.isfinite(self.upper) & ~fixed)
        identity = sp.eye_array(n, format="csr")
        self.bound_rows = sp.vstack([identity[self.below], -identity[self.above]], format="csr")
        self.fixed_rows = identity[self.fixed]

    def bound_slacks(self, x: Vector) -> Vector:
        return np.concatenate([(x - self.lower)[self.below], (self.upper - x)[self.above]])

    def at(self, x: Vector) -> "Point":
        """The point nearest to x within the bounds."""
        return Point(self, np.clip(x, self.lower, self.upper))

    def inside(self, x: Vector) -> "Point":
        """The point nearest to x that keeps a margin from the bounds."""
        width = self.upper - self.lower
        size = np.abs(np.clip(x, self.lower, self.upper))
        margin = BOUND_MARGIN * np.minimum(np.where(size > 0, size, 1.0), width)
        return Point(self, np.clip(x, self.lower + margin, self.upper - margin))


class Point:
    """f, g, h and their derivatives ∇f, A, E at x, each computed when first needed."""

    def __init__(self, model: Model, x: Vector) -> None:
        self.model, self.x = model, x

    @cached_property
    def f(self) -> float:
        return float(_vector("objective", self.model.program.objective(self.x.copy()), 1)[0])

    @cached_property
    def gradient(self) -> Vector:
        gradient = self.model.program.gradient(self.x.copy())
        return _vector("gradient", gradient, self.x.size, self.model.fixed)

    @cached_property
    def hessian(self) -> sp.csr_array:
        return _hessian("hessian", self.model.program.hessian(self.x.copy()), self.model)

    @cached_property
    def user_g(self) -> Vector:
        return _vector("inequalities.values", self.model.inequalities.values(self.x.copy()))

    @cached_property
    def user_h(self) -> Vector:
        return _vector("equalities.values", self.model.equalities.values(self.x.copy()))

    @cached_property
    def user_A(self) -> sp.csr_array:
        jacobian = self.model.inequalities.jacobian(self.x.copy())
        shape = self.user_g.size, self.x.size
        return _matrix("inequalities.jacobian", jacobian, shape, self.model.fixed)

    @cached_property
    def user_E(self) -> sp.csr_array:
        jacobian = self.model.equalities.jacobian(self.x.copy())
        shape = self.user_h.size, self.x.size
        return _matrix("equalities.jacobian", jacobian, shape, self.model.fixed)

    @cached_property
    def rows(self) -> Vector:
        """The user's inequalities and then equalities."""
        return np.concatenate([self.user_g, self.user_h])

    @cached_property
    def jacobian(self) -> sp.csr_array:
        return _stacked(self.user_A, self.user_E)

    @cached_property
    def g(self) -> Vector:
        return np.concatenate([self.user_g, self.model.bound_slacks(self.x)])

    @cached_property
    def h(self) -> Vector:
        return np.concatenate([self.user_h, (self.x - self.model.lower)[self.model.fixed]])

    @cached_property
    def A(self) -> sp.csr_array:
        return _stacked(self.user_A, self.model.bound_rows)

    @cached_property
    def E(self) -> sp.csr_array:
        return _stacked(self.user_E, self.model.fixed_rows)

    @cached_property
    def terms(self) -> Vector:
        """The magnitudes that each of these rows' tangents adds up."""
        return np.abs(self.rows) + abs(self.jacobian) @ np.abs(self.x)

    @property
    def violations(self) -> Vector:
        return np.where(self.is_equality, np.abs(self.rows), np.maximum(-self.rows, 0))

    @property
    def is_equality(self) -> Mask:
        return np.arange(self.rows.size) >= self.user_g.size

    def lagrangian_hessian(self, y: Vector, lam: Vector) -> sp.csr_array:
        """G = ∇²f − Σ yᵢ∇²gᵢ − Σ λⱼ∇²hⱼ."""
        return self.hessian - self.constraint_hessian(y, lam)

    def constraint_hessian(self, y: Vector, lam: Vector) -> sp.csr_array:
        """Σ yᵢ∇²gᵢ + Σ λⱼ∇²hⱼ."""
        total = sp.csr_array((self.x.size, self.x.size))
        for name, weights in (
            ("inequalities", y[: self.user_g.size]),
            ("equalities", lam[: self.user_h.size]),
        ):
            if weights.size:
                hessian = getattr(self.model, name).hessian(self.x.copy(), weights.copy())
                total += _hessian(f"{name}.hessian", hessian, self.model)
        return total

    def user_part(self, entries: Vector) -> Vector:
        """Of a vector with an entry for each of g and h, those of the user's rows."""
        return np.append(entries[: self.user_g.size], entries[self.g.size :][: self.user_h.size])


def _stacked(top: sp.csr_array, bottom: sp.csr_array) -> sp.csr_array:
    return sp.vstack([top, bottom], format="csr") if bottom.shape[0] else top


def _floats(name: str, data: Any) -> Vector:
    try:
        if data is None or np.iscomplexobj(data):
            raise TypeError(f"got {data!r:.40}")
        return np.array(data, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must return real numbers: {error}") from None


def _make_finite(name: str, entries: Vector, of_fixed: Mask) -> None:
    """A fixed variable never moves, so its derivatives need not exist, and then count as zero."""
    entries[of_fixed & ~np.isfinite(entries)] = 0.0
    if not np.isfinite(entries).all():
        raise NotFiniteError(f"{name} returned {entries[~np.isfinite(entries)][0]}")


def _vector(name: str, data: Any, size: int | None = None, fixed: ArrayLike = ()) -> Vector:
    if sp.issparse(data):
        data = widened(data).toarray().ravel()
    vector = np.atleast_1d(_floats(name, data))
    if vector.ndim != 1 or size not in (None, vector.size):
        wanted = {None: "a vector", 1: "one number"}.get(size, f"{size} numbers")
        raise ValueError(f"{name} must return {wanted}, but returned shape {vector.shape}")
    _make_finite(name, vector, np.isin(np.arange(vector.size), fixed))
    return vector


def _matrix(name: str, data: Any, shape: tuple[int, int], fixed: ArrayLike = ()) -> sp.csr_array:
    given = widened(data) if sp.issparse(data) else np.atleast_2d(_floats(name, data))
    if given.shape != shape:
        raise ValueError(f"{name} must return shape {shape}, but returned {given.shape}")
    matrix = sp.csr_array(given, copy=True)
    matrix.data = _floats(name, matrix.data)
    of_fixed = np.isin(matrix.indices, fixed)
    if name.endswith("hessian"):
        of_fixed |= np.isin(np.arange(shape[0]), fixed).repeat(np.diff(matrix.indptr))
    _make_finite(name, matrix.data, of_fixed)
    return matrix


def _hessian(name: str, data: Any, model: Model) -> sp.csr_array:
    matrix = _matrix(name, data, (model.n, model.n), model.fixed)
    if matrix.nnz and largest((matrix - matrix.T).data) > HESSIAN_ASYMMETRY * (
        1 + largest(matrix.data)
    ):
        raise ValueError(f"{name} must return a symmetric matrix, with both of its triangles")
    return matrix
