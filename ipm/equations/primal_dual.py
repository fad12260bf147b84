"""The optimality conditions of an LP, and their Newton directions."""

from collections.abc import Iterator

import numpy as np

from ipm.arrays import Vector, largest, norm
from ipm.equations.elimination import eliminate, left_sides, recover
from ipm.equations.point import Layout, Measures, Point
from ipm.linalg.refinement import refine
from ipm.linalg.system import NewtonSystem
from ipm.prepare.form import Form
from ipm.result import Status

import os

P = lambda k, v: float(os.environ.get(k, v))
FREE_SHARE = P("FREE", 1e-2)  # a free variable's D, against that of a centred one of its size
LEAST_D = P("LEASTD", 1e-12)  # against μ-independent scale
REDUCTION = P("RED", 1e-3)  # a direction may leave this share of the residuals
ACCURACY = P("ACC", 1e-11)
GAP_SHARE = P("GS", 1e-4)
PIVOTED_SHARE = P("PS", 1e-4)
HARMFUL = P("HARM", 1e3)
RAY_QUALITY = 1e-5  # a candidate certificate's violation, against its value


class PrimalDual:
    """Ax = b,  x + w = u,  A'y + s − z = c,  and a target for each product xs and wz.

    A residual is one vector: right side minus left, for the three linear blocks in that order.
    """

    one_step_length = False
    extra_rows = 0

    def __init__(self, form: Form, system: NewtonSystem) -> None:
        self.form, self.system = form, system
        m, n = form.A.shape
        self.layout = Layout(form.free, form.pairs, m)
        self.weights = form.weights
        self._m, self._n, self._dual_start = m, n, m + form.u.size
        self._right_sides = np.concatenate([form.b, form.u, form.c])
        dual_unit = form.objective_unit / form.x_unit
        if form.weights is not None:  # each copy of a column has its own dual row
            dual_unit = dual_unit * np.sqrt(form.weights)
        self._units = np.concatenate([form.row_unit, form.x_unit[form.boxed], dual_unit])
        self._sizes = 1 + norm(self._right_sides[: self._dual_start]), 1 + norm(form.c)

    @property
    def n(self) -> int:
        """The number of complementarity pairs."""
        return self.layout.pairs if self.weights is None else round(self.weights.sum())

    def residual(self, point: Point) -> Vector:
        return self._right_sides - self._left_sides(point)

    def infeasibility(self, point: Point, residual: Vector) -> float:
        """The larger of the primal and dual residuals, relative to the data."""
        return max(r / size for r, size in zip(self._norms(residual), self._sizes, strict=True))

    def measure(self, point: Point, residual: Vector) -> Measures:
        unit, offset = self.form.objective_unit, self.form.offset
        primal, dual = self._objectives(point)
        residuals = self._norms(residual * self._units)
        gap = float(point.x @ point.s)
        return Measures(unit * gap, unit * primal + offset, unit * dual + offset, *residuals)

    def drift(self, point: Point) -> float:
        """The error in any equation that the residual leaves out, in units of the gap."""
        return 0.0

    def duality_gap(self, point: Point) -> tuple[float, float]:
        """The gap from the objectives, not from x's; and the size of the terms that cancel in it."""
        primal, dual = self._objectives(point)
        multipliers = np.concatenate([point.y[: self._m], point.s[self._n - self.form.free :]])
        sizes = abs(self._right_sides)
        terms = sizes[: self._dual_start] @ abs(multipliers[: self._dual_start])
        return primal - dual, float(
            terms + sizes[self._dual_start :] @ abs(point.primal[: self._n])
        )

    def solution(self, point: Point) -> tuple[Vector, Vector]:
        """The x and y of the LP that this point stands for."""
        return point.primal[: self._n], point.y[: self._m]

    def lp_point(self, point: Point) -> Point:
        """The whole iterate, in the layout of the LP's own equations."""
        return point

    def rays(self, point: Point, residual: Vector) -> Iterator[tuple[Status, Vector, Vector]]:
        """The x and y of a point that nearly solves the homogeneous equations, with its claim."""
        primal, dual = self._objectives(point)
        primal_violation, dual_violation = self._norms(self._homogeneous_part(point, residual))
        x, y = point.primal[: self._n], point.y[: self._m]
        if dual_violation < RAY_QUALITY * dual:
            yield Status.infeasible, x, y
        if primal_violation < RAY_QUALITY * -primal:
            yield Status.unbounded, x, y

    def factor(self, point: Point, residual: Vector, mu: float) -> None:
        """Linearise at this point. The calls below use it until the next call."""
        form, self._point, self._residual, self._mu = self.form, point, residual, mu
        softness = PIVOTED_SHARE if self.system.pivoted else 1.0
        signed = self._n - form.free
        ratios = point.s / point.x
        d = np.empty(self._n)
        d[form.free :] = ratios[:signed]
        d[form.boxed] += ratios[signed : form.pairs]
        if form.free:
            squares = point.primal[: self._n] ** 2
            typical = squares.mean() + self._unit(point) ** 2
            d[: form.free] = softness * FREE_SHARE * mu / (squares[: form.free] + typical)
        terms = self.system.A.magnitudes_times(abs(point.primal[: self._n]))
        row_sizes = P("RS", 1) * (terms + self._unit(point) * abs(form.b)) / (1 + largest(point.y))
        self.system.factor(np.maximum(d, softness * LEAST_D), row_sizes)

        gap = mu * self.n
        self._allowed = np.empty(residual.size)
        blocks = slice(self._dual_start), slice(self._dual_start, None)
        partners = norm(point.y), norm(point.primal)
        for block, left, size, partner in zip(blocks, self._norms(residual), self._sizes, partners):
            size *= self._unit(point)
            harmless = min(ACCURACY * size, GAP_SHARE * gap / (partner + 1e-30))
            self._allowed[block] = 1 / max(REDUCTION * left, harmless, 1e-15 * size)

    def direction(self, r_xs: Vector, refined: bool = True) -> Point:
        """The Newton direction that removes the residuals and has s∘dx + x∘ds = r_xs."""
        rhs = self._newton_rhs(r_xs)
        d = self._approximate(rhs, r_xs)
        if refined and not self._refine(d, rhs) < HARMFUL and self.system.start_pivoting():
            self.factor(self._point, self._residual, self._mu)
            return self.direction(r_xs)
        return d

    def _newton_rhs(self, r_xs: Vector) -> Vector:
        return self._residual

    def _refine(self, d: Point, rhs: Vector) -> float:
        zero = np.zeros(self.layout.pairs)
        return refine(
            d.data,
            rhs,
            lambda data: self._left_sides(Point(self.layout, data)),
            lambda residual: self._approximate(residual, zero).data,
            self._allowed,
        )

    def _approximate(self, rhs: Vector, r_xs: Vector) -> Point:
        x, s = self._point.x, self._point.s
        r_b, r_u = rhs[: self._m], rhs[self._m : self._dual_start]
        r_c = rhs[self._dual_start : self._dual_start + self._n]
        dx, dy = self.system.solve(eliminate(x, s, r_u, r_c, r_xs, self.form.free), r_b)
        d = Point(self.layout)
        recover(x, s, r_u, r_xs, dx, d.primal, d.s)
        d.y[: self._m] = dy
        return d

    def _left_sides(self, point: Point) -> Vector:
        A = self.system.A
        Ax, Aty = A.times(point.primal[: self._n]), A.transposed_times(point.y[: self._m])
        return left_sides(Ax, Aty, point.primal, point.s, self.form.u.size, self.extra_rows)

    def _homogeneous_part(self, point: Point, residual: Vector) -> Vector:
        return self._right_sides - residual

    def _objectives(self, point: Point) -> tuple[float, float]:
        form = self.form
        z = point.s[self._n - form.free : form.pairs]
        primal = float(form.c @ point.primal[: self._n])
        return primal, float(form.b @ point.y[: self._m] - form.u @ z)

    def _norms(self, rows: Vector) -> tuple[float, float]:
        start = self._dual_start
        return norm(rows[:start]), norm(rows[start : start + self._n])

    def _unit(self, point: Point) -> float:
        return 1.0
