"""How far each cost and each side may move before an optimal basis changes."""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
import pandas as pd

from ipm.driver.vertex import OPTIONS
from ipm.formats.names import col_names, row_names
from ipm.problem import LinearProgram
from ipm.result import Result
from ipm.support.arrays import Vector
from ipm.support.highs import highs_with

STATUSES = ("lower", "basic", "upper", "zero")  # in the order of HiGHS's numbers


class Ranges(NamedTuple):
    """Two tables by name. Each `value` may move, alone, between its `lower` and its `upper`."""

    costs: pd.DataFrame  # one line for each column
    sides: pd.DataFrame  # and for each row: the side that binds, or else the nearer one


def ranges(lp: LinearProgram, result: Result) -> Ranges:
    """The sensitivity ranges of a result from `solve(lp, vertex=True)`."""
    lp, basis = lp.checked(), result.basis
    if basis is None:
        raise ValueError(f"ranges need a vertex, from solve(lp, vertex=True): {result.message}")
    if (shape := (basis.rows.size, basis.cols.size)) != lp.shape or not lp.is_linear:
        raise ValueError(f"the result is that of an LP of shape {shape}, and not of {lp!r}")
    solver, given = highs_with(lp, **OPTIONS), highspy.HighsBasis()
    codes = {name: highspy.HighsBasisStatus(k) for k, name in enumerate(STATUSES)}
    given.row_status, given.col_status = ([codes[s] for s in own] for own in basis)
    solver.setBasis(given)
    solver.run()
    if solver.getInfo().simplex_iteration_count > 0:
        raise ValueError("the result's basis is not optimal for this LP: has the LP changed?")
    activity, (status, found) = lp.A @ result.x, solver.getRanging()
    if status == highspy.HighsStatus.kOk:
        costs = np.array([found.col_cost_dn.value_, found.col_cost_up.value_])[:, : shape[1]]
        sides = np.array([found.row_bound_dn.value_, found.row_bound_up.value_])
    elif lp.A.nnz:
        raise ArithmeticError("HiGHS finds no ranges for this basis")
    else:  # without a matrix, only the sign of a cost matters
        at_lower, at_upper = basis.cols == "lower", basis.cols == "upper"
        costs = np.array([np.where(at_upper, -np.inf, 0), np.where(at_lower, np.inf, 0)])
        sides = np.zeros((2, shape[0]))
    costs[:, lp.col_lower == lp.col_upper] = [[-np.inf], [np.inf]]

    # A side that does not bind may move as far as the activity, and none may cross its other side.
    is_basic, is_equation = basis.rows == "basic", lp.row_lower == lp.row_upper
    is_nearer = lp.row_upper - activity <= activity - lp.row_lower
    is_upper = np.where(is_basic, is_nearer, basis.rows == "upper") & ~is_equation
    is_lower = ~is_upper & ~is_equation
    low = np.where(is_basic, np.where(is_lower, -np.inf, activity), sides[0])
    high = np.where(is_basic, np.where(is_upper, np.inf, activity), sides[1])
    low = np.maximum(low, np.where(is_upper, lp.row_lower, -np.inf))
    high = np.minimum(high, np.where(is_lower, lp.row_upper, np.inf))
    side = np.where(is_upper, lp.row_upper, lp.row_lower)

    def table(names: Sequence[str], value: Vector, *ends: Vector) -> pd.DataFrame:
        lower, upper = np.minimum(ends[0], value), np.maximum(ends[1], value)  # against round-off
        return pd.DataFrame(
            {"value": value, "lower": lower + 0.0, "upper": upper + 0.0}, list(names)
        )

    costs = np.sort(lp.sense * costs, axis=0)
    return Ranges(table(col_names(lp), lp.c, *costs), table(row_names(lp), side, low, high))
