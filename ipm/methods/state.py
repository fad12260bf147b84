"""What a method sees at an iterate, and what it hands back."""

from __future__ import annotations

from functools import cached_property
from math import inf, sqrt
from typing import TYPE_CHECKING, NamedTuple

from ipm.arrays import Vector
from ipm.equations.point import Measures, Point

if TYPE_CHECKING:
    from ipm.equations.primal_dual import PrimalDual


def max_step(v: Vector, dv: Vector) -> float:
    """The ratio test: the step at which v + step·dv first reaches zero, or infinity."""
    steepest = float((dv / v).min())
    return -1 / steepest if steepest < 0 else inf


class Step(NamedTuple):
    """One iteration's outcome."""

    point: Point
    sigma: float
    target: float  # the value of σμ that was aimed at
    primal_step: float
    dual_step: float
    may_stop: bool = True  # False in the middle of a barrier method's centring


class State:
    """An iterate. Rules may read x, s, mu, n, iteration, products and previous.

    With column multiplicities, one pair stands for `weights` identical ones and x holds their
    total. `products`, `mean` and `norm` speak of the single pairs.
    """

    def __init__(
        self, equations: PrimalDual, point: Point, iteration: int = 0, previous: Step | None = None
    ) -> None:
        self.equations, self.point = equations, point
        self.iteration, self.previous = iteration, previous  # counted from the phase's start
        self.x, self.s = point.x, point.s
        self.n, self.weights = equations.n, equations.weights
        self.products = self.per_pair(self.x * self.s)
        self.mu = self.mean(self.products)
        self.residual = equations.residual(point)
        self._factored = False

    def after(self, step: Step) -> State:
        return State(self.equations, step.point, self.iteration + 1, step)

    @cached_property
    def measures(self) -> Measures:
        return self.equations.measure(self.point, self.residual)

    @cached_property
    def infeasibility(self) -> float:
        """The relative residual of the equations being followed."""
        return self.equations.infeasibility(self.point, self.residual)

    @cached_property
    def affine(self) -> Point:
        """The affine-scaling direction, which aims at μ = 0."""
        return self.direction(-self.products, refined=False)

    @cached_property
    def affine_steps(self) -> tuple[float, float]:
        return self.boundary_steps(self.affine)

    def boundary_steps(self, d: Point) -> tuple[float, float]:
        """The longest primal and dual steps, up to 1, that keep x and s nonnegative."""
        primal, dual = min(max_step(self.x, d.x), 1.0), min(max_step(self.s, d.s), 1.0)
        return (min(primal, dual),) * 2 if self.equations.one_step_length else (primal, dual)

    def direction(self, change: Vector, refined: bool = True) -> Point:
        """The Newton direction that, to first order, adds `change` to the products.

        The first call factorises the Newton matrix; each further one is a back-solve.
        """
        if not self._factored:
            self.equations.factor(self.point, self.residual, self.mu)
            self._factored = True
        total = change if self.weights is None else change * self.weights
        return self.equations.direction(total, refined)

    def products_after(self, d: Point, primal_step: float, dual_step: float) -> Vector:
        return self.per_pair((self.x + primal_step * d.x) * (self.s + dual_step * d.s))

    def proximity(self, mu: float | None = None) -> float:
        """‖XSe − μe‖/μ, for the iterate's own μ unless another is given."""
        mu = self.mu if mu is None else mu
        return self.norm(self.products - mu) / mu if mu > 0 else float("nan")

    def per_pair(self, totals: Vector) -> Vector:
        return totals if self.weights is None else totals / self.weights

    def mean(self, values: Vector) -> float:
        return float(values.sum() if self.weights is None else self.weights @ values) / self.n

    def norm(self, values: Vector) -> float:
        return sqrt(values @ (values if self.weights is None else self.weights * values))
