"""When a phase is over. Only the verifier can make it a success."""

from math import inf

from ipm.arrays import Vector, largest
from ipm.driver.loop import LEFT_THE_INTERIOR, Judge, Verdict, failure
from ipm.methods.state import State
from ipm.methods.stopping import STOP_RULES
from ipm.options import Options
from ipm.prepare import Prepared
from ipm.result import Status
from ipm.verify import verify_infeasible, verify_optimal, verify_ray

# Stop rules other than `relative` promise a gap, and say little or nothing of relative
# residuals. Their answers, like a peer's, must be feasible to this much.
LOOSE_TOL = 1e-6
EXHAUSTED = 1e-12  # a gap this far below its threshold cannot help any more
VANISHED, DIVERGED = 1e-50, 1e30  # μ against its first value
CRAWL, CRAWL_PATIENCE = 1e-5, 200  # μ must change by this share within so many iterations
FEASIBLE = 1e-9  # the relative residual that round-off may leave after a full step
NO_INTERIOR = 1e8
GAIN = 0.5


class Optimality:
    """Ends with a verified optimum or certificate, or once going on is hopeless."""

    def __init__(self, prepared: Prepared, options: Options, first: State) -> None:
        self._prepared, self._options = prepared, options
        self._first_gap, self._first_mu = first.measures.gap, first.mu
        self._mark = first.mu, first.iteration
        # The verifier asks more of an LP whose data are tiny.
        self._exhausted = EXHAUSTED * min(1.0, 1e4 * prepared.form.objective_unit)

    def __call__(self, state: State) -> Verdict | None:
        value, unit = STOP_RULES[self._options.stop](state.measures, self._first_gap)
        threshold = self._options.tol * unit
        may_stop = state.previous is None or state.previous.may_stop
        if value <= threshold and may_stop and (verdict := self._verify(state, threshold)):
            return verdict
        for claim, x, y in state.equations.rays(state.point, state.residual):
            if verdict := certify(self._prepared, claim, x, y, self._options.tol):
                return verdict
        if state.mu < 0:
            return LEFT_THE_INTERIOR
        if state.measures.gap < self._exhausted * threshold or state.mu < VANISHED * self._first_mu:
            return failure("the gap has closed, but the residuals have not")
        if state.mu > DIVERGED * self._first_mu:
            return failure("the iterates diverge")
        if not may_stop or abs(state.mu / self._mark[0] - 1) > CRAWL:
            self._mark = state.mu, state.iteration
        elif state.iteration > self._mark[1] + CRAWL_PATIENCE:
            return failure("the steps have become too short to matter")
        return None

    def _verify(self, state: State, threshold: float) -> Verdict | None:
        lp, tol, relative = self._prepared.lp, self._options.tol, self._options.stop == "relative"
        x, y = self._prepared.restore(*state.equations.solution(state.point))
        if relative:
            found = verify_optimal(lp, x, y, tol)
        else:
            found = verify_optimal(lp, x, y, max(tol, LOOSE_TOL), allowed_gap=threshold)
        if found.ok:
            return Verdict(Status.optimal, "verified optimal", found, x, y)
        if relative:
            return None
        message = f"the {self._options.stop} rule is met, but the verifier rejects the point"
        return Verdict(Status.numerical_failure, message, found, x, y)


def certify(prepared: Prepared, claim: Status, x: Vector, y: Vector, tol: float) -> Verdict | None:
    """Try rays of the prepared form as a certificate for the LP."""
    ray, multipliers = prepared.restore(x, y, ray=True)
    if claim == Status.infeasible:
        certificate, found = multipliers, verify_infeasible(prepared.lp, multipliers, tol)
    else:
        certificate, found = ray, verify_ray(prepared.lp, ray, tol)
    if not found.ok:
        return None
    return Verdict(
        claim, f"verified {claim}", found, certificate=certificate / abs(certificate).max()
    )


class Impatient:
    """Another judge, plus giving up once neither the residuals nor the gap are falling."""

    def __init__(self, judge: Judge, patience: int) -> None:
        self._patience = patience
        self._judge, self._best, self._best_at = judge, [inf, inf, inf], 0

    def __call__(self, state: State) -> Verdict | None:
        if verdict := self._judge(state):
            return verdict
        measures = state.measures
        for k, value in enumerate((state.mu, measures.primal_residual, measures.dual_residual)):
            if value < GAIN * self._best[k]:
                self._best[k], self._best_at = value, state.iteration
        return (
            failure("progress stalled")
            if state.iteration > self._best_at + self._patience
            else None
        )


def centred(first: State, mu: float, proximity: float) -> Judge:
    """Ends at a feasible point this near the central path's point for μ.

    Without an interior some xᵢ or sᵢ must vanish, so that its partner grows without bound.
    """
    ceiling = NO_INTERIOR * max(1.0, mu, largest(first.point.data))

    def judge(state: State) -> Verdict | None:
        if largest(state.point.data) > ceiling:
            return failure("the iterates diverge")
        last = state.previous
        full_step = last is not None and last.primal_step == last.dual_step == 1
        if full_step and state.proximity(mu) <= proximity and state.infeasibility <= FEASIBLE:
            return Verdict(Status.optimal, "centred")
        return None

    return judge
