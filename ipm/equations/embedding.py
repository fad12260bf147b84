"""The homogeneous self-dual embedding (Ye, Todd and Mizuno, 1994)."""

from collections.abc import Iterator

import numpy as np

from ipm.arrays import Vector, norm
from ipm.equations.point import Layout, Measures, Point
from ipm.equations.primal_dual import PrimalDual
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
        self.first = Point.of(
            np.append(origin.primal, 1.0), np.append(origin.y, 1.0), np.append(origin.s, 1.0)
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

    def drift(self, point: Point) -> float:
        return abs(float(point.x @ point.s - self.first_gap * point.y[-1]))

    def duality_gap(self, point: Point) -> tuple[float, float]:
        return float(self.first_gap * point.y[-1]), norm(point.data)  # (n + 1)θ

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
        super().factor(point, residual, mu)
        self._allowed[-1] = min(self._allowed[0], self._allowed[-2])
        self._widening = self._without_tau(-sides, -2 * point.x * point.s)
        self._widening_gap = self._gap_row(self._widening) + sides[-1]
        self._widening.data[:-1] += point.data[:-1]

    def direction(self, r_xs: Vector, refined: bool = True) -> Point:
        d = super().direction(r_xs, refined)
        d.y[-1] = self._d_theta(r_xs)
        return d

    def _d_theta(self, r_xs: Vector) -> float:
        return float((self._mu * self.n + r_xs.sum()) / self.first_gap - self._point.y[-1])

    def _newton_rhs(self, r_xs: Vector) -> Vector:
        return self._residual + self._d_theta(r_xs) * self._first_sides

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
