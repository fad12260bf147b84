"""A step that passes the few pairs which block it.

The ratio test stops all n pairs where the first would reach zero, though the others could go much
further. So go further, and put the blockers back inside. That breaks the linear equations near
them, and the next Newton direction mends those as it does any residual.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ipm.equations.point import Point
from ipm.methods.checks import require_between
from ipm.methods.mehrotra import MehrotraStep
from ipm.methods.state import State
from ipm.methods.steps import Landing, StepRule, take_step
from ipm.support.arrays import Vector

# The first three were tuned on NETLIB and the newer LPs. The count is flat around them.
LEFT = 0.03  # of what the ordinary step lacks of a full one, which would leave no floor if σ = 0
FLOOR = 0.7  # no variable falls further than μ does, times this: the next step would be blocked
REBOUND = 0.4  # a variable that passes zero comes back by this share of its overshoot
WORTH = 3.0  # times the gap; residuals that may add more to it threaten to jam the iterates


@dataclass(frozen=True)
class Overstep:
    """Go up to `reach` times as far as the `ordinary` rule, and lift what falls too low.

    Of the far step and the one halfway to it, the rule takes that which leaves the smaller gap.
    It needs no factorisation and no back-solve, only one more product with A and with A'.
    """

    ordinary: StepRule = field(default_factory=MehrotraStep)
    reach: float = 4.0

    def __post_init__(self) -> None:
        require_between("reach", self.reach, 1)

    def __call__(self, state: State, d: Point) -> Landing:
        state.equations.system.takes_long_steps = True
        ordinary = take_step(self.ordinary, state, d)
        short = ordinary.primal_step, ordinary.dual_step
        if min(short) >= 1:
            return ordinary
        far = [max(step, min(self.reach * step, 1 - LEFT * (1 - step))) for step in short]
        halfway = [(near + step) / 2 for near, step in zip(short, far, strict=True)]
        landing = min((_land(state, d, short, steps) for steps in (far, halfway)), key=_gap)
        safe = _keeps_pace(state, landing, short)
        if all(safe):
            return landing
        primal = landing.primal_step if safe[0] else ordinary.primal_step
        dual = landing.dual_step if safe[1] else ordinary.dual_step
        return _land(state, d, short, (primal, dual))


def _gap(landing: Landing) -> float:
    return landing.point.x.dot(landing.point.s)


def _land(state: State, d: Point, short: Sequence[float], steps: Sequence[float]) -> Landing:
    """Take the primal and the dual step, and lift the variables of each that was lengthened."""
    point = state.point.moved(d, *steps)
    sigma = min(max(1 + (state.s.dot(d.x) + state.x.dot(d.s)) / (state.n * state.mu), 0), 1)
    for k, (new, old) in enumerate(((point.x, state.x), (point.s, state.s))):
        if steps[k] > short[k]:
            _lift(new, old, fall=1 - steps[k] * (1 - sigma))
    return Landing(point, *steps)


def _lift(new: Vector, old: Vector, fall: float) -> None:
    """The rebound keeps a lift in scale with its variable, so that a Newton step can undo it."""
    rebound = np.minimum(-REBOUND * new, old)
    new[:] = np.maximum(new, np.maximum(FLOOR * fall * old, rebound))


def _keeps_pace(state: State, landing: Landing, short: Sequence[float]) -> list[bool]:
    """The safeguard, for the primal and the dual rows: the gap must not outrun their residual.

    If it did, the iterates would close in on the optimum of a perturbed LP, and jam there. A
    residual is worth its size times its multiplier, so a tiny one may matter. Any is fine that the
    ordinary step would have left too.
    """
    equations = state.equations
    residual = equations.residual(landing.point)
    worths, most = equations.worths(landing.point, residual), WORTH * _gap(landing)
    before, after = equations.norms(state.residual), equations.norms(residual)
    safe = [worths[k] <= most or after[k] <= (1 - short[k]) * before[k] for k in (0, 1)]
    return [all(safe)] * 2 if equations.has_one_step else safe
