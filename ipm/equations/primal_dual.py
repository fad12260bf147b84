"""The optimality conditions of an LP, and how far a point is from meeting them."""

from collections.abc import Iterator

import numpy as np

from ipm.arrays import Vector, norm
from ipm.equations import kernels
from ipm.equations.linearisation import Linearisation
from ipm.equations.point import Layout, Measures, Point
from ipm.linalg.system import NewtonSystem
from ipm.prepare.form import Form
from ipm.result import Status

RAY_QUALITY = 1e-5  # a violation this small against a ray's value makes it worth verifying
# How many times its allowed error a direction may keep before LU is worth its cost. A feasible
# method bears less: whatever error builds up, the first exact step removes it all at once.
HARMFUL, HARMFUL_IF_FEASIBLE = 1e3, 10.0


class PrimalDual:
    """Ax = b,  x + w = u,  A'y + s − z = c,  and a target for each product xs and wz.

    A residual is one vector: right side minus left, for the three linear blocks in that order.
    """

    is_embedding = False
    steepest = staticmethod(kernels.steepest)

    def __init__(self, form: Form, system: NewtonSystem) -> None:
        self.form, self.system = form, system
        self.rows, self.cols = form.A.shape
        self.layout = Layout(form.free, form.pairs, self.rows)
        self.weights = form.weights
        self.n = form.pairs if form.weights is None else round(form.weights.sum())
        self.dual_start = self.rows + form.u.size
        self.right_sides = np.concatenate([form.b, form.u, form.c])
        self.sizes = 1 + norm(self.right_sides[: self.dual_start]), 1 + norm(form.c)
        self.refinement_needed = False  # by the last direction that was checked
        self.harmful_error = HARMFUL
        dual_unit = form.objective_unit / form.x_unit
        if form.weights is not None:  # each copy of a column has its own dual row
            dual_unit = dual_unit * np.sqrt(form.weights)
        self._units = np.concatenate([form.row_unit, form.x_unit[form.boxed], dual_unit])

    def linearise(self, point: Point, residual: Vector, mu: float) -> Linearisation:
        return Linearisation(self, point, residual, mu)

    def left_sides(self, point: Point) -> Vector:
        A, sides = self.system.A, np.empty(self.right_sides.size + self.is_embedding)
        Ax, Aty = A.times(point.primal[: self.cols]), A.transposed_times(point.y[: self.rows])
        kernels.stack_sides(Ax, Aty, point.primal, point.s, self.form.u.size, sides)
        return sides

    def residual(self, point: Point) -> Vector:
        return self.right_sides - self.left_sides(point)

    def norms(self, residual: Vector) -> tuple[float, float]:
        """Of the primal rows and of the dual rows."""
        start = self.dual_start
        return norm(residual[:start]), norm(residual[start : start + self.cols])

    def infeasibility(self, residual: Vector) -> float:
        """The larger of the primal and dual residuals, relative to the data."""
        return max(r / size for r, size in zip(self.norms(residual), self.sizes, strict=True))

    def objectives(self, point: Point) -> tuple[float, float]:
        form = self.form
        dual = form.b.dot(point.y[: self.rows])
        if form.u.size:
            dual -= form.u.dot(point.s[self.cols - form.free : form.pairs])
        return float(form.c.dot(point.primal[: self.cols])), float(dual)

    def measure(self, point: Point, residual: Vector) -> Measures:
        unit, offset = self.form.objective_unit, self.form.offset
        primal, dual = self.objectives(point)
        residuals = self.norms(residual * self._units)
        gap = float(point.x.dot(point.s))
        return Measures(unit * gap, unit * primal + offset, unit * dual + offset, *residuals)

    def drift(self, point: Point) -> float:
        """The error in any equation that the residual leaves out, in units of the gap."""
        return 0.0

    def duality_gap(self, point: Point) -> tuple[float, float]:
        """The gap from the objectives, not from x's; and the size of the terms that cancel."""
        primal, dual = self.objectives(point)
        z = point.s[self.cols - self.form.free :]
        partners = np.concatenate([point.y, z, point.primal[: self.cols]])
        return primal - dual, float(abs(self.right_sides) @ abs(partners))

    def tau(self, point: Point) -> float:
        """The factor on the right sides."""
        return 1.0

    def solution(self, point: Point) -> tuple[Vector, Vector]:
        """The x and y of the LP that this point stands for."""
        return point.primal[: self.cols], point.y[: self.rows]

    def lp_point(self, point: Point) -> Point:
        """The whole iterate, in the layout of the LP's own equations."""
        return point

    def rays(self, point: Point, residual: Vector) -> Iterator[tuple[Status, Vector, Vector]]:
        """The x and y of a point that nearly solves the homogeneous equations, with its claim."""
        primal, dual = self.objectives(point)
        primal_violation, dual_violation = self.norms(self._homogeneous_part(point, residual))
        if dual_violation < RAY_QUALITY * dual:
            yield Status.infeasible, *PrimalDual.solution(self, point)
        if primal_violation < RAY_QUALITY * -primal:
            yield Status.unbounded, *PrimalDual.solution(self, point)

    def _homogeneous_part(self, point: Point, residual: Vector) -> Vector:
        return self.right_sides - residual
