"""When a phase is over. Only the verifier can make it a success."""

from collections.abc import Sequence
from math import inf

from ipm.driver.loop import StopTest, Verdict, failure
from ipm.methods.state import State
from ipm.result import Status
from ipm.support.arrays import largest

MOST_RESTARTS = 4  # steps that raise μ on purpose; a method that goes on doing so has stalled
RESIDUAL_OF_FULL_STEP = 1e-9  # the relative residual that an inaccurate direction may leave
RESIDUAL_ROUND_OFF = 1e-14  # against the iterate's size: no step can remove less than this
NO_INTERIOR = 1e8  # times the first point's size; a central point is never so far away


class BestValues:
    """The least value that each of several measures has had. A new record must halve it."""

    def __init__(self, count: int) -> None:
        self._least, self.last_set = [inf] * count, 0

    def update(self, values: Sequence[float], iteration: int) -> None:
        for k, value in enumerate(values):
            if value < self._least[k] / 2:
                self._least[k], self.last_set = value, iteration


class StallTest:
    """Another stop test, plus giving up once neither the residuals nor the gap are falling."""

    def __init__(self, stop_test: StopTest, patience: int) -> None:
        self._stop_test, self._patience = stop_test, patience
        self._best, self._restarts = BestValues(3), 0

    def __call__(self, state: State) -> Verdict | None:
        if verdict := self._stop_test(state):
            return verdict
        if state.previous and state.previous.sigma > 1 and self._restarts < MOST_RESTARTS:
            self._best, self._restarts = BestValues(3), self._restarts + 1
        measures = state.mu, state.measures.primal_residual, state.measures.dual_residual
        self._best.update(measures, state.iteration)
        is_stalled = state.iteration > self._best.last_set + self._patience
        return failure("progress stalled") if is_stalled else None


def shows_an_interior(state: State) -> bool:
    """Without one, only the residuals keep some pair's product up, so they are worth μ or more."""
    return state.equations.worth(state.point, state.residual) < state.mu / 10


def centred(first: State, mu: float, proximity: float) -> StopTest:
    """Ends at a feasible point this near the central path's point for μ.

    Without an interior some xᵢ or sᵢ must vanish, so that its partner grows without bound.
    """
    eps_ratio, copies = first.equations.eps_ratio, first.n / first.x.size
    ceiling = NO_INTERIOR / eps_ratio * copies * max(1.0, mu, largest(first.point.data))

    def stop_test(state: State) -> Verdict | None:
        if (size := largest(state.point.data)) > ceiling:
            return failure("the iterates diverge")
        last = state.previous
        full_step = last is not None and last.primal_step == last.dual_step == 1
        is_feasible = state.infeasibility <= RESIDUAL_OF_FULL_STEP or (
            state.infeasibility <= RESIDUAL_ROUND_OFF * eps_ratio * size
            and shows_an_interior(state)
        )
        if full_step and state.proximity(mu) <= proximity and is_feasible:
            return Verdict(Status.optimal, "centred")
        return None

    return stop_test
