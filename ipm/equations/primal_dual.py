"""The optimality conditions of an LP or QP, and how far a point is from meeting them."""

from collections.abc import Iterator

import numpy as np

from ipm.arithmetic import runnable
from ipm.equations import kernels
from ipm.equations.point import Layout, Measures, Point
from ipm.linalg.exact import exact_sums, reduced_costs
from ipm.linalg.products import Compressed
from ipm.linalg.system import NewtonSystem
from ipm.prepare.form import Form
from ipm.result import Status
from ipm.support.arrays import Vector, norm

RAY_QUALITY = 1e-5  # a violation this small against a ray's value makes it worth verifying
SLIM_RAY_QUALITY = 1e-10  # and this against its length, where the value is slim beside that


class PrimalDual:
    """Ax = b,  x + w = u,  A'y + s − z − Qx = c,  and a target for each product xs and wz.

    A residual is one vector: right side minus left, for the three linear blocks in that order.
    """

    is_embedding = False
    kernels = kernels  # for the methods, which `import ipm` loads without waiting for Numba

    def __init__(self, form: Form, system: NewtonSystem, kept_feasible: bool = False) -> None:
        """`kept_feasible` says that the method counts on its iterates having no residuals."""
        self.form, self.system, self.kept_feasible = form, system, kept_feasible
        self.arithmetic = arithmetic = form.arithmetic
        self.real, self.eps_ratio = arithmetic.number, arithmetic.eps_ratio
        self.rows, self.cols = form.A.shape
        self.Q = None if form.Q is None else Compressed.columns_of(form.Q)
        # An embedding is self-dual. With Q, unequal steps would spoil the dual residual.
        self.has_one_step = self.is_embedding or self.Q is not None
        self.layout = Layout(form.free, form.pairs, self.rows, form.c.dtype)
        self.weights = form.weights
        self.n = form.pairs if form.weights is None else round(form.weights.sum())
        self.dual_start = self.rows + form.u.size
        self.right_sides = np.concatenate([form.b, form.u, form.c])
        self.sizes = 1 + norm(self.right_sides[: self.dual_start]), 1 + norm(form.c)
        dual_unit = form.objective_unit / form.x_unit
        if form.weights is not None:  # each copy of a column has its own dual row
            dual_unit = dual_unit * np.sqrt(form.weights)
        self._units = np.concatenate([form.row_unit, form.x_unit[form.boxed], dual_unit])

    def left_sides(self, point: Point) -> Vector:
        A, sides = self.system.A, np.empty(self.right_sides.size + self.is_embedding, point.s.dtype)
        Ax, Aty = A.times(point.primal[: self.cols]), A.transposed_times(point.y[: self.rows])
        if self.Q is not None:
            Aty -= self._Qx(point)
        stack_sides = runnable(kernels.stack_sides, sides)
        stack_sides(Ax, Aty, point.primal, point.s, self.form.u.size, sides)
        return sides

    def _Qx(self, point: Point) -> Vector:
        """Along a flat direction of Q the terms cancel, so double-double sums them exactly."""
        assert self.Q is not None
        x = point.primal[: self.cols]
        return exact_sums(self.Q, x, 0 * x).value if self.system.precise else self.Q.times(x)

    def residual(self, point: Point) -> Vector:
        if not self.system.precise:
            return self.right_sides - self.left_sides(point)
        form, (cols, rows) = self.form, self.system.A.compressed
        x, w = point.primal[: self.cols], point.primal[self.cols :]
        s = np.append(np.zeros(form.free), point.s[: self.cols - form.free])
        s[form.boxed] -= point.s[self.cols - form.free :]
        upper = form.u - np.maximum(x[form.boxed], w) - np.minimum(x[form.boxed], w)
        dual = reduced_costs(cols, self.Q, form.c, x, point.y).minus(s) + form.c_remainder
        return np.concatenate([exact_sums(rows, -x, form.b).value + form.b_remainder, upper, dual])

    def norms(self, residual: Vector) -> tuple[float, float]:
        """Of the primal rows and of the dual rows."""
        start = self.dual_start
        return norm(residual[:start]), norm(residual[start : start + self.cols])

    def infeasibility(self, residual: Vector) -> float:
        """The larger of the primal and dual residuals, relative to the data."""
        return max(r / size for r, size in zip(self.norms(residual), self.sizes, strict=True))

    def objectives(self, point: Point) -> tuple[float, float]:
        primal, dual = self._linear_objectives(point)
        if self.Q is None:
            return primal, dual
        quadratic = self.real(point.primal[: self.cols].dot(self._Qx(point))) / 2
        return primal + quadratic, dual - quadratic

    def _linear_objectives(self, point: Point) -> tuple[float, float]:
        form = self.form
        dual = form.b.dot(point.y[: self.rows])
        if form.u.size:
            dual -= form.u.dot(point.s[self.cols - form.free : form.pairs])
        return self.real(form.c.dot(point.primal[: self.cols])), self.real(dual)

    def measure(self, point: Point, residual: Vector) -> Measures:
        unit, offset = self.form.objective_unit, self.form.offset
        primal, dual = self.objectives(point)
        residuals = self.norms(residual * self._units)
        gap = self.real(point.x.dot(point.s))
        objectives = unit * primal + offset, unit * dual + offset
        return Measures(unit * gap, *objectives, *residuals, self.n)

    def drift(self, point: Point) -> float:
        """The error in any equation that the residual leaves out, in units of the gap."""
        return 0.0

    def duality_gap(self, point: Point) -> tuple[float, float]:
        """The gap from the objectives, not from x's; and the size of the terms that cancel."""
        primal, dual = self.objectives(point)
        return primal - dual, self.worth(point, self.right_sides)

    def worth(self, point: Point, sides: Vector) -> float:
        """The most that these right sides, or residuals, add to the gap."""
        return sum(self.worths(point, sides))

    def worths(self, point: Point, sides: Vector) -> tuple[float, float]:
        """The same, for the primal rows and for the dual rows."""
        z, start = point.s[self.cols - self.form.free : self.form.pairs], self.dual_start
        primal = abs(sides[:start]) @ np.append(abs(point.y[: self.rows]), z)
        dual = abs(sides[start : start + self.cols]) @ abs(point.primal[: self.cols])
        return self.real(primal), self.real(dual)

    def tau(self, point: Point) -> float:
        """The factor on the right sides."""
        return 1.0

    def solution(self, point: Point) -> tuple[Vector, Vector]:
        """The x and y of the LP that this point stands for."""
        return point.primal[: self.cols], point.y[: self.rows]

    def lp_point(self, point: Point) -> Point:
        """The whole iterate, in the layout of the LP's own equations."""
        return point

    def lp_system(self) -> NewtonSystem:
        """The Newton system of the LP's own equations."""
        return self.system

    def rays(self, point: Point, residual: Vector) -> Iterator[tuple[Status, Vector, Vector]]:
        """The x and y of a point that nearly solves the homogeneous equations, with its claim."""
        primal, dual = self._linear_objectives(point)
        sides, bend = self._homogeneous_part(point, residual), 0.0
        if self.Q is not None:  # multipliers owe nothing to Q, and along a ray it must vanish
            Qx = self._Qx(point)
            sides[self.dual_start :], bend = sides[self.dual_start :] + Qx, norm(Qx)
        primal_violation, dual_violation = self.norms(sides)
        if _is_nearly_a_ray(point.y, dual, dual_violation):
            yield Status.infeasible, *PrimalDual.solution(self, point)
        if _is_nearly_a_ray(point.primal, -primal, primal_violation + bend):
            yield Status.unbounded, *PrimalDual.solution(self, point)

    def _homogeneous_part(self, point: Point, residual: Vector) -> Vector:
        return self.right_sides - residual


def _is_nearly_a_ray(ray: Vector, value: float, violation: float) -> bool:
    return value > 0 and violation < max(RAY_QUALITY * value, SLIM_RAY_QUALITY * norm(ray))
