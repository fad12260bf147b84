"""A program as the check reads it: a minimisation whose rows and columns are treated alike.

Each has a value, two bounds and a multiplier. A row's value is a'x and its multiplier y. A column's
value is x and its multiplier the reduced cost z = c + Qx − A'y. Rows come first in every vector.
"""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ipm.arithmetic import runnable
from ipm.check.round_off import round_off_entries
from ipm.linalg.exact import ROUND_OFF
from ipm.linalg.products import Compressed
from ipm.problem import LinearProgram
from ipm.support.arrays import Indices, Mask, Vector, is_finite, real
from ipm.support.jit import in_place_kernel

# A tolerance may widen this much where numbers are large, and stay as it is where they are this
# much smaller than 1. More would let a whole unit of something go missing.
LEEWAY = 100.0


class Units(NamedTuple):
    """What counts as 1 in an error. It is less than 1 where the data make small amounts matter."""

    x: float
    cost: float
    values: Vector  # for each row and column
    duals: Vector


class Minimisation:
    """A point's residuals are those of `lp`. `cleaned` lacks A's `dropped` entries."""

    def __init__(self, lp: LinearProgram, drop_round_off: bool = True) -> None:
        self.lp, self.eps_ratio = lp, lp.arithmetic.eps_ratio
        self.round_off = ROUND_OFF * self.eps_ratio
        self.c = -lp.c if lp.maximize else lp.c
        self.lower = np.concatenate([lp.row_lower, lp.col_lower])
        self.upper = np.concatenate([lp.row_upper, lp.col_upper])
        self.cols = Compressed.columns_of(lp.A)
        self.rows = self.cols.transpose(lp.shape[0])
        self.Q = None
        if lp.Q is not None and not lp.is_linear:
            self.Q = Compressed.columns_of(-lp.Q if lp.maximize else lp.Q)

        self.cleaned, self.dropped = self, round_off_entries(lp) if drop_round_off else None
        if self.dropped is not None:
            cleaned = copy(lp)
            cleaned.A = lp.A.copy()
            cleaned.A.data[self.dropped] = 0.0
            cleaned.A.eliminate_zeros()
            self.cleaned = Minimisation(cleaned, drop_round_off=False)

        # A fixed column is part of the right side, and a row without bounds is no constraint.
        self._moves = lp.col_lower < lp.col_upper
        self._binds = is_finite(lp.row_lower) | is_finite(lp.row_upper)
        self.row_peaks = peaks_of(self.cleaned.rows, self._moves)
        self.col_peaks = peaks_of(self.cleaned.cols, self._binds)
        self.peaks = np.concatenate([self.row_peaks, np.ones(lp.c.size)])

    @cached_property
    def units(self) -> Units:
        lp, row_peaks, col_peaks = self.lp, self.row_peaks, self.col_peaks
        lower, upper = self.lower / self.peaks, self.upper / self.peaks
        # However thin its tails, a histogram has only the digits of its largest amount.
        demanded = real(np.maximum(lower, -upper).max(initial=0.0))
        x = max(_typical(np.append(lower, upper)), min(LEEWAY * demanded, 1.0))
        cost = _typical(self.c if lp.Q is None else abs(self.c) + abs(lp.Q.diagonal()))

        # An error in a row is one in its variables, which their largest coefficients magnify.
        # Likewise, an error in a reduced cost is one in the duals of its rows.
        rows, cols, ones = self.cleaned.rows, self.cleaned.cols, np.ones(lp.A.nnz)
        row_gains = _maxima(rows, ones, np.where(self._moves, col_peaks, 1.0))
        col_gains = _maxima(cols, ones, np.where(self._binds, row_peaks, 1.0))
        values = np.concatenate([_shrunk(row_peaks, row_gains), _shrunk(1.0, col_peaks)])
        duals = np.concatenate([_shrunk(1.0, row_peaks), _shrunk(col_peaks, col_gains)])
        return Units(x, cost, x * values, cost * duals)

    def allowed_violations(self, bounds: Vector, tol: float) -> Vector:
        """The most by which a point can break each of these bounds, and still count as feasible."""
        m, units, A = self.lp.shape[0], self.units.values, self.rows
        # A row's terms are its value plus twice its negative ones, or twice its positive ones less
        # its value. The columns' bounds limit both.
        slack = LEEWAY * tol * units[m:]
        rise, fall = (
            np.maximum(self.upper[m:] + slack, 0.0),
            np.maximum(slack - self.lower[m:], 0.0),
        )
        rise, fall = (np.minimum(room, 1e150 / self.eps_ratio) for room in (rise, fall))
        plus, minus = (A._replace(values=np.maximum(sign * A.values, 0.0)) for sign in (1, -1))
        positive, negative = (
            plus.times(rise) + minus.times(fall),
            plus.times(fall) + minus.times(rise),
        )
        terms = np.minimum(2 * negative + bounds[:m], 2 * positive - bounds[:m])
        terms = np.append(np.maximum(terms, 0.0), abs(bounds[m:]))
        return tol * error_scales(terms, units) + self.round_off * abs(bounds)


def error_scales(terms: Vector, units: Vector) -> Vector:
    """A residual is measured against 1 + its own terms, but never against more than 100."""
    return np.minimum(units + terms, LEEWAY * units)


def _typical(data: Vector) -> float:
    """1, or less for data that are mostly tiny, which it would otherwise excuse altogether."""
    sizes = np.abs(data)
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    if 2 * np.count_nonzero(sizes < 1 / LEEWAY) <= sizes.size:
        return 1.0
    return LEEWAY * real(np.partition(sizes, sizes.size // 2)[sizes.size // 2])


def _shrunk(size: Vector | float, gain: Vector) -> Vector:
    return np.minimum(1.0, LEEWAY * size / np.maximum(gain, 1.0))


def peaks_of(matrix: Compressed, counted: Mask) -> Vector:
    """Each row's or column's largest magnitude among the counted places, or 1 if it has none."""
    peaks = _maxima(matrix, np.abs(matrix.values), counted.astype(np.float64))
    return np.where(peaks > 0, peaks, 1.0)


def _maxima(matrix: Compressed, values: Vector, factors: Vector) -> Vector:
    maxima = np.zeros(matrix.starts.size - 1, matrix.values.dtype)
    runnable(_find_maxima, maxima)(matrix.starts, matrix.indices, values, factors, maxima)
    return maxima


@in_place_kernel
def _find_maxima(
    starts: Indices, indices: Indices, values: Vector, factors: Vector, out: Vector
) -> None:
    for i in range(len(out)):
        for k in range(starts[i], starts[i + 1]):
            out[i] = max(out[i], values[k] * factors[indices[k]])
