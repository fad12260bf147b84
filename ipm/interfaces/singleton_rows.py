"""Rows with one entry, such as x ≥ 0 stated as a constraint, taken as bounds."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ipm.problem import LinearProgram
from ipm.result import Result, Status
from ipm.solve import solve


def solve_with_rows_as_bounds(qp: LinearProgram, **options: Any) -> Result:
    """`ipm.solve` with each such row repeated as a bound. The row gets that bound's multiplier."""
    rows = np.flatnonzero(np.diff(qp.A.tocsr().indptr) == 1)
    singletons = qp.A.tocsr()[rows]
    columns, entries = singletons.indices, singletons.data
    lower, upper = np.sort([qp.row_lower[rows] / entries, qp.row_upper[rows] / entries], axis=0)
    bounded = copy(qp)
    bounded.col_lower, bounded.col_upper = qp.col_lower.copy(), qp.col_upper.copy()
    np.maximum.at(bounded.col_lower, columns, lower)
    np.minimum.at(bounded.col_upper, columns, upper)
    result = solve(bounded, **options)
    if result.status == Status.infeasible:  # the certificate must not rest on the added bounds
        return solve(qp, **options)
    y, z = result.row_duals.copy(), result.reduced_costs.copy()
    limits = np.where(qp.sense * z[columns] > 0, lower, upper)
    for i, j, entry, limit in zip(rows, columns, entries, limits, strict=True):
        if np.isfinite(limit) and limit in (bounded.col_lower[j], bounded.col_upper[j]):
            y[i], z[j] = y[i] + z[j] / entry, 0
    return replace(result, row_duals=y, reduced_costs=z)
