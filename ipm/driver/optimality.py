"""The stop test of a solve's main phase."""

from ipm.driver.log import Log
from ipm.driver.loop import Verdict, failure
from ipm.driver.polish import polish
from ipm.driver.stop_tests import RESIDUAL_ROUND_OFF
from ipm.driver.verifier import LOOSE_TOL, Verifier, within_norms
from ipm.methods.method import Method
from ipm.methods.state import State
from ipm.methods.stopping import STOP_RULES
from ipm.options import Options
from ipm.result import Status

EXHAUSTED = 1e-12  # a gap this far below its threshold cannot help any more
# Against its first value, μ ends a solve here, well before its products underflow or overflow.
LEAST_MU, MOST_MU = 1e-50, 1e30
NEARLY_DONE = 1e3  # times the threshold, from where one or two iterations reach it
CRAWL, CRAWL_PATIENCE = 1e-5, 200  # μ must change by this share within so many iterations


class Optimality:
    """Ends with a verified optimum or certificate, or once going on is hopeless."""

    def __init__(
        self, verifier: Verifier, options: Options, log: Log, method: Method, first: State
    ) -> None:
        self._verifier, self._options, self._log = verifier, options, log
        self._region, self._first = method.start_region(), first
        self._last_change = first  # the latest iterate at which μ was seen to move
        lp = verifier.prepared.lp
        self._needs_gap = lp.c.any() or not lp.is_linear or options.stop != "relative"
        self._needs_gap |= options.finite_termination
        self._size = 1 + first.measures.primal_residual

    def __call__(self, state: State) -> Verdict | None:
        value, unit = STOP_RULES[self._options.stop](state.measures, self._first.measures.gap)
        threshold, system = self._options.tol * unit, state.equations.system
        may_stop = state.previous is None or state.previous.may_stop
        if value <= threshold and may_stop and (verdict := self._conclude(state, threshold)):
            return verdict
        if system.is_fast and (verdict := self._feasible_without_objective(state)):
            return verdict
        system.is_nearly_done = value <= NEARLY_DONE * threshold
        if verdict := self._verifier.certificate_in(state):
            return verdict
        if state.mu < 0:  # no interior point, as the loop will say
            return None
        if self._is_exhausted(state, threshold):
            return failure("the gap has closed, but the residuals have not")
        if state.mu > MOST_MU / state.equations.eps_ratio * self._first.mu:
            return failure("the iterates diverge")
        if not may_stop or abs(state.mu / self._last_change.mu - 1) > self._crawl(state):
            self._last_change = state
        elif state.iteration > self._last_change.iteration + CRAWL_PATIENCE:
            return failure("the steps have become too short to matter")
        return None

    def _feasible_without_objective(self, state: State) -> Verdict | None:
        """Any feasible point is then optimal, with y = 0, long before the gap has closed."""
        if self._needs_gap or state.measures.primal_residual > self._options.tol * self._size:
            return None
        x, y = state.equations.solution(state.point)
        verdict = self._verifier.answer(x, 0 * y).verdict
        return verdict if verdict.status == Status.optimal else None

    def _conclude(self, state: State, threshold: float) -> Verdict | None:
        """A method's count ends with its stop rule. What the verifier still lacks is polished."""
        stop = self._options.stop
        allowed_gap, tol = threshold, max(self._verifier.tol, LOOSE_TOL)
        if stop == "relative":
            allowed_gap, tol = 0.0, self._options.tol
        verdict, residuals = self._verifier.answer_in(state, allowed_gap)
        if verdict.is_final:
            return verdict
        # With exact residuals this small, only rounding stands between the iterate and the LP.
        has_exact_residuals = state.equations.system.precise and self._options.precision is None
        is_rounded = has_exact_residuals and state.infeasibility <= RESIDUAL_ROUND_OFF
        if self._is_exhausted(state, threshold):  # only more digits can close the residuals now
            tol = max(tol, LOOSE_TOL)
        if is_rounded or (residuals and within_norms(residuals, tol, allowed_gap)):
            return polish(self._verifier, state, self._log, allowed_gap, verdict)
        if stop == "relative":  # its residuals have yet to follow
            return None
        return verdict._replace(message=f"the {stop} rule is met, but {verdict.message}")

    def _is_exhausted(self, state: State, threshold: float) -> bool:
        equations = state.equations
        if equations.is_embedding and state.mu < LEAST_MU * equations.eps_ratio**2 * self._first.mu:
            return True
        tininess = min(1.0, 1e4 * equations.form.objective_unit)  # the verifier then asks more
        return state.measures.gap < EXHAUSTED * equations.eps_ratio * tininess * threshold

    def _crawl(self, state: State) -> float:
        """Never more than a feasible method's theorem promises of a single step."""
        if self._region is None or state.previous is None:
            return CRAWL
        gamma, sigma = getattr(self._region, "gamma", 1 / 2), state.previous.sigma
        delta = gamma * (1 - gamma) * (abs(sigma * (1 - sigma)) or 1 / 4)
        return min(CRAWL, delta / state.n)
