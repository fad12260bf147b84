"""What counts as 1 in each variable, each row and the objective, as read off a point.

These change with the user's units, so a test that measures against them does not.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.nonlinear.model import Point
from ipm.support.arrays import Vector


class Units(NamedTuple):
    x: Vector
    rows: Vector  # of g and then h, bounds included
    objective: float

    def sizes(self, x: Vector) -> Vector:
        return self.x + np.abs(x)


def units_at(point: Point, with_objective: bool = True) -> Units:
    """Equilibrate: a variable's unit is the least move that changes a row by that row's terms.

    One that is in no row takes its unit from the objective. Phase I must do without that, as it
    may be outside the objective's domain.
    """
    size, m = np.abs(point.x), point.user_g.size
    weights = _reciprocal(point.terms)
    entries = sp.coo_array(point.jacobian)
    rates = np.sqrt(np.abs(point.constraint_hessian(weights[:m], weights[m:]).diagonal()))
    np.maximum.at(rates, entries.col, np.abs(entries.data) * weights[entries.row])
    slopes = curvatures = np.zeros_like(size)
    if with_objective:
        slopes, curvatures = np.abs(point.gradient), np.abs(point.hessian.diagonal())
        weight = _reciprocal(np.array(abs(point.f) + slopes @ size))
        rates = np.where(rates > 0, rates, weight * slopes + np.sqrt(weight * curvatures))
    x, width = np.maximum(size, _reciprocal(rates)), point.model.upper - point.model.lower
    x = np.minimum(np.where(x > 0, x, 1.0), np.where(width > 0, width, np.inf))
    rows = np.abs(np.append(point.g, point.h)) + np.append(abs(point.A) @ x, abs(point.E) @ x)
    moves = x * (width > 0)
    return Units(
        x, np.where(rows > 0, rows, 1.0), float(slopes @ moves or curvatures @ moves**2 or 1.0)
    )


def _reciprocal(sizes: Vector) -> Vector:
    """Zero has no size, and gets no weight."""
    return 1 / np.where(sizes > 0, sizes, np.inf)
