"""The first method of `auto`: Gondzio's, with what makes it faster or safer in practice.

An infeasible method takes long steps only while its iterates are about as large as the optimum.
If that is far larger, the residuals come to outweigh the gap, and the method creeps towards it.
An LP then has the embedding to fall back on. A QP has none, so its iterate is enlarged.
"""

from copy import copy
from dataclasses import dataclass
from math import log2

from ipm.equations.point import Point
from ipm.methods.directions import MOST, CentralityCorrectors
from ipm.methods.method import PathFollowing
from ipm.methods.overstep import Overstep
from ipm.methods.state import State, Step
from ipm.support.arrays import largest

MANY_PAIRS = 4000  # with fewer, overstepping saves less time than it takes
ENDGAME = 1e-3  # past this relative gap, directions may be too inexact to mend what it breaks
WORK_PER_PAIR = 10.0  # nanoseconds that a corrector takes beside its back-solve
LIFT = 1e3  # times the iterate's size; a few lifts then reach an optimum of any size
FIRST_ITERATIONS = 3  # in which short steps are no sign of anything
CREEPING_STEP = 0.25  # convex fits take steps only a little longer, and recover by themselves
NOTHING_TO_CLOSE = 1e-10  # a relative residual this small is not what shortens the steps
DATA_ROUNDING = 1e-13  # a relative residual that rounded data may make incurable


@dataclass(frozen=True, kw_only=True)
class Fast(PathFollowing):
    """Path following that oversteps on a large LP, and enlarges x and s if it creeps on a QP."""

    def advance(self, state: State) -> Step:
        if state.equations.Q is None:
            return (
                self._overstepping(state).advance(state)
                if _may_overstep(state)
                else super().advance(state)
            )
        if not _creeps(state := _settled(state)):
            return super().advance(state)
        point = Point(state.point.layout, state.point.data.copy())
        point.x += LIFT * largest(point.primal)
        point.s += LIFT * largest(point.y if point.y.any() else point.s)
        mu = state.equations.real(point.x @ point.s) / state.n
        return Step(point, mu / state.mu, mu, 1.0, 1.0)

    def _overstepping(self, state: State) -> PathFollowing:
        """The longer step does part of the correctors' job, so fewer of them pay."""
        direction, system = self.direction, state.equations.system
        if direction == CentralityCorrectors() and not system.iterative:
            ratio = system.work.factor / (system.work.solve + WORK_PER_PAIR * state.x.size)
            direction = CentralityCorrectors(min(max(round(log2(1 + ratio)) - 1, 0), MOST))
        return PathFollowing(centring=self.centring, direction=direction, step=Overstep(self.step))


def _may_overstep(state: State) -> bool:
    measures = state.measures
    is_near_the_end = measures.gap <= ENDGAME * (1 + abs(measures.primal_objective))
    return state.x.size >= MANY_PAIRS and not (is_near_the_end or state.equations.system.precise)


def _settled(state: State) -> State:
    """Without a primal residual that rounded data may explain. Chasing it would blow up y."""
    equations = state.equations
    if equations.norms(state.residual)[0] > DATA_ROUNDING * equations.sizes[0]:
        return state
    settled = copy(state)
    settled.residual = state.residual.copy()
    settled.residual[: equations.dual_start] = 0.0
    return settled


def _creeps(state: State) -> bool:
    last, measures = state.previous, state.measures
    return (
        last is not None
        and state.iteration >= FIRST_ITERATIONS
        and measures.primal_objective < measures.dual_objective
        and max(last.primal_step, *state.affine_steps) < CREEPING_STEP
        and state.infeasibility > NOTHING_TO_CLOSE
    )
