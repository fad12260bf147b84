"""Phase I's program: minimise τ over (x, τ) subject to g(x) + τ ≥ 0 and −τ ≤ h(x) ≤ τ.

Each row is measured in its unit. Any x is strictly feasible in it with a large τ. The bounds on x
stay as they are, and a box around the start keeps the barrier from pushing x to infinity.
"""

import numpy as np
import scipy.sparse as sp

from ipm.nonlinear.model import Model, Point
from ipm.nonlinear.program import Constraints, Program
from ipm.nonlinear.units import units_at
from ipm.support.arrays import Vector, largest

LEAST_FIRST_TAU = 1e-2  # so that phase I does not begin on its own boundary
AT_THE_BOX = 0.9  # past this share of the radius, it may be the box that stopped x


class Feasibility:
    def __init__(self, origin: Point, radius: float) -> None:
        self.model = model = origin.model
        self.m = origin.user_g.size
        self._latest = origin
        cost = np.append(np.zeros(model.n), 1.0)
        self.units = units_at(origin, with_objective=False)
        weights = sp.diags_array(1 / origin.user_part(self.units.rows), format="csr")
        self._combination = sp.vstack([weights, -weights[self.m :]], format="csr")
        self.centre = origin.x
        self.reach = reach = radius * self.units.x
        program = Program(
            lambda v: v[-1],
            lambda v: cost,
            lambda v: sp.csr_array((v.size, v.size)),
            inequalities=Constraints(self._values, self._jacobian, self._hessian),
            lower=np.append(np.maximum(model.lower, origin.x - reach), -np.inf),
            upper=np.append(np.minimum(model.upper, origin.x + reach), np.inf),
        )
        tau = max(2 * largest(np.minimum(self._values(np.append(origin.x, 0)), 0)), LEAST_FIRST_TAU)
        self.start = Model(program, model.n + 1).at(np.append(origin.x, tau))
        self.mu = tau / self.start.g.size  # the gap mμ is all that τ has to fall

    def original(self, v: Vector) -> Point:
        """The point of the user's program within v = (x, τ)."""
        if not np.array_equal(v[:-1], self._latest.x):
            self._latest = Point(self.model, v[:-1])
        return self._latest

    def is_near_box(self, point: Point) -> bool:
        return bool((np.abs(point.x - self.centre) > AT_THE_BOX * self.reach).any())

    def duals(self, y: Vector) -> Vector:
        """The multipliers of the user's rows, from those of this program's."""
        return self._combination.T @ y

    def _values(self, v: Vector) -> Vector:
        return self._combination @ self.original(v).rows + v[-1]

    def _jacobian(self, v: Vector) -> sp.csr_array:
        rows = self._combination @ self.original(v).jacobian
        return sp.hstack([rows, sp.csr_array(np.ones((rows.shape[0], 1)))], format="csr")

    def _hessian(self, v: Vector, weights: Vector) -> sp.csr_array:
        hessian = self.original(v).constraint_hessian(*np.split(self.duals(weights), [self.m]))
        hessian.resize(v.size, v.size)
        return hessian
