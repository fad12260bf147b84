"""Farkas's conditions on a certificate, in one form for infeasibility and for unboundedness.

A ray v comes with its image Mv. Each entry of either has a price per unit if it is positive, and
one if it is negative; an infinite price forbids that sign. The total value must be positive.

For multipliers y the image is −A'y, and the prices are the bounds. For a direction d the image is
Ad, a step towards a finite bound is forbidden, and the price is the fall in cost. With a quadratic
objective the image goes on with Qd, which may have neither sign.
"""

from typing import NamedTuple, Self

import numpy as np

from ipm.check.program import Minimisation, peaks_of
from ipm.linalg.exact import exact_dot, exact_sums
from ipm.linalg.products import Compressed
from ipm.result import Rejection, Status, Verification
from ipm.support.arrays import Vector, is_infinite, largest, real, sqrt
from ipm.support.convexity import Q_ROUND_OFF

# Round-off must not be able to undo a proof at any point up to this many times the size that the
# data suggest. Two rows that cancel could otherwise pass a true residual off as round-off.
REACH = 1e12
UNIT_REACH = 1e3  # nor up to this many units, where the data suggest less
DROPPED_REACH = 1e6  # the same for A's entries that are round-off, which no digits can cancel


class Block(NamedTuple):
    """The part of the image that comes from one matrix, A or Q."""

    entries: slice
    coefficients: Vector  # the largest that each entry of the ray has there
    unit: float  # of the points that this part would multiply: y for Ad, and x for A'y and Qd


class Cone(NamedTuple):
    program: Minimisation
    claim: Status
    M: Compressed
    if_positive: Vector  # the prices of the ray's entries, and then of the image's
    if_negative: Vector
    peaks: Vector  # the largest coefficient behind each entry of the image
    round_off: Vector | float  # of each entry of the image, against its terms
    blocks: list[Block]

    @classmethod
    def of(cls, program: Minimisation, claim: Status) -> Self:
        lp, units, round_off = program.cleaned.lp, program.units, program.round_off
        (m, n), rows, cols = lp.shape, program.cleaned.rows, program.cleaned.cols
        if claim == Status.infeasible:
            M = cols._replace(values=-cols.values)
            blocks, prices = [Block(slice(n), program.row_peaks, units.x)], program.lower
            return cls(
                program, claim, M, prices, program.upper, program.col_peaks, round_off, blocks
            )

        fall = np.append(-program.c, np.zeros(m))
        rising = np.where(np.roll(program.upper, n) < np.inf, -np.inf, fall)
        falling = np.where(np.roll(program.lower, n) > -np.inf, np.inf, fall)
        blocks, peaks = [Block(slice(m), program.col_peaks, units.cost)], program.row_peaks
        if program.Q is None or lp.Q is None:
            return cls(program, claim, rows, rising, falling, peaks, round_off, blocks)

        M = Compressed.columns_of(lp.arithmetic.stacked([[lp.A.T, lp.Q]]))
        barred, Q_peaks = np.full(n, np.inf), peaks_of(program.Q, np.ones(n, bool))
        rising, falling = np.append(rising, -barred), np.append(falling, barred)
        round_offs = np.repeat([round_off, Q_ROUND_OFF * program.eps_ratio], [m, n])
        blocks.append(Block(slice(m, None), Q_peaks, units.x))
        return cls(
            program, claim, M, rising, falling, np.append(peaks, Q_peaks), round_offs, blocks
        )

    @property
    def size(self) -> int:
        """The number of a ray's entries."""
        return self.if_positive.size - self.peaks.size


class Ray:
    """A ray measured against its cone. Its own entries of a forbidden sign are set to zero.

    `low` may hold further digits of the entries, down to twice the working precision.
    """

    def __init__(self, cone: Cone, given: Vector, low: Vector | None = None) -> None:
        self.cone, size, program = cone, cone.size, cone.program
        own_prices = np.where(given > 0, cone.if_positive[:size], cone.if_negative[:size])
        forbidden = is_infinite(own_prices)
        self.entries = program.lp.arithmetic.array(np.where(forbidden, 0.0, given))
        self.low, first = 0 * self.entries, np.zeros(cone.peaks.size)
        if low is not None:
            self.low = low * (abs(low) <= program.round_off * abs(self.entries))
            first = cone.M.times(self.low)
        sums = exact_sums(cone.M, self.entries, first)
        self.image, self.terms = sums.value, sums.terms

        self.whole = np.append(self.entries, self.image)
        prices = np.where(self.whole > 0, cone.if_positive, cone.if_negative)
        self.residuals = abs(self.image) * is_infinite(prices[size:])
        # Round-off is forgiven where it costs: against a bound that is missing, or far away.
        rounded = abs(self.image) <= cone.round_off * self.terms
        rounded &= (self.residuals > 0) | (np.sign(self.image) * np.sign(prices[size:]) < 0)
        self.forgiven, self.violations = abs(self.image) * rounded, self.residuals * ~rounded
        prices[size:][rounded] = 0.0
        prices[is_infinite(prices)] = 0.0
        self.value = exact_dot(self.whole, prices) + real(sums.remainder @ prices[size:])
        self.prices, self.value_terms = prices, real(abs(self.whole) @ abs(prices))
        self.roughness = largest(np.append(given[forbidden], self.violations / cone.peaks))

    @property
    def error(self) -> float:
        """The largest residual against its own terms; infinite if the ray has no value."""
        left = self.residuals > 0
        return largest(self.residuals[left] / self.terms[left]) if self.value > 0 else np.inf

    def error_bound(self) -> float:
        """The most that the forgiven residuals could take from the value, at a point within reach.

        The size that the data suggest is a weighted mean of prices over coefficients.
        """
        program, sizes = self.cone.program, abs(self.whole) * (self.prices != 0)
        bound, reach = 0.0, REACH / sqrt(min(program.eps_ratio, 1.0))
        for block in self.cone.blocks:
            weight = real(sizes @ np.append(block.coefficients, np.ones(self.image.size)))
            suggested = self.value_terms / weight if weight else 0.0
            forgiven = real(self.forgiven[block.entries].sum())
            bound += forgiven * max(reach * suggested, UNIT_REACH * block.unit)
            if program.dropped is not None and block is self.cone.blocks[0]:
                E = abs(program.lp.A - program.cleaned.lp.A)
                E = E.T if self.cone.claim == Status.infeasible else E
                bound += (E @ abs(self.entries)).sum() * DROPPED_REACH * max(suggested, block.unit)
        return bound


def check_ray(ray: Ray, tol: float) -> Verification:
    """A certificate has no tolerance: a residual of 1e-10 may hide a solution of size 1e10.

    Multipliers must also rule out every point that would count as feasible at `tol`.
    """
    program, spare = ray.cone.program, ray.value - ray.error_bound()
    if ray.cone.claim == Status.unbounded:  # the costs are uncertain in their last digit
        spare -= program.round_off * ray.value_terms
    if ray.violations.any() or not spare > 0:
        return Verification(ok=False, certificate_error=ray.error, reason=Rejection.INEXACT)
    if ray.cone.claim == Status.unbounded:
        return Verification(ok=True, certificate_error=ray.error)
    margin = spare / real(abs(ray.whole) @ program.allowed_violations(ray.prices, tol))
    reason = "" if margin > 1 else Rejection.WITHIN_TOLERANCE
    return Verification(not reason, certificate_error=ray.error, reason=reason, margin=margin)


def check_bounds(program: Minimisation, tol: float) -> Verification:
    """Whether a lower bound is above its upper bound by more than the tolerance."""
    crossed = program.lower > program.upper
    lower, upper = (np.where(crossed, bound, 0.0) for bound in (program.lower, program.upper))
    allowed = program.allowed_violations(lower, tol) + program.allowed_violations(upper, tol)
    margin = largest((lower - upper) / allowed)
    reason = "" if margin > 1 else Rejection.WITHIN_TOLERANCE
    return Verification(not reason, certificate_error=0.0, reason=reason, margin=margin)
