"""The one loop that every method runs on."""

from collections.abc import Callable
from typing import NamedTuple

from ipm.driver.log import Log
from ipm.linalg.backends import FactorisationError
from ipm.methods.method import Method
from ipm.methods.state import State
from ipm.result import Basis, Partition, Rejection, Status, Verification
from ipm.support.arrays import Vector, least

STUCK = 1e-14  # a step this short changes nothing


class Verdict(NamedTuple):
    """Why a phase ended. x and y are in the LP's variables; None stands for the last iterate."""

    status: Status
    message: str
    verification: Verification = Verification(ok=False)
    x: Vector | None = None
    y: Vector | None = None
    certificate: Vector | None = None
    partition: Partition | None = None
    basis: Basis | None = None

    @property
    def is_final(self) -> bool:
        """Whether trying again is pointless.

        No other point would make Q semidefinite, or an infeasible program feasible.
        """
        settled = Rejection.NOT_CONVEX, Rejection.WITHIN_TOLERANCE
        return self.status != Status.numerical_failure or self.verification.reason in settled


StopTest = Callable[[State], Verdict | None]


def follow(method: Method, state: State, stop_test: StopTest, log: Log) -> Verdict:
    """Step until the stop test has a verdict, a limit is reached, or the method breaks down."""
    log.record(state)
    while True:
        if verdict := stop_test(state):
            return verdict
        if limit := log.limit_reached():
            return Verdict(*limit)
        if not (least(state.x) > 0 and log.trace[-1].centrality > 0):
            return failure("the last step left the interior")
        try:
            step = method.advance(state)
        except FactorisationError as error:
            return failure(f"the Newton matrix cannot be factorised: {error}")
        finally:
            log.count_iteration(state)
        following = state.after(step)
        if not abs(following.mu) + following.residual.dot(following.residual) < float("inf"):
            return failure("the Newton direction is not finite")
        if not max(step.primal_step, step.dual_step) > STUCK * state.equations.eps_ratio:
            return failure("no step can be taken")
        log.record(following, method.part_at(state), state)
        state = following


def failure(message: str) -> Verdict:
    return Verdict(Status.numerical_failure, message)
