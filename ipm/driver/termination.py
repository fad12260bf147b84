"""Finite termination: guess the optimal partition, project onto its face, and confirm."""

from functools import partial

import numpy as np

from ipm.driver.log import Log
from ipm.driver.loop import StopTest, Verdict
from ipm.driver.search import prove_optimal, residuals_at
from ipm.driver.verifier import Verifier
from ipm.equations.point import Point
from ipm.equations.primal_dual import PrimalDual
from ipm.linalg.backends import FactorisationError
from ipm.linalg.refinement import refine
from ipm.linalg.system import NewtonSystem
from ipm.methods.state import State
from ipm.result import Partition, Status
from ipm.support.arrays import Mask, largest, norm, sqrt

EXACT = 1e-11  # the relative error of a confirmed solution
CLEARLY_POSITIVE = 1e-11  # against the largest entry; anything less may be a rounded zero
RETRY = 0.5  # μ must fall by this factor between attempts
BASIC_WEIGHT = 1e8  # far enough above 1 to act as a constraint, and far from round-off
GIVE_UP = 1e-10  # of the μ at which the stop rule was met; the guess then changes no more


class FiniteTermination:
    """A stop test that ends with a strictly complementary solution.

    It goes on past the stop rule if it must. Should no projection succeed, `settle` gives the
    verified optimum that the stop rule found, without a partition.
    """

    def __init__(
        self, stop_test: StopTest, verifier: Verifier, system: NewtonSystem, log: Log
    ) -> None:
        self._stop_test, self._prepared, self._log = stop_test, verifier.prepared, log
        self._program = verifier.program
        self._equations = PrimalDual(self._prepared.form, system)
        self._guess: Mask | None = None
        self._tried_at = np.inf
        self._optimum: Verdict | None = None

    def __call__(self, state: State) -> Verdict | None:
        if self._optimum is None and (verdict := self._stop_test(state)):
            if verdict.status != Status.optimal:
                return verdict
            self._optimum, self._tried_at, self._floor = verdict, np.inf, GIVE_UP * state.mu

        point, weights = state.equations.lp_point(state.point), self._equations.weights
        guess = (point.x if weights is None else point.x / weights) >= point.s
        steady = self._optimum is not None or np.array_equal(guess, self._guess)  # type: ignore[arg-type]
        self._guess = guess
        if steady and state.mu <= RETRY * self._tried_at:
            self._tried_at = state.mu
            if verdict := self._attempt(point, guess):
                return verdict
        return self._optimum if self._optimum and state.mu <= self._floor else None

    def settle(self, verdict: Verdict) -> Verdict:
        if verdict.partition is None and self._optimum:
            return self._optimum._replace(message="verified optimal, but no projection succeeded")
        return verdict

    def _attempt(self, point: Point, basic: Mask) -> Verdict | None:
        self._log.tally["projections"] += 1
        try:
            face = project(self._equations, point, basic)
        except FactorisationError:
            return None
        if face is None or not _is_strictly_complementary(face, basic, self._program.eps_ratio):
            return None
        x, y = self._prepared.restore(*self._equations.solution(face))
        partition = self._partition(basic)
        y[partition.rows] = 0.0
        found = prove_optimal(residuals_at(self._program, x, y), EXACT * self._program.eps_ratio)
        if not found.ok:
            return None
        if self._log.monitors:
            self._log.monitors.confirm(face)
        message = "verified optimal and strictly complementary"
        return Verdict(Status.optimal, message, found, x, y, partition=partition)

    def _partition(self, basic: Mask) -> Partition:
        standardised = self._prepared.standardised
        m, n = standardised.shape
        between = np.zeros(standardised.origin.size, bool)
        between[standardised.cols] = np.logical_and(*_off_bounds(self._equations, basic))
        rows = np.ones(m, bool)  # a row without bounds is between them
        rows[standardised.rows] = False
        rows[standardised.slack_rows] = between[n:-1]
        return Partition(between[:n], rows)


def project(equations: PrimalDual, point: Point, basic: Mask) -> Point | None:
    """The nearest feasible point with x_N = 0 and s_B = 0, or None if there is none.

    The problem splits into a primal and a dual least-squares problem. Both may be rank-deficient
    or overdetermined, which the regularised factorisation and refinement take in their stride.
    """
    form, system = equations.form, equations.system
    above, below = _off_bounds(equations, basic)
    if not (above | below).all():
        return None
    between = above & below
    m, n = form.A.shape
    A, signed = system.A, n - form.free
    zeros, eps_ratio = partial(equations.arithmetic.full, value=0), equations.eps_ratio

    x = np.where(between, point.primal[:n], 0.0)
    x[form.boxed] = np.where(below[form.boxed], x[form.boxed], form.u)
    system.factor(np.where(between, 1.0, np.inf))
    scale = np.full(m, 1e15 / eps_ratio / (1 + norm(form.b) + norm(x)))
    refine(x, form.b, A.times, lambda r: system.solve(zeros(n), r)[0], scale)
    if largest(form.b - A.times(x)) > EXACT * eps_ratio * (1 + largest(form.b) + largest(x)):
        return None

    # Weighting B's equations far above N's approximates the constraint; refinement enforces it.
    y = point.y.copy()
    s = np.concatenate([np.zeros(form.free), point.s[:signed]])
    s[form.boxed] -= point.s[signed:]
    system.factor(np.where(between, sqrt(eps_ratio) / BASIC_WEIGHT, 1.0))
    y += system.solve(form.c - A.transposed_times(y) - s * ~between, zeros(m))[1]
    refine(
        y,
        form.c * between,
        lambda dy: A.transposed_times(dy) * between,
        lambda r: system.solve(r, zeros(m))[1],
        np.full(n, 1e15 / eps_ratio / (1 + norm(form.c) + norm(y))),
    )
    s = form.c - A.transposed_times(y)
    if largest(s[between]) > EXACT * eps_ratio * (1 + largest(form.c) + largest(y)):
        return None
    slacks = np.append(s[form.free :], -s[form.boxed]) * ~basic
    return Point.of(np.append(x, form.u - x[form.boxed]), y, slacks)


def _off_bounds(equations: PrimalDual, basic: Mask) -> tuple[Mask, Mask]:
    """For each column, whether it is above its lower bound, and whether below its upper."""
    form = equations.form
    signed = form.c.size - form.free
    above = np.append(np.ones(form.free, bool), basic[:signed])
    return above, np.append(np.ones(form.c.size - form.u.size, bool), basic[signed:])


def _is_strictly_complementary(face: Point, basic: Mask, eps_ratio: float) -> bool:
    return all(
        (values > CLEARLY_POSITIVE * eps_ratio * max(1.0, np.median(values))).all()
        for values in (face.x[basic], face.s[~basic])
        if values.size
    )
