"""The residuals of the KKT conditions at a point, and the errors that they add up to."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ipm.check.program import Minimisation, error_scales
from ipm.linalg.exact import exact_objective, exact_sums, reduced_costs
from ipm.support.arrays import Mask, Vector, is_infinite, largest, real

# A dual this small, against its terms, is what a solver leaves of a zero. Beside a distant bound,
# such as 1e10 for infinity, it opens a gap that no further iteration would close.
DUAL_NOISE = 1e-12
PAIR_LEEWAY = 10.0  # times the tolerance, for one dual and its distance, as both are inexact


class Magnitudes(NamedTuple):
    """For each row and column, the magnitudes that the errors are made of."""

    violations: Vector  # of its bounds
    duals: Vector
    distances: Vector  # from the bound to which its multiplier belongs; its value if there is none
    unsupported: Mask  # whether there is none


class Residuals:
    """Each value and multiplier. A positive one belongs to the lower bound, others to the upper.

    The *terms* of a sum are the magnitudes of its summands. Sums are computed in twice the working
    precision, and `dx` and `dy` may hold further digits of x and y, down to that precision.
    """

    def __init__(
        self,
        program: Minimisation,
        x: Vector,
        y: Vector,
        dx: Vector | None = None,
        dy: Vector | None = None,
    ) -> None:
        self.program, self.x, self.y, self.dx, self.dy = program, x, y, dx, dy
        Q, c = program.Q, program.c
        self.Ax = Ax = exact_sums(program.rows, x, np.zeros(y.size))
        self.z = z = reduced_costs(program.cols, Q, c, x, y)
        self.values, self.value_terms = np.append(Ax.value, x), np.append(Ax.terms, abs(x))
        self.duals, self.dual_terms = np.append(y, z.value), np.append(abs(y), z.terms)
        objective, rest = exact_objective(Q, c, x), np.append(Ax.remainder, np.zeros(x.size))
        if dx is not None and dy is not None:
            rest = rest + np.append(program.rows.times(dx), dx)
            self.duals += np.append(dy, reduced_costs(program.cols, Q, 0 * c, dx, dy).value)
            objective += exact_objective(Q, c if Q is None else exact_sums(Q, x, c).value, dx)
        self.objective = program.lp.sense * objective + program.lp.offset
        self.above = (self.values - program.lower) + rest
        self.below = (program.upper - self.values) - rest
        self.distances = np.where(self.duals > 0, self.above, self.below)
        self._costs = np.append(np.zeros(y.size), abs(c))

    @property
    def gap_scale(self) -> float:
        return self.program.units.x * self.program.units.cost + abs(self.objective)

    @cached_property
    def in_full(self) -> Magnitudes:
        """What even these sums cannot resolve is added, so that no size hides an error."""
        round_off = self.program.round_off
        return self._magnitudes(round_off**2, round_off * (self.program.units.duals + self._costs))

    @cached_property
    def less_round_off(self) -> Magnitudes:
        """Less what the last digits of x and y may explain. These alone prove nothing."""
        noise = DUAL_NOISE * self.program.eps_ratio * self._dual_scales
        return self._magnitudes(-self.program.round_off, noise)

    def _magnitudes(self, share: float, noise: Vector) -> Magnitudes:
        """Each amount grows by this share of its terms.

        A multiplier at the level of `noise` belongs to no bound, if its bound is far away.
        """
        added = share * self.value_terms
        duals = np.maximum(abs(self.duals) + share * self.dual_terms, 0.0)
        distances, values = abs(self.distances), abs(self.values)
        unsupported = is_infinite(distances) | ((duals <= noise) & (values < distances))
        return Magnitudes(
            np.maximum(added - np.minimum(self.above, self.below), 0.0),
            duals,
            np.maximum(np.where(unsupported, values, distances) + added, 0.0),
            unsupported,
        )

    def primal_error(self, sizes: Magnitudes) -> float:
        bounds = np.where(self.above < self.below, self.program.lower, self.program.upper)
        violations = self._beyond_last_digit(sizes.violations, bounds)
        return largest(violations / error_scales(self.value_terms, self.program.units.values))

    def dual_error(self, sizes: Magnitudes) -> float:
        duals = self._beyond_last_digit(sizes.duals, self._costs) * sizes.unsupported
        return largest(duals / self._dual_scales)

    def gap_error(self, sizes: Magnitudes, allowed_gap: float = 0.0) -> float:
        """The sum of dual × distance. Its terms are magnitudes, so no errors can cancel."""
        return (real(sizes.duals @ sizes.distances) - allowed_gap) / self.gap_scale

    def pair_error(self, sizes: Magnitudes, allowed_gap: float = 0.0) -> float:
        """The worst single dual × distance, where neither counts for more than its unit.

        This keeps prices right beside a penalty that dominates the objective.
        """
        units, peaks = self.program.units, self.program.peaks
        duals, distances = sizes.duals / units.cost, sizes.distances / units.x
        pairs = duals * distances - allowed_gap / (units.cost * units.x)
        pairs /= np.maximum(duals * np.minimum(peaks, 1.0), 1.0)
        pairs /= np.maximum(distances / np.maximum(peaks, 1.0), 1.0)
        return real(pairs.max(initial=0.0)) / PAIR_LEEWAY

    def _beyond_last_digit(self, amounts: Vector, data: Vector) -> Vector:
        """A bound or a cost was rounded when it was read. Unlike a point, it cannot grow."""
        data = np.where(is_infinite(data), 0.0, abs(data))
        return np.maximum(amounts - self.program.round_off * data, 0.0)

    @cached_property
    def _dual_scales(self) -> Vector:
        return error_scales(self.dual_terms, self.program.units.duals)
