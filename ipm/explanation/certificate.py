"""The rows and columns that make a model infeasible or unbounded.

An interior-point method's certificate uses every row or column that it can, so it is first cut
down to a few that suffice.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.explanation.budget import Budget
from ipm.explanation.groups import bounds_of_lines
from ipm.explanation.infeasibility import Conflict, conflict_in, deletion_filter
from ipm.problem import LinearProgram
from ipm.result import Result, Status
from ipm.solve import solve
from ipm.support.arrays import Indices, Vector
from ipm.verify import verify_unbounded

CANCELLED = 1e-7  # of its terms: a ray's smaller effect on a row is taken for zero


class Certificate(NamedTuple):
    """Weights by line, the largest first. See docs/explain.md for their meaning."""

    lines: Indices
    weights: Vector
    is_minimal: bool  # none of its rows, or of a ray's columns, can be left out
    conflict: Conflict | None = None


def certificate_of(lp: LinearProgram, result: Result, budget: Budget) -> Certificate:
    lower, upper = bounds_of_lines(lp)
    found = conflict_in(lp, result, budget) if result.status == Status.infeasible else None
    if (crossed := np.flatnonzero(lower > upper)).size:
        return Certificate(crossed, (lower - upper)[crossed], False, found)
    if found:
        weights, is_minimal = np.zeros(lower.size), found.is_irreducible
        weights[np.append(found.rows, lp.shape[0] + found.cols)] = found.multipliers
    else:
        ray, is_minimal = _short_ray(lp, result, budget)
        effect = lp.A @ ray
        effect[abs(effect) <= CANCELLED * (abs(lp.A) @ abs(ray))] = 0
        weights = np.append(effect, ray)
    lines = np.argsort(-abs(weights), kind="stable")[: np.count_nonzero(weights)]
    return Certificate(lines, weights[lines], is_minimal, found)


def _short_ray(lp: LinearProgram, result: Result, budget: Budget) -> tuple[Vector, bool]:
    ray = result.certificate
    assert ray is not None
    reach = np.sqrt(lp.A.power(2).sum(axis=0) + lp.c**2)
    chosen = np.argsort(-abs(ray) * np.where(reach > 0, reach, 1), kind="stable")
    _, ray, is_minimal = deletion_filter(
        chosen[: np.count_nonzero(ray)],
        0,
        ray,
        lambda columns: _ray_within(lp, columns, result.x, budget),
        budget,
    )
    return ray / abs(ray).max(), is_minimal


def _ray_within(lp: LinearProgram, columns: Indices, x: Vector, budget: Budget) -> Vector | None:
    """A ray is what makes the model unbounded once every finite bound is zero, and Q is rows."""
    lower, upper = (np.where(np.isfinite(b), 0, b) for b in bounds_of_lines(lp))
    rows, flat = lp.shape[0], np.zeros(0 if lp.Q is None else lp.shape[1])
    A = lp.A[:, columns] if lp.Q is None else sp.vstack([lp.A[:, columns], lp.Q[:, columns]])
    row_bounds = np.append(lower[:rows], flat), np.append(upper[:rows], flat)
    bounds = *row_bounds, lower[rows + columns], upper[rows + columns]
    part = LinearProgram(lp.c[columns], A, *bounds, maximize=lp.maximize)
    found = solve(part, time_limit=budget.left, callback=budget.watch)
    if found.status != Status.unbounded:
        return None
    ray = np.zeros(lp.shape[1])
    ray[columns] = found.certificate
    return ray if verify_unbounded(lp, x, ray).ok else None
