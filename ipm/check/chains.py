"""How much rests on an error too small to see.

In a chain whose every link triples the last, breaking the first row by 1e-10 buys a whole unit
22 links on. Such an error is tiny, yet as large as the row's own terms.
"""

import numpy as np

from ipm.arithmetic import runnable
from ipm.check.residuals import Residuals
from ipm.linalg.exact import Sums
from ipm.linalg.products import Arrays, Compressed
from ipm.support.arrays import Indices, Mask, Vector, is_infinite
from ipm.support.jit import kernel

BROKEN = 0.1  # a sum that is off by this share of its terms holds only if some of them vanish
CHAIN_LEEWAY = 1e4  # times the tolerance: interior points leave values that should be zero


def chain_errors(point: Residuals) -> tuple[float, float]:
    """The largest x that rests on a broken row, and the largest y on a broken reduced cost."""
    unsupported = point.less_round_off.unsupported[point.y.size :]
    if point.program.cleaned is not point.program:  # an entry that is round-off is no link
        point = Residuals(point.program.cleaned, point.x, point.y)
    program, lp, z = point.program, point.program.lp, point.z
    x = _resting(program.rows, program.cols, point.x, point.Ax, (lp.row_lower, lp.row_upper))
    # A reduced cost may have a sign only if it belongs to a bound.
    no_upper = is_infinite(lp.col_upper) | (unsupported & (z.value < 0))
    no_lower = is_infinite(lp.col_lower) | (unsupported & (z.value > 0))
    signs = np.where(no_upper, 0.0, -np.inf), np.where(no_lower, 0.0, np.inf)
    y = _resting(program.cols, program.rows, -point.y, z, signs)
    return x / (CHAIN_LEEWAY * program.units.x), y / (CHAIN_LEEWAY * program.units.cost)


def _resting(
    matrix: Compressed, transpose: Compressed, v: Vector, sums: Sums, limits: tuple[Vector, Vector]
) -> float:
    """Zero the entries of v that break a sum grossly, and so on. Returns the largest zeroed."""
    lower, upper = limits
    broken = np.maximum(lower - sums.value, sums.value - upper) > BROKEN * sums.terms
    if not broken.any():
        return 0.0
    state = v.copy(), sums.value.copy(), sums.terms
    return runnable(_spread, v)(matrix[:], transpose[:], state, lower, upper, broken)


@kernel
def _spread(
    matrix: Arrays,
    transpose: Arrays,
    state: tuple[Vector, Vector, Vector],
    lower: Vector,
    upper: Vector,
    broken: Mask,
) -> float:
    (starts, indices, values), (t_starts, t_indices, t_values) = matrix, transpose
    v, sums, terms = state
    queue: Indices = np.empty(len(sums), np.int64)
    count, done, largest = 0, 0, 0.0
    for i in range(len(sums)):
        if broken[i]:
            queue[count], count = i, count + 1
    while done < count:
        i, done = queue[done], done + 1
        side = 1.0 if sums[i] > upper[i] else -1.0 if sums[i] < lower[i] else 0.0
        for p in range(starts[i], starts[i + 1]):
            j = indices[p]
            if not side * values[p] * v[j] > 0:
                continue
            largest = max(largest, abs(v[j]))
            for q in range(t_starts[j], t_starts[j + 1]):
                k = t_indices[q]
                sums[k] -= t_values[q] * v[j]
                if (
                    not broken[k]
                    and max(lower[k] - sums[k], sums[k] - upper[k]) > BROKEN * terms[k]
                ):
                    broken[k], queue[count], count = True, k, count + 1
            v[j] = 0.0
    return largest
