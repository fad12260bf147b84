"""Whether negative curvature, which rounding may leave in Q, can hide a better point.

The KKT conditions prove an optimum only if Q is semidefinite. At a point that meets them, a
feasible move v changes the objective by ½v'Qv, plus |multiplier| × move on each row and column. One
that can move by at most r has |move| ≥ move²/r. So the point is a global optimum if Q is
semidefinite once each has added the weight 2|multiplier|/r.
"""

import numpy as np
import scipy.sparse as sp

from ipm.arithmetic import DOUBLE
from ipm.check.program import LEEWAY
from ipm.check.residuals import Residuals
from ipm.linalg.precise import is_semidefinite
from ipm.problem import LinearProgram
from ipm.support.arrays import Indices, Vector
from ipm.support.convexity import Q_ROUND_OFF

ALLOWED_FALL = 1e-6  # of 1 + |objective|; a Q that is cut to six digits says no more than this
STIFFEST_ROW = 1e4  # against Q: the round-off of a larger weight would pass for curvature
FILL = 100  # a row that would make the matrix this many times as dense is left out


def may_hide_a_better_point(point: Residuals, tol: float) -> bool:
    given = point.program.lp
    if point.program.Q is None or given.Q is None:
        return False
    is_precise = given.arithmetic is not DOUBLE
    # What is round-off in doubles is curvature in more bits.
    is_doubtful = given.is_nearly_convex or (is_precise and not _is_semidefinite(given))
    if is_precise and not is_doubtful:
        return False
    with given.arithmetic.solving(watched=False):
        qp, x, duals = given.held_in(DOUBLE), DOUBLE.array(point.x), DOUBLE.array(point.duals)
        allowed = float(min(ALLOWED_FALL, LEEWAY * tol) if is_precise else ALLOWED_FALL)
        allowed *= 1 + abs(float(point.objective))
    assert qp.Q is not None
    Q, m = qp.sense * qp.Q, qp.shape[0]
    if not is_doubtful and Q_ROUND_OFF * (abs(x) @ (abs(Q) @ abs(x))) <= allowed:
        return False

    ranges, groups = _ranges(qp)
    if not is_doubtful:  # round-off is answered for only as far out as the point lies
        ranges = np.minimum(ranges, 1 + abs(x))
    # The columns of a group share the room in one row, so that Σ (move/r)² ≤ 2 over them.
    share = allowed / np.unique(groups[np.diff(Q.indptr) > 0]).size
    ranges = np.maximum(ranges, 1e-100)  # a fixed column's weight must stay finite
    weights = 2 * abs(duals[m:]) / ranges + share / ranges**2
    if is_doubtful:
        Q = Q + _row_weights(qp, Q, abs(duals[:m]), ranges)
        # In more bits, the weights must also outweigh what rounding Q to doubles has hidden.
        weights += Q_ROUND_OFF * abs(Q.diagonal()) * (1 if qp.is_nearly_convex else -1)
    return not is_semidefinite(sp.csc_array(Q), weights)


def _is_semidefinite(qp: LinearProgram) -> bool:
    """By Cholesky's elimination in the program's own precision, which suits a small Q."""
    assert qp.Q is not None
    cols = np.arange(qp.c.size).repeat(np.diff(qp.Q.indptr))
    used, places = np.unique(np.append(qp.Q.indices, cols), return_inverse=True)
    rest = qp.arithmetic.full(used.size**2, 0).reshape(used.size, -1)
    rest[*places.reshape(2, -1)] = qp.sense * qp.Q.data
    rest[np.diag_indices(used.size)] *= (
        qp.arithmetic.number(1) + Q_ROUND_OFF * qp.arithmetic.eps_ratio
    )
    for k in range(used.size):
        if not rest[k, k] > 0:
            return False
        below = k + 1 + np.flatnonzero(rest[k + 1 :, k])
        rest[np.ix_(below, below)] -= np.outer(rest[below, k] / rest[k, k], rest[below, k])
    return True


def _ranges(qp: LinearProgram) -> tuple[Vector, Indices]:
    """How far each column can move, by its bounds or by one row; and which of them says so."""
    G, h = sp.vstack([qp.A, -qp.A]).tocoo(), np.append(qp.row_upper, -qp.row_lower)
    lower, upper, limits = qp.col_lower.copy(), qp.col_upper.copy(), h[G.row] / G.data
    is_alone = np.bincount(G.row, minlength=h.size)[G.row] == 1  # such a row is a bound
    np.minimum.at(upper, G.col, np.where(is_alone & (G.data > 0), limits, np.inf))
    np.maximum.at(lower, G.col, np.where(is_alone & (G.data < 0), limits, -np.inf))
    least = G.data * np.where(G.data > 0, lower[G.col], upper[G.col])
    room = np.maximum(h - np.bincount(G.row, least, h.size), 0.0)
    ranges, by_row = upper - lower, room[G.row] / abs(G.data)
    is_tighter = by_row < ranges[G.col]
    np.minimum.at(ranges, G.col, by_row)
    groups, is_tightest = h.size + np.arange(ranges.size), is_tighter & (by_row == ranges[G.col])
    groups[G.col[is_tightest]] = G.row[is_tightest]
    return ranges, groups


def _row_weights(
    qp: LinearProgram, Q: sp.csc_array, duals: Vector, col_ranges: Vector
) -> sp.sparray:
    """Σ weight·aa' over the rows a."""
    A = sp.csr_array(qp.A)
    ranges = np.minimum(qp.row_upper - qp.row_lower, abs(A) @ col_ranges)
    with np.errstate(all="ignore"):
        stiffest = STIFFEST_ROW * abs(Q.data).max() / (A * A).sum(axis=1)
        weights = np.where(ranges > 0, np.minimum(2 * duals / ranges, stiffest), stiffest)
    lengths = np.diff(A.indptr).astype(float)
    weights[(lengths == 0) | (lengths**2 > FILL * Q.nnz)] = 0.0
    return A.T @ (sp.diags_array(weights) @ A)
