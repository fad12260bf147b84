"""Carrying iterates back to the user's program, and putting them before the verifier."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ipm.check.program import LEEWAY, Minimisation
from ipm.check.residuals import DUAL_NOISE, Residuals
from ipm.driver.loop import Verdict, failure
from ipm.driver.search import prove_optimal, prove_ray, residuals_at
from ipm.methods.state import State
from ipm.options import Options
from ipm.prepare import Prepared
from ipm.problem import LinearProgram
from ipm.result import Status, Verification
from ipm.support.arrays import Vector, is_finite, is_infinite, largest, real

# Stop rules other than `relative` promise a gap, and say little or nothing of relative
# residuals. Their iterates must be feasible to this much.
LOOSE_TOL = 1e-6
ROUGH_RAY = 1e-7  # a ray this near to exact is worth sharpening, whatever the tolerance


class Answer(NamedTuple):
    verdict: Verdict  # optimal, or a failure
    residuals: Residuals | None  # None if the point is not finite


def verifying_tol(options: Options, lp: LinearProgram) -> float:
    if options.stop == "relative":
        return options.tol
    floor = 1e-8 * min(lp.arithmetic.eps_ratio, 1.0)
    # A gap of 1 or more says nothing of relative errors.
    return max(options.tol, floor) if options.tol < 1 else LOOSE_TOL


class Verifier:
    def __init__(
        self, prepared: Prepared, options: Options, program: Minimisation | None = None
    ) -> None:
        """`program` is the user's. The prepared one may lack its far bounds, or have wider ones."""
        self.prepared, self.program = prepared, program or Minimisation(prepared.lp)
        self.tol = verifying_tol(options, prepared.lp)

    def answer_in(self, state: State, allowed_gap: float = 0.0) -> Answer:
        return self.answer(*state.equations.solution(state.point), allowed_gap)

    def answer(
        self, x: Vector, y: Vector, allowed_gap: float = 0.0, dx: Vector | None = None
    ) -> Answer:
        """Judge a point of the prepared form as an optimum of the program."""
        x, y = self._within_bounds(*self.prepared.restore(x, y, dx=dx))
        residuals = residuals_at(self.program, x, y)
        found, cause = prove_optimal(residuals, self.tol, allowed_gap), "the stop rule's"
        if residuals and not found.ok and self._widths is not None:
            # No point is feasible, so no objective is the true one. The wider bounds shift it.
            allowed_gap += real(abs(residuals.duals) @ np.maximum(*self._widths))
            found, cause = prove_optimal(residuals, self.tol, allowed_gap), "a"
        if not found.ok:
            message = f"the verifier rejects the point: {found.reason}"
            return Answer(Verdict(Status.numerical_failure, message, found, x, y), residuals)
        message = "verified optimal"
        if found.gap_error > self.tol:
            message += f", to {cause} gap of {allowed_gap:.2g}"
        return Answer(Verdict(Status.optimal, message, found, x, y), residuals)

    def certificate_in(self, state: State) -> Verdict | None:
        for claim, x, y in state.equations.rays(state.point, state.residual):
            if verdict := self._certificate(claim, x, y):
                return verdict
        return None

    def verdict_of_presolve(self) -> Verdict | None:
        """None if presolve has left something to iterate on."""
        presolved, form = self.prepared.presolved, self.prepared.form
        if presolved is None or (presolved.conflict is None and presolved.model.c.size):
            return None
        x, y = np.zeros(form.c.size), np.zeros(form.b.size)
        rejected = failure("the verifier rejects presolve's answer")
        if presolved.conflict is not None:
            y = presolved.conflict[self.prepared.standardised.rows]
            return self._certificate(Status.infeasible, x, y) or rejected
        verdict = self.answer(x, y).verdict
        message = "solved by presolve" if verdict.status == Status.optimal else rejected.message
        return verdict._replace(message=message)

    def judge_ray(self, claim: Status, rough: Vector) -> Verdict | None:
        """A ray of descent may head for a bound that was left out, as the caller must check."""
        program = self._relaxed if claim == Status.unbounded else self.program
        found, ray = prove_ray(program, claim, rough, self.tol, ROUGH_RAY)
        if ray is None:
            return None
        if claim == Status.unbounded:
            return Verdict(claim, "verified unbounded", found, certificate=ray.entries)
        verdict = infeasible_by(ray.value / real(abs(ray.whole).sum()), found, ray.entries)
        if self._widths is None or found.ok:
            return verdict
        widths = np.where(ray.whole > 0, *self._widths)
        return verdict if ray.value > real(abs(ray.whole) @ widths) else None

    @cached_property
    def _relaxed(self) -> Minimisation:
        program, relaxed = self.program, copy(self.prepared.lp)
        relaxed.A = program.lp.A
        is_same = self.prepared.lp is program.cleaned.lp
        return program if is_same else Minimisation(relaxed, program.dropped is not None)

    @cached_property
    def _widths(self) -> tuple[Vector, Vector] | None:
        """How far the lower and the upper bounds were widened, if any was."""
        lp, program = self.prepared.lp, self.program
        if lp is program.cleaned.lp:
            return None
        lower, upper = np.append(lp.row_lower, lp.col_lower), np.append(lp.row_upper, lp.col_upper)
        below, above = (
            np.where(is_finite(new), abs(np.where(is_finite(new), old, 0.0) - new), 0.0)
            for old, new in ((program.lower, lower), (program.upper, upper))
        )
        return (below, above) if below.any() or above.any() else None

    def _certificate(self, claim: Status, x: Vector, y: Vector) -> Verdict | None:
        ray, multipliers = self.prepared.restore(x, y, ray=True)
        return self.judge_ray(claim, multipliers if claim == Status.infeasible else ray)

    def _within_bounds(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        lp = self.prepared.lp
        y[is_infinite(np.where(lp.sense * y > 0, lp.row_lower, lp.row_upper))] = 0.0
        return np.minimum(np.maximum(x, lp.col_lower), lp.col_upper), y


def infeasible_by(violation: float, found: Verification, y: Vector) -> Verdict:
    """The verdict on a program in which every point breaks something by that much."""
    amount = f"every point breaks a row or bound by {violation:.2g} or more"
    margin = f"{found.margin:.2g} times what the tolerance allows"
    if found.ok:
        return Verdict(
            Status.infeasible, f"verified infeasible: {amount}, {margin}", found, certificate=y
        )
    return Verdict(
        Status.numerical_failure, f"{amount}, but that is only {margin}", found, certificate=y
    )


def within_norms(point: Residuals, tol: float, allowed_gap: float) -> bool:
    """The literature's test: residuals against the norms of the data, the gap against c'x."""
    program, units, errors = point.program, point.program.units, point.less_round_off

    def relative(amounts: Vector, terms: Vector, data: Vector, unit: float) -> Vector:
        return amounts / np.minimum(unit + largest(data[is_finite(data)]), LEEWAY * (unit + terms))

    bounds = np.append(program.lower, program.upper)
    primal = relative(errors.violations, point.value_terms, bounds, units.x)
    dual = relative(errors.duals, point.dual_terms, program.c, units.cost)
    distances, sizes = abs(point.distances), abs(point.values)
    has_no_bound = is_infinite(distances)
    is_noise = dual <= min(DUAL_NOISE * program.eps_ratio, tol)
    distances = np.where(has_no_bound | (is_noise & (sizes < distances)), sizes, distances)
    return bool(
        max(largest(primal), largest(dual[has_no_bound])) <= tol
        and errors.duals @ distances <= tol * point.gap_scale + allowed_gap
    )
