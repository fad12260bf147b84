"""Polishing: from a point that meets the stop rule to one that the verifier accepts.

Stop rules measure against norms, so one large number can hide errors of whole units elsewhere.
Polishing takes further steps of one fixed method, in doubles and then in twice their precision.
It is counted apart, so that a method's own count stays comparable with the literature.
"""

from math import inf

from ipm.driver.log import Log
from ipm.driver.loop import Verdict, failure, follow
from ipm.driver.stop_tests import BestValues
from ipm.driver.verifier import Verifier
from ipm.equations.primal_dual import PrimalDual
from ipm.linalg.system import LAST_RESORT
from ipm.methods.catalogue import gondzio
from ipm.methods.state import State
from ipm.result import Status
from ipm.support.arrays import largest

MAX_STEPS = 100  # so that a point that goes on gaining a little still ends
PATIENCE, PRECISE_PATIENCE = 3, 10  # steps within which something must halve
# Of the tolerance. Once x's is below this, it is not what the verifier objects to.
NEGLIGIBLE_GAP = 1e-6


def polish(
    verifier: Verifier, state: State, log: Log, allowed_gap: float, rejection: Verdict
) -> Verdict:
    aside, equations = log.aside(MAX_STEPS), state.equations
    aside.begin("polish", verifier.prepared)
    system = equations.lp_system().for_polishing(aside.tally)
    point = equations.lp_point(state.point)

    def steps() -> Verdict:
        first = State(PrimalDual(verifier.prepared.form, system), point)
        stop_test = _Acceptance(verifier, rejection, allowed_gap, aside)
        return follow(gondzio, first, stop_test, aside)

    was_precise = system.precise
    verdict = steps()
    if not (verdict.is_final or was_precise) and (
        system.precise or system.become_precise(LAST_RESORT)
    ):
        verdict = steps()
    log.tally["polishing_steps"] += aside.iterations
    log.tally["polishing_back_solves"] += aside.tally["back_solves"]
    if verdict.is_final and verdict.status != Status.iteration_limit:
        return verdict
    last = verdict if verdict.verification.reason else rejection
    return failure(f"the stop rule is met, but even after polishing {last.message}")


class _Acceptance:
    """Ends once the verifier accepts an optimum or a certificate, or nothing gains any more."""

    def __init__(
        self, verifier: Verifier, rejection: Verdict, allowed_gap: float, log: Log
    ) -> None:
        self._verifier, self._allowed_gap, self._log = verifier, allowed_gap, log
        self._rejection, self._best = rejection, BestValues(4)  # that of the first point
        units = verifier.program.units
        self._least_gap = NEGLIGIBLE_GAP * verifier.tol * units.x * units.cost

    def __call__(self, state: State) -> Verdict | None:
        verdict = self._rejection
        if state.previous:
            verdict = self._verifier.answer_in(state, self._allowed_gap).verdict
        if verdict.is_final:
            return verdict
        precise = state.equations.system.precise
        if ended := self._verifier.certificate_in(state) or (precise and self._corrected(state)):
            return ended
        found, tol = verdict.verification, self._verifier.tol
        infeasibility = max(found.primal_error, found.dual_error, tol)
        # In doubles μ can go on falling while the errors stay. Precise steps may also gain by
        # growing along a ray.
        gap = max(state.measures.gap, self._least_gap) if precise or infeasibility == tol else inf
        growth = 1 / largest(state.point.data) if precise else inf
        self._best.update((infeasibility, found.gap_error, gap, growth), state.iteration)
        patience = PRECISE_PATIENCE if precise else PATIENCE
        return verdict if state.iteration >= self._best.last_set + patience else None

    def _corrected(self, state: State) -> Verdict | None:
        """The point less its residuals, with digits that no iterate far from its bound can hold."""
        equations = state.equations
        x, y = equations.solution(state.point)
        dx, dy = equations.solution(state.direction(0 * state.x))
        verdict = self._verifier.answer(x, y + dy, self._allowed_gap, dx).verdict
        if verdict.status != Status.optimal:
            return None  # the next step uses the factorisation
        self._log.count_iteration(state)
        return verdict
