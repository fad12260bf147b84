"""`ipm.conflict`: an irreducible set of rows and bounds that no point satisfies.

Such sets are the supports of the vertices of the polyhedron of Farkas multipliers (Gleeson and
Ryan, 1990). So we find a vertex, and test only the members whose multiplier may be round-off.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np
import scipy.sparse as sp

from ipm.explanation.budget import Budget
from ipm.explanation.groups import bounds_of_lines
from ipm.formats.errors import FilePath
from ipm.formats.lp.writer import write_constraints
from ipm.formats.names import col_names, row_names
from ipm.methods.checks import require_between
from ipm.prepare.scaling import equilibrate
from ipm.problem import LinearProgram
from ipm.result import Result, Status
from ipm.solve import solve
from ipm.support.arrays import Indices, Vector
from ipm.support.threads import single_threaded

DOUBTFUL = 1e-9  # of the largest scaled multiplier: a smaller one may be round-off
CANCELLED = 1e-12  # of its terms: a smaller sum is taken for zero


@dataclass(frozen=True, eq=False)
class Conflict:
    """Rows, and bounds of columns, that the verifier has found infeasible by themselves."""

    rows: Indices
    cols: Indices  # those whose bounds take part
    program: LinearProgram  # these rows and bounds alone, each with only the side that matters
    multipliers: Vector  # of the rows and then the bounds; positive on a lower side
    is_irreducible: bool  # proved: without any one of them, the rest are feasible

    def write(self, path: FilePath) -> None:
        """Write the rows and bounds as an .lp file."""
        write_constraints(self.program, path)


@single_threaded()
def conflict(lp: LinearProgram, *, time_limit: float | None = 60.0) -> Conflict | None:
    """Why the program is infeasible, or None if it is not. Its objective plays no part.

    If the set is not proved irreducible within `time_limit` seconds, a warning says so.
    """
    if not isinstance(lp, LinearProgram):
        raise TypeError(f"lp must be an ipm.LinearProgram, not {type(lp).__name__}")
    if time_limit not in (None, inf):
        require_between("time_limit", time_limit, 0)
    lp, budget = lp.checked(), Budget(time_limit, None)
    result = solve(lp.without_objective(), time_limit=budget.left)
    if result.status == Status.optimal:
        return None
    if result.status != Status.infeasible:
        error = TimeoutError if result.status == Status.time_limit else ArithmeticError
        raise error(f"it is not known whether the program is feasible: {result.message}")
    if not (found := conflict_in(lp, result, budget)).is_irreducible:
        cause = "round-off prevents it" if budget.left else "the time limit was too short"
        warnings.warn(f"the conflict is not proved irreducible: {cause}", stacklevel=3)
    return found


def conflict_in(lp: LinearProgram, infeasible: Result, budget: Budget) -> Conflict:
    assert infeasible.certificate is not None
    (lower, upper), m = bounds_of_lines(lp), lp.shape[0]
    if (lower > upper).any():
        line = np.array([(lower - upper).argmax()])
        program = _part(lp, line, 0 * line)
        return Conflict(line[line < m], line[line >= m] - m, program, np.ones(1), True)
    sides, is_decided = _with_bounds(lp, infeasible.certificate), True

    def within(lines: Indices) -> Vector | None:
        nonlocal is_decided
        rows, part = np.sort(lines[lines < m]), _part(lp, lines, sides[lines])
        found = _solve(part, budget)
        is_decided &= found.status in (Status.optimal, Status.infeasible)
        if found.status != Status.infeasible:
            return None
        y = np.zeros(m)
        y[rows] = found.certificate
        return np.where(np.isin(np.arange(sides.size), lines), _with_bounds(lp, y), 0)

    lines: Indices = np.flatnonzero(sides)
    sure, proof = 0, sides
    given, (sides, order, clear) = sides, _vertex(lp, sides, budget)
    if order.size and (smaller := within(order[:clear])) is not None:
        lines, sure, proof = order[:clear], clear, smaller
    elif order.size > clear and (smaller := within(order)) is not None:
        lines, sure, proof = order, clear, smaller
    else:
        sides, lines = given, lines[np.argsort(-abs(given[lines]), kind="stable")]
    is_decided = True
    lines, proof, is_complete = deletion_filter(lines, sure, proof, within, budget)
    lines = np.sort(lines)
    program, multipliers = _part(lp, lines, sides[lines]), proof[lines] / abs(proof[:m]).max()
    rows, cols = lines[lines < m], lines[lines >= m] - m
    return Conflict(rows, cols, program, multipliers, is_complete and is_decided)


def deletion_filter(
    chosen: Indices,
    sure: int,
    proof: Vector,
    within: Callable[[Indices], Vector | None],
    budget: Budget,
) -> tuple[Indices, Vector, bool]:
    """Drop ever smaller parts from the end, while a proof remains. The first `sure` are needed."""
    part = 2 * (chosen.size - sure) if sure else chosen.size
    while part > 1:
        part, end = (part + 1) // 2, chosen.size
        while end > sure:
            if not budget.left:
                return chosen, proof, False
            rest = np.append(chosen[: max(end - part, sure)], chosen[end:])
            if rest.size and (smaller := within(rest)) is not None:
                proof, chosen = smaller, rest
            end -= part
    return chosen, proof, chosen.size == sure or budget.left > 0


def _with_bounds(lp: LinearProgram, y: Vector) -> Vector:
    """The rows' multipliers, followed by those of the bounds that cancel them."""
    z = -(lp.A.T @ y)
    z[abs(z) <= CANCELLED * (abs(lp.A.T) @ abs(y))] = 0
    both = np.append(y, z)
    return np.where(np.isfinite(np.where(both > 0, *bounds_of_lines(lp))), both, 0)


def _vertex(lp: LinearProgram, given: Vector, budget: Budget) -> tuple[Vector, Indices, int]:
    """Multipliers at a vertex; their support, largest first; and how many are clearly not zero.

    Of the vertices on the given rows, it is the one of least sum, which proves the most.
    """
    (m, n), (lower, upper) = lp.shape, bounds_of_lines(lp)
    row_scale, col_scale = equilibrate(lp.A)
    is_candidate = np.append(given[:m] != 0, abs(lp.A.T) @ abs(given[:m]) > 0)
    lows, highs = (np.flatnonzero(is_candidate & np.isfinite(side)) for side in (lower, upper))
    lines = np.append(lows, highs)
    signs = np.append(np.ones(lows.size), -np.ones(highs.size))
    units = signs * np.append(row_scale, 1 / col_scale)[lines]
    normals = sp.hstack([lp.A.T, sp.eye_array(n)], format="csc")[:, lines] * col_scale[:, None]
    gains = np.append(lower[lows], upper[highs]) * units
    proved = np.where(given > 0, lower, upper)[given != 0] @ given[given != 0]
    # The given multipliers, scaled to a largest of 1, are feasible: so no number here is huge.
    total = proved / abs(given / np.append(row_scale, 1 / col_scale)).max()
    A = sp.vstack([normals * units, sp.csr_array(gains[None, :] / total)])
    farkas = LinearProgram.standard(A, np.append(np.zeros(n), 1), np.ones(lines.size))
    found = _solve(farkas, budget, vertex=True)
    sizes = np.zeros(lines.size) if found.basis is None else found.x
    multipliers = np.bincount(lines, sizes * units, m + n).astype(float)
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    return multipliers, lines[order], int((sizes > DOUBTFUL * sizes.max(initial=0)).sum())


def _solve(lp: LinearProgram, budget: Budget, vertex: bool = False) -> Result:
    with warnings.catch_warnings(action="ignore"):  # they would speak of an LP of our own making
        return solve(lp, vertex=vertex, time_limit=budget.left, callback=budget.watch)


def _part(lp: LinearProgram, lines: Indices, signs: Vector) -> LinearProgram:
    """These rows and bounds alone. A positive sign keeps the lower side, a negative the upper."""
    m, kept = lp.shape[0], np.full((2, sum(lp.shape)), [[-inf], [inf]])
    for k, (bounds, is_kept) in enumerate(
        zip(bounds_of_lines(lp), (signs >= 0, signs <= 0), strict=True)
    ):
        kept[k, lines[is_kept]] = bounds[lines[is_kept]]
    rows = np.sort(lines[lines < m])
    A = lp.A[rows]
    cols = np.union1d(np.flatnonzero(np.diff(A.indptr)), lines[lines >= m] - m)
    cols = cols if cols.size else np.arange(1)
    names = {"row_names": np.take(row_names(lp), rows), "col_names": np.take(col_names(lp), cols)}
    return LinearProgram(
        np.zeros(cols.size),
        A[:, cols],
        *kept[:, rows],
        *kept[:, m + cols],
        name=lp.name,
        **{key: own.tolist() for key, own in names.items()},
    )
