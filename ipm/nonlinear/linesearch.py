"""Armijo's backtracking on the ℓ₁ merit function f − μ Σ log s + ν'|(g − s, h)|.

Each penalty νᵢ follows its row's multiplier, so the units of a row do not matter.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ipm.nonlinear.methods import Method
from ipm.nonlinear.newton import Direction, Iterate, NewtonSystem
from ipm.nonlinear.verify import objective_scale
from ipm.support.arrays import largest

ARMIJO = 1e-4  # the share of the predicted fall that a step must achieve
LEAST_PENALTY = 1e-4  # in the program's units, or a row without a multiplier could be ignored
MOST_HALVINGS = 40  # a step is then 1e-12 of the first, and only round-off would judge it
# Corrections for the constraints' curvature stop once one leaves over this share of the error.
MOST_SECOND_ORDER_CORRECTIONS, STALLED = 4, 0.9
LONGEST_MOVE = 10.0  # times the size of x, since a nearly singular Hessian gives huge steps
FUNCTION_ROUND_OFF = 1e-12  # a relative rise of the merit below this must not reject a step


class Step(NamedTuple):
    iterate: Iterate
    length: float


class LineSearch:
    """The search along one Newton direction."""

    def __init__(self, method: Method, system: NewtonSystem) -> None:
        self.method, self.system, self.mu = method, system, system.mu
        now, d = system.at, system.step
        point, residual = now.point, np.abs(now.primal_residual)
        least = LEAST_PENALTY * now.units.objective / now.units.rows
        self.penalties = 2 * np.abs(np.append(now.y + d.y, now.lam + d.lam)) + least
        slope = float(point.gradient @ d.x - self.mu * np.sum(d.s / now.s))
        if 0 < self.penalties @ residual < 2 * slope:  # G curves down across the equalities
            self.penalties *= 2 * slope / (self.penalties @ residual)
        self.slope = slope - self.penalties @ residual
        terms = point.terms @ point.user_part(self.penalties) + objective_scale(point, now.units)
        self.noise = FUNCTION_ROUND_OFF * (terms + np.abs(point.gradient) @ np.abs(point.x))
        self.is_round_off = abs(self.slope) <= self.noise  # then values cannot judge the step

    def __call__(self) -> Step | None:
        """The first acceptable step as its length halves, or None."""
        longest = self._longest(self.system.step)
        for halvings in range(MOST_HALVINGS):
            if step := self._attempt(longest / 2**halvings, judged=not self.is_round_off):
                return step
        # Constants that cancel within a function, as in cosh x − 1, add unseen round-off.
        is_small = abs(self.slope) <= FUNCTION_ROUND_OFF * self.system.at.units.objective
        return self._attempt(longest, judged=False) if is_small else None

    def _attempt(self, length: float, judged: bool) -> Step | None:
        """A step of this length, with second-order corrections if curved constraints spoil it."""
        now, d = self.system.at, self.system.step
        residual, last_error = now.primal_residual, np.inf
        for _ in range(1 + MOST_SECOND_ORDER_CORRECTIONS):
            predicted = replace(
                now, point=now.point.model.at(now.point.x + length * d.x), s=now.s + length * d.s
            )
            try:
                error = predicted.primal_residual - (1 - length) * now.primal_residual
                s = self.method.slacks(predicted.point, predicted.s)
                most = length * (ARMIJO * self.slope + self.noise) if judged else np.inf
                if s is not None and self._rise(trial := replace(predicted, s=s)) < most:
                    y = self.method.multipliers(now, d, s, self.mu)
                    return Step(replace(trial, y=y, lam=now.lam + length * d.lam), length)
            except (ArithmeticError, ValueError):  # outside the domain of one of the functions
                return None
            size = self.penalties @ np.abs(error)
            if not self.noise < size < STALLED * last_error:
                return None
            last_error, residual = size, residual + error / length
            d = self.system.direction(residual)
            length = min(length, self._longest(d))
        return None

    def _longest(self, d: Direction) -> float:
        now = self.system.at
        move = largest(d.x / now.units.sizes(now.point.x))
        return min(self.method.longest_step(now, d), LONGEST_MOVE / max(LONGEST_MOVE, move))

    def _rise(self, trial: Iterate) -> float:
        now = self.system.at
        rise = trial.point.f - now.point.f - self.mu * np.log(trial.s / now.s).sum()
        return rise + self.penalties @ (np.abs(trial.primal_residual) - np.abs(now.primal_residual))
