"""The homogeneous self-dual embedding (Ye, Todd and Mizuno, 1994)."""

from collections.abc import Iterator

import numpy as np

from ipm.arrays import Vector
from ipm.equations.point import Layout, Measures, Point
from ipm.equations.primal_dual import GAP_SHARE, REDUCTION, PrimalDual
from ipm.linalg.system import NewtonSystem
from ipm.prepare.form import Form
from ipm.result import Status


class Embedding(PrimalDual):
    """R(point) = θ·R(first), where R stacks the homogeneous equations

        Ax − bτ,    x + w − uτ,    A'y + s − z − cτ,    b'y − u'z − c'x − κ.

    R(first) holds −b̄, −c̄ and −z̄, so `first` is feasible with τ = θ = 1. Given these rows, the
    embedding's last equation is the identity x's + τκ = θ·(its first value), and is used as that.
    τ is the last entry of x, κ the last of s, and θ the last of y.
    """

    one_step_length = True
    extra_rows = 1

    def __init__(self, form: Form, system: NewtonSystem, origin: Point) -> None:
        super().__init__(form, system)
        mu = float(origin.x @ origin.s) / self.n
        self.first = Point.of(
            np.append(origin.primal, 1.0), np.append(origin.y, 1.0), np.append(origin.s, mu)
        )
        self._lp_layout, self.layout = self.layout, self.first.layout
        self.weights = None if form.weights is None else np.append(form.weights, 1.0)
        self.first_gap = float(self.first.x @ self.first.s)
        self._first_sides = self._left_sides(self.first)

    def residual(self, point: Point) -> Vector:
        return point.y[-1] * self._first_sides - self._left_sides(point)

    def measure(self, point: Point, residual: Vector) -> Measures:
        tau, unit, offset = point.x[-1], self.form.objective_unit, self.form.offset
        primal, dual = (float(unit * v / tau + offset) for v in self._objectives(point))
        residuals = self._norms(self._sides(point, residual)[:-1] * self._units / tau)
        return Measures(
            float(unit * (point.x[:-1] @ point.s[:-1]) / tau**2), primal, dual, *residuals
        )

    def duality_gap(self, point: Point) -> tuple[float, float]:
        return float(self.first_gap * point.y[-1]), 0.0  # the objective of a self-dual LP

    def solution(self, point: Point) -> tuple[Vector, Vector]:
        x, y = super().solution(point)
        return x / point.x[-1], y / point.x[-1]

    def lp_point(self, point: Point) -> Point:
        data = np.concatenate([point.primal[:-1], point.s[:-1], point.y[:-1]])
        return Point(Layout(*self._lp_layout), data / point.x[-1])

    def rays(self, point: Point, residual: Vector) -> Iterator[tuple[Status, Vector, Vector]]:
        if point.x[-1] < point.s[-1]:  # τ < κ
            yield from super().rays(point, residual)

    def factor(self, point: Point, residual: Vector, mu: float) -> None:
        """Also find the direction that multiplies τ by two and leaves every other row alone.

        It is the point itself plus a correction. The correction's right side is as small as the
        residuals, where the textbook's (b, c) would lose the solution's last digits.
        """
        sides = self._sides(point, residual)
        super().factor(point, -sides, mu)
        self._residual = residual
        self._allowed[-1] = 1 / max(REDUCTION * abs(sides[-1]), GAP_SHARE * mu / point.x[-1])
        self._widening = self._without_tau(-sides, -2 * point.x * point.s)
        self._widening_gap = self._gap_row(self._widening) + sides[-1]
        self._widening.data[:-1] += point.data[:-1]

    def direction(self, r_xs: Vector, refined: bool = True) -> Point:
        point = self._point
        d_theta = (point.x @ point.s + r_xs.sum()) / self.first_gap - point.y[-1]
        rhs = self._residual + d_theta * self._first_sides
        d = self._approximate(rhs, r_xs)
        if refined:
            self._refine(d, rhs)
        d.y[-1] = d_theta
        return d

    def _approximate(self, rhs: Vector, r_xs: Vector) -> Point:
        d = self._without_tau(rhs, r_xs)
        d.data += (rhs[-1] - self._gap_row(d)) / self._widening_gap * self._widening.data
        return d

    def _without_tau(self, rhs: Vector, r_xs: Vector) -> Point:
        """The direction with dτ = 0 that meets every row but the gap's."""
        d = super()._approximate(rhs, r_xs)
        d.s[-1] = r_xs[-1] / self._point.x[-1]
        return d

    def _left_sides(self, point: Point) -> Vector:
        sides = super()._left_sides(point)
        sides[:-1] -= point.x[-1] * self._right_sides
        sides[-1] = self._gap_row(point)
        return sides

    def _sides(self, point: Point, residual: Vector) -> Vector:
        """R(point), without another product with A."""
        return point.y[-1] * self._first_sides - residual

    def _gap_row(self, point: Point) -> float:
        primal, dual = self._objectives(point)
        return dual - primal - point.s[-1]

    def _homogeneous_part(self, point: Point, residual: Vector) -> Vector:
        return self._sides(point, residual)[:-1] + point.x[-1] * self._right_sides

    def _unit(self, point: Point) -> float:
        return float(point.x[-1])
