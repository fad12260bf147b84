"""Positive starting points that need not be feasible."""

import numpy as np

from ipm.equations.point import Point
from ipm.linalg.system import NewtonSystem
from ipm.prepare.form import Form
from ipm.support.arrays import Vector, largest, real

COLD_SHARE = 1e-3  # of the usual start in a warm one, which keeps that off the boundary


def ones(form: Form) -> Point:
    """x = s = e and y = 0."""
    full = form.arithmetic.full
    x = full(form.pairs, 1) if form.weights is None else form.weights
    return Point.of(np.append(full(form.free, 0), x), full(form.b.size, 0), full(form.pairs, 1))


def mehrotra(form: Form, system: NewtonSystem) -> Point:
    """The least-norm x and s that meet the equations, shifted to be positive and balanced.

    This is Mehrotra's (1992) rule. Upper bounds stay out of the least-squares problems, where a
    distant one would dominate. A free column's dual residual adds to the shift of s, as it would
    if the column were split in two: s near zero beside that residual makes the first step explode.
    """
    (m, n), full = form.A.shape, form.arithmetic.full
    weights = full(form.pairs, 1) if form.weights is None else form.weights
    d = full(n, 1) if form.weights is None else 1 / weights
    system.factor(d)
    x, _ = system.solve(full(n, 0), form.b)
    gradient = form.c if form.Q is None else form.c + form.Q @ x
    minus_s, y = system.solve(gradient, full(m, 0))
    if form.Q is not None:  # the step also moves x towards the objective's own minimum
        x += minus_s
    s = -minus_s * d
    unmet = largest(s[: form.free])
    z = np.maximum(-s[form.boxed], 0.0)
    s[form.boxed] += z
    point = Point.of(np.append(x, form.u - x[form.boxed]), y, np.append(s[form.free :], z))

    x, s = point.x / weights, point.s
    x += max(-1.5 * x.min(), 0.0)
    s += 1.5 * max(-s.min(), unmet)
    gap = real((weights * x) @ s)
    if gap > 1e-8 * weights.sum():
        x_shift, s_shift = 0.5 * gap / real(weights @ s), 0.5 * gap / real(weights @ x)
    else:  # the rule would give a point on the boundary
        x_shift = s_shift = 1.0
    point.x[:] = weights * (x + x_shift)
    s += s_shift
    return point


def warm(form: Form, system: NewtonSystem, x: Vector, y: Vector) -> Point:
    """An earlier optimum, moved a little towards Mehrotra's start (Skajaa and others, 2013)."""
    cold = mehrotra(form, system)
    s = (form.c if form.Q is None else form.c + form.Q @ x) - form.A.T @ y
    pairs = np.append(s[form.free :], -s[form.boxed])
    point = Point.of(np.append(x, form.u - x[form.boxed]), y, np.maximum(pairs, 0))
    if not np.isfinite(point.data).all():
        return cold
    np.maximum(point.x, 0, out=point.x)
    point.data += COLD_SHARE * (cold.data - point.data)
    return point
