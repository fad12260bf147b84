"""Running one method from one kind of start."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ipm.driver.attempts import Attempt
from ipm.driver.log import Log
from ipm.driver.loop import StopTest, Verdict, failure, follow
from ipm.driver.optimality import Optimality
from ipm.driver.stop_tests import StallTest, centred
from ipm.driver.termination import FiniteTermination
from ipm.driver.verifier import Verifier
from ipm.equations import starting_points
from ipm.equations.big_m import BigM, default_m
from ipm.equations.embedding import Embedding
from ipm.equations.point import Point
from ipm.equations.primal_dual import PrimalDual
from ipm.linalg.backends import FactorisationError
from ipm.linalg.system import NewtonSystem
from ipm.methods.centre import Centre
from ipm.methods.method import Method
from ipm.methods.neighbourhoods import Neighbourhood
from ipm.methods.state import State
from ipm.options import Options, Start
from ipm.result import Status

FEASIBLE_START = 1e-8  # the relative residual that a feasible method's given start may have
# Phase I ends this near to the path, which is inside every method's neighbourhood.
PHASE_ONE_PROXIMITY = 1e-3
PHASE_ONE_PATIENCE = 30  # iterations without gain, which show that there is no interior
AS_ASKED = Attempt("main")


@dataclass
class Phases:
    verifier: Verifier
    options: Options
    log: Log
    attempt: Attempt = AS_ASKED

    def __post_init__(self) -> None:
        self.prepared = self.verifier.prepared
        self.form = self.prepared.form
        self._system: NewtonSystem | None = None

    def run(self, method: Method) -> Verdict:
        try:
            return self._dispatch(method, self.attempt.start or self.options.start)
        except FactorisationError as error:
            return failure(f"the starting point's matrix cannot be factorised: {error}")

    def _dispatch(self, method: Method, start: Start | None) -> Verdict:
        assert start is not None
        if start == "embedding":
            return self._main(method, self.first_state(start), "embedding")
        if start == "big_m":
            M = self.attempt.big_m_factor * (self.options.big_m or default_m(self.form))
            equations = BigM(self.form, self._new_system, M)
            return self._main(method, State(equations, equations.first), "big_m")
        if start == "two_phase":
            return self._two_phase(method)
        state = self.first_state(start, method.start_region(), method.name)
        if method.embeds:
            return self._main(method, self._embedded(state.point), "embedding")
        return self._main(method, state, "main")

    def first_state(
        self, start: Start, region: Neighbourhood | None = None, name: str = ""
    ) -> State:
        """A start that takes no iterations. A given one must lie in the named method's region."""
        if not isinstance(start, str):
            return self._given(start, region, name)
        form, system = self.form, self.system
        if start == "mehrotra":
            return State(PrimalDual(form, system), starting_points.mehrotra(form, system))
        if start == "warm" and (earlier := self.options.warm):
            x, y = self.prepared.carry(earlier.x.astype(float), earlier.row_duals.astype(float))
            return State(PrimalDual(form, system), starting_points.warm(form, system, x, y))
        point = starting_points.ones(form)
        return State(PrimalDual(form, system), point) if start == "ones" else self._embedded(point)

    def centre(self, state: State, mu: float | None, proximity: float, patience: int) -> Verdict:
        """Phase I: reach the central path, at the state's own μ unless one is given."""
        mu = mu or state.mu
        self.log.begin("phase_one", self.prepared)
        stop_test = StallTest(centred(state, mu, proximity), patience)
        return follow(Centre(mu=mu), state, stop_test, self.log)

    @property
    def system(self) -> NewtonSystem:
        self._system = self._system or self._new_system(self.form.A, self.attempt.may_iterate)
        return self._system

    def _new_system(self, A: sp.csc_array, may_iterate: bool = False) -> NewtonSystem:
        options, digits = self.options, self.attempt.more_digits
        return NewtonSystem(
            A, options.form, options.backend, self.log.tally, digits, self.form.Q, may_iterate
        )

    def _main(self, method: Method, state: State, phase: str) -> Verdict:
        optimality = Optimality(self.verifier, self.options, self.log, method, state)
        stop_test: StopTest = (
            StallTest(optimality, self.attempt.patience) if self.attempt.patience else optimality
        )
        self.log.begin(phase, self.prepared)
        if not self.options.finite_termination:
            return follow(method, state, stop_test, self.log)
        termination = FiniteTermination(
            stop_test, self.verifier, self._new_system(self.form.A), self.log
        )
        return termination.settle(follow(method, state, termination, self.log))

    def _embedded(self, origin: Point) -> State:
        equations = Embedding(self.form, self.system, origin)
        return State(equations, equations.first)

    def _two_phase(self, method: Method) -> Verdict:
        first = self.first_state("mehrotra")
        verdict = self.centre(first, None, PHASE_ONE_PROXIMITY, PHASE_ONE_PATIENCE)
        if verdict.status == Status.numerical_failure:
            return failure("phase I found no interior point of the LP and its dual")
        if verdict.status != Status.optimal or (centred := self.log.state) is None:
            return verdict
        return self._main(method, State(centred.equations, centred.point), "main")

    def _given(self, start: Start, region: Neighbourhood | None, name: str) -> State:
        if not self.prepared.lp.is_standard:
            raise ValueError("start=(x, y, s) needs a standard-form LP: min c'x, Ax = b, x >= 0")
        m, n = self.prepared.lp.shape
        x, y, s = (
            self.prepared.lp.arithmetic.vector(f"the start's {part}", values, size)
            for part, values, size in zip("xys", start, (n, m, n), strict=True)
        )
        if not (np.all(x > 0) and np.all(s > 0)):
            raise ValueError("the start's x and s must be strictly positive")
        state = State(PrimalDual(self.form, self.system, bool(region)), Point.of(x, y, s))
        if region:
            if state.infeasibility > FEASIBLE_START:
                raise ValueError(
                    f"{name} needs a feasible start, but this one has a relative residual "
                    f"of {state.infeasibility:.1e}"
                )
            if not region.contains(state, state.products + 1e-12 * state.mu):
                raise ValueError(
                    f"{name} needs a start in {region}, but this one has proximity "
                    f"{state.proximity():.3g} and centrality {state.products.min() / state.mu:.3g}"
                )
        return state
