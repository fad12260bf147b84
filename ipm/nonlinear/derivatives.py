"""A comparison of the user's derivatives with differences of the values."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from ipm.nonlinear.model import Point
from ipm.nonlinear.verify import ROUND_OFF
from ipm.support.arrays import Vector

Function = Callable[[Point], tuple[Vector, sp.csr_array]]  # its values and their Jacobian

MOST_DIRECTIONS = 8  # more variables than this are moved in groups, to limit the calls
STEPS = 1e-2, 1e-4, 1e-6, 1e-8  # of a variable's size: curvature hides an error from long steps
ALLOWED = 1e-4  # of a slope's terms, which lets derivatives by finite differences pass
ALIKE = 0.1  # a wrong slope shows alike at two steps, to this share, and round-off does not


def wrong_slopes(point: Point, sizes: Vector) -> str:
    """A sentence on a first derivative that is wrong, or an empty one."""
    functions: dict[str, Function] = {
        "gradient": lambda at: (np.array([at.f]), at.gradient[np.newaxis]),
        "inequalities.jacobian": lambda at: (at.user_g, at.user_A),
        "equalities.jacobian": lambda at: (at.user_h, at.user_E),
    }
    return next(filter(None, (_compare(*named, point, sizes) for named in functions.items())), "")


def wrong_curvature(point: Point, duals: Vector, sizes: Vector) -> str:
    """The same for the Hessians, with the constraints' weighted by these multipliers."""

    def lagrangian(at: Point) -> tuple[Vector, sp.csr_array]:
        hessian = at.lagrangian_hessian(*np.split(duals, [at.user_g.size]))
        return at.gradient - at.jacobian.T @ duals, hessian

    return _compare("a hessian", lagrangian, point, sizes)


def _compare(name: str, function: Function, point: Point, sizes: Vector) -> str:
    model, groups = point.model, np.arange(sizes.size) % MOST_DIRECTIONS
    up, down = model.upper - point.x, point.x - model.lower
    move = np.where(up >= down, np.minimum(sizes, up), -np.minimum(sizes, down))
    move *= np.random.default_rng(0).uniform(0.5, 1, sizes.size)  # so that errors do not cancel
    for group in np.unique(groups):
        errors = []
        for step in STEPS:
            with suppress(ArithmeticError, ValueError):  # outside the function's domain
                moved = model.at(point.x + step * move * (groups == group))
                errors.append(_unexplained(function, point, moved) / step)
        for (long, _), (short, short_change) in pairwise(errors):
            is_absorbed = (short_change == 0) & (errors[0][1] != 0)  # by a constant in f
            if (wrong := (abs(long - short) < ALIKE * abs(long)) & ~is_absorbed).any():
                row = f" in row {wrong.argmax()}" if wrong.size > 1 else ""
                more = ", …" if group + MOST_DIRECTIONS < sizes.size else ""
                return f"{name} disagrees with finite differences{row}, along x[{group}]{more}"
    return ""


def _unexplained(function: Function, point: Point, moved: Point) -> Vector:
    """Two rows: the change that the slopes at the two ends cannot explain, and the whole change."""
    (before, first), (after, last), d = function(point), function(moved), moved.x - point.x
    error = after - before - (first @ d + last @ d) / 2
    round_off = ROUND_OFF * (np.abs(before) + abs(first) @ np.abs(point.x))
    allowed = np.abs(first @ d - last @ d) / ALIKE + ALLOWED * (abs(first) @ np.abs(d)) + round_off
    return np.array([np.where(np.abs(error) > allowed, error, 0.0), after - before])
