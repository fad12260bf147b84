"""The Newton directions at one point: one factorisation, any number of back-solves."""

from functools import cached_property

import numpy as np

from ipm.arithmetic import runnable
from ipm.equations import kernels
from ipm.equations.embedding import Embedding
from ipm.equations.point import Point
from ipm.equations.primal_dual import PrimalDual
from ipm.equations.regularisation import factorise
from ipm.linalg.refinement import refine
from ipm.support.arrays import Vector, norm, real

# The error that a direction may keep.
REDUCTION = 1e-3  # of the residuals that it is to remove
ACCURACY = 1e-11  # of the data, once feasible
GAP_SHARE = 1e-4  # of the gap, in its effect on the objectives
ITERATIVE_SHARE = 1e-2  # of the residuals or the gap, where every further digit is dear
ATTAINABLE = 1e-15  # of the data; refining further would chase round-off
REFINEMENT_STEPS, ROUGH_STEPS = 10, 3  # past these, more digits are the cheaper cure
# How many times that it may keep before more digits are worth their cost. A feasible method
# bears less: whatever error builds up, the first exact step removes it all at once.
HARMFUL, HARMFUL_IF_FEASIBLE, RUINOUS = 1e3, 10.0, 1e5
HARMFUL_SHARE = 0.1  # of the gap: a smaller error does harm too, if it is worth this much
ERROR_GROWTH = 100.0  # taken to bound how much worse a direction is than the one before it
RUIN = 5.0  # the iterations that a ruinous direction is taken to waste


def linearise(equations: PrimalDual, point: Point, residual: Vector, mu: float) -> "Linearisation":
    kind = _EmbeddedLinearisation if isinstance(equations, Embedding) else Linearisation
    return kind(equations, point, residual, mu)


class Linearisation:
    def __init__(self, equations: PrimalDual, point: Point, residual: Vector, mu: float) -> None:
        self.equations, self.point, self.residual, self.mu = equations, point, residual, mu
        self._corrections = 0
        self._factor()

    def direction(self, r_xs: Vector, rough: bool = False) -> Point:
        """The direction that removes the residuals and has s∘dx + x∘ds = r_xs.

        A rough one is good enough to compare step lengths; it is refined only while
        directions are proving to need it, and never on a QP, where that saves no iterations.
        """
        d = self._solve(self._right_side(r_xs), r_xs)
        if not rough:
            return self.refined(d, r_xs)
        if self.equations.system.needs_refinement and self.equations.Q is None:
            self._refine(d, r_xs, ROUGH_STEPS)
        return d

    def adjusted(self, d: Point, r_xs: Vector) -> Point:
        """d plus the direction that changes no residual. Being the smaller, that is not refined."""
        extra = self._solve(self._change_of_right_side(r_xs), r_xs)
        extra.data += d.data
        return extra

    def refined(self, d: Point, r_xs: Vector) -> Point:
        system = self.equations.system
        # Refinement works in doubles. It could add only noise, unless rows have borrowed pivots.
        if system.precise and not (system.has_early_rows and self.equations.is_embedding):
            return d
        system.error_bound *= ERROR_GROWTH
        # Errors grow faster than that in the last steps, and along a flat direction of Q.
        is_steady = system.is_fast and not system.is_nearly_done and self.equations.Q is None
        if is_steady and 0 < system.error_bound < 1:  # a check would find nothing to mend
            return d
        error = system.error_bound = self._refine(d, r_xs, REFINEMENT_STEPS)
        system.needs_refinement = self._corrections > 0
        feasible = self.equations.kept_feasible
        if error < HARMFUL_IF_FEASIBLE:
            return d
        is_harmful = feasible or (system.takes_long_steps and self._outweighs_gap(d, r_xs))
        if error < HARMFUL and not is_harmful:
            return d
        if system.note_inaccurate_direction(1.0 if error < RUINOUS else RUIN, urgent=feasible):
            self._factor()
            return self.direction(r_xs)
        if system.try_damping():
            self._factor()
            damped = self.direction(r_xs, rough=True)
            if self._refine(damped, r_xs, REFINEMENT_STEPS) < error:
                return damped
            system.least_pivot = 0.0
        return d

    def _outweighs_gap(self, d: Point, r_xs: Vector) -> bool:
        """Long steps would then close the gap beside a residual that no later step can remove."""
        equations = self.equations
        error = self._right_side(r_xs) - equations.left_sides(d)
        return equations.worth(self.point, error) > HARMFUL_SHARE * self.mu * equations.n

    def _refine(self, d: Point, r_xs: Vector, max_steps: int) -> float:
        def left_sides(data: Vector) -> Vector:
            return self.equations.left_sides(Point(d.layout, data))

        def correction(residual: Vector) -> Vector:
            self._corrections += 1
            return self._solve(residual, np.zeros(r_xs.size)).data

        rhs = self._right_side(r_xs)
        return refine(d.data, rhs, left_sides, correction, self._error_weights, max_steps)

    def _factor(self) -> None:
        factorise(self.equations, self.point, self.mu)
        if iterative := self.equations.system.iterative:  # the dual rows hold exactly
            iterative.aim(self.mu, 0.9 / self._error_weights[0])

    @cached_property
    def _error_weights(self) -> Vector:
        """For each row, one over the error that a direction may keep there."""
        equations, point = self.equations, self.point
        gap, tau = self.mu * equations.n, equations.tau(point)

        def weight(left: float, size: float, partner: Vector) -> float:
            if equations.system.iterative:  # it is enough to keep pace with the gap
                pace = gap / (norm(partner) + tau * max(equations.sizes))
                return 1 / max(ITERATIVE_SHARE * max(left, pace), ATTAINABLE * size)
            harmless = min(ACCURACY * size, GAP_SHARE * gap / (norm(partner) + 1e-300))
            return 1 / max(REDUCTION * left, harmless, ATTAINABLE * size)

        (primal_left, dual_left), sizes = equations.norms(self.residual), equations.sizes
        primal = weight(primal_left, tau * sizes[0], point.y)
        dual = weight(dual_left, tau * sizes[1], point.primal)
        weights = np.empty(self.residual.size)
        weights[: equations.dual_start], weights[equations.dual_start :] = primal, dual
        weights[equations.right_sides.size :] = min(primal, dual)
        return weights

    def _right_side(self, r_xs: Vector) -> Vector:
        return self.residual

    def _change_of_right_side(self, r_xs: Vector) -> Vector:
        return np.zeros(self.residual.size, r_xs.dtype)

    def _solve(self, rhs: Vector, r_xs: Vector) -> Point:
        """One back-solve. The rows of the products and of the upper bounds hold exactly."""
        equations, x, s = self.equations, self.point.x, self.point.s
        r_b, r_u = rhs[: equations.rows], rhs[equations.rows : equations.dual_start]
        f = rhs[equations.dual_start : equations.right_sides.size].copy()
        runnable(kernels.eliminate, f)(x, s, r_u, r_xs, equations.form.free, f)
        dx, dy = equations.system.solve(f, r_b)
        d = Point(equations.layout)
        runnable(kernels.recover, f)(x, s, r_u, r_xs, dx, dy, d.primal, d.s, d.y)
        if iterative := equations.system.iterative:
            moves = iterative.slack_moves()
            d.primal[: equations.cols] += moves
            d.primal[equations.cols : equations.cols + r_u.size] -= moves[equations.form.boxed]
        return d


class _EmbeddedLinearisation(Linearisation):
    """Each direction is one with dτ = 0, plus as much of one more as the gap row needs."""

    equations: Embedding

    def direction(self, r_xs: Vector, rough: bool = False) -> Point:
        d = super().direction(r_xs, rough)
        d.y[-1] = self._d_theta(r_xs)
        return d

    def adjusted(self, d: Point, r_xs: Vector) -> Point:
        whole = super().adjusted(d, r_xs)
        whole.y[-1] = d.y[-1] + self._theta_share(r_xs)
        return whole

    def _factor(self) -> None:
        """Also find the direction that doubles τ and changes no row but the gap's.

        It is the point itself plus a correction. The correction's right side is as small as the
        residuals, where the textbook's (b, c) would lose the solution's last digits.
        """
        super()._factor()
        point, sides = self.point, self.equations.known_sides(self.point, self.residual)
        self._doubling = self._solve_without_tau(-sides, -2 * point.x * point.s)
        self._doubling_gap = self.equations.gap_row(self._doubling) + sides[-1]
        self._doubling.data[:-1] += point.data[:-1]

    def _d_theta(self, r_xs: Vector) -> float:
        next_mu = self.mu + r_xs.sum() / self.equations.n
        return real(next_mu / self.equations.first_mu - self.point.y[-1])

    def _theta_share(self, r_xs: Vector) -> float:
        return real(r_xs.sum() / (self.equations.n * self.equations.first_mu))

    def _change_of_right_side(self, r_xs: Vector) -> Vector:
        return self._theta_share(r_xs) * self.equations.first_sides

    def _right_side(self, r_xs: Vector) -> Vector:
        return self.residual + self._d_theta(r_xs) * self.equations.first_sides

    def _solve(self, rhs: Vector, r_xs: Vector) -> Point:
        d = self._solve_without_tau(rhs, r_xs)
        d.data += (rhs[-1] - self.equations.gap_row(d)) / self._doubling_gap * self._doubling.data
        return d

    def _solve_without_tau(self, rhs: Vector, r_xs: Vector) -> Point:
        d = super()._solve(rhs, r_xs)
        d.s[-1] = r_xs[-1] / self.point.x[-1]
        return d
