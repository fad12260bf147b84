"""The one loop that both methods run, on the user's program and on phase I's."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.nonlinear.factor import WrongInertiaError
from ipm.nonlinear.linesearch import LineSearch
from ipm.nonlinear.methods import Method
from ipm.nonlinear.model import Point
from ipm.nonlinear.newton import Iterate, NewtonSystem, condition_number
from ipm.nonlinear.result import TraceRow
from ipm.nonlinear.units import Units
from ipm.nonlinear.verify import objective_scale, primal_error
from ipm.result import Status
from ipm.support.arrays import largest

# The δ that is added to the Hessian: the first tried, and limits against underflow and overflow.
FIRST_SHIFT, SMALLEST_SHIFT, LARGEST_SHIFT = 1e-4, 1e-30, 1e40
# The method has stalled after so many steps in a row that change a violation by less than this
# share, or that gain only round-off.
MOST_IDLE_STEPS, IDLE = 10, 1e-2
LEAST_GAP_SHARE = 1e-2  # of tol. A smaller gap gains nothing, and its slacks drown in round-off


class Stop(Exception):
    """Ends the solve, from however deep in it."""

    def __init__(self, message: str, status: Status = Status.numerical_failure) -> None:
        super().__init__(message)
        self.status = status


class Progress(NamedTuple):
    iterate: Iterate
    system: NewtonSystem  # the one whose step led here
    may_stop: bool  # by the method's own rule


@dataclass
class Driver:
    """Owns the limits, the trace and the callback over all the phases of one solve."""

    method: Method
    n: int
    max_iter: int
    time_limit: float | None
    record_condition: bool
    callback: Callable[[TraceRow], object] | None
    iterations: int = 0
    interrupted: bool = False
    latest: Iterate | None = None
    trace: list[TraceRow] = field(default_factory=list)
    events: Counter[str] = field(default_factory=Counter)
    began: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    def follow(
        self, phase: str, start: Point, mu: float, units: Units, tol: float
    ) -> Iterator[Progress]:
        """Yield each iterate along the central path. Ends only if the steps stall."""
        method = self.method
        now = method.start(start, mu, units)
        self._record(phase, now, mu)
        shift, idle_steps = 0.0, 0
        while idle_steps < MOST_IDLE_STEPS:
            system = self._newton_system(method.linearised_at(now, mu), mu, shift)
            shift = system.shift or shift
            search = LineSearch(method, system)
            if (step := search()) is None:
                return
            now = step.iterate
            centred = method.is_centred(now, system, tol)
            self._record(phase, now, mu, centred, step.length, system)
            yield Progress(now, system, method.may_stop(now, mu, centred, tol))
            least_gap = LEAST_GAP_SHARE * tol * objective_scale(now.point, units)
            if centred and now.s.size * mu > least_gap:
                mu = method.next_mu(now, mu)
            before, after = (largest(at.primal_residual / units.rows) for at in (system.at, now))
            is_jammed = abs(after - before) < IDLE * before and primal_error(now.point, units) > tol
            is_idle = is_jammed or (search.is_round_off and mu == system.mu)
            idle_steps = idle_steps + 1 if is_idle else 0

    def _newton_system(self, at: Iterate, mu: float, last_shift: float) -> NewtonSystem:
        """Factorise, adding δD to the Hessian with a growing δ until the inertia is right."""
        G = at.point.lagrangian_hessian(at.y, at.lam)
        if self.method.is_regularised and at.s.size:  # or x runs off where the objective is flat
            G += sp.diags_array(mu / at.units.sizes(at.point.x) ** 2)
        shift = 0.0
        while shift < LARGEST_SHIFT:
            self._spend_iteration()
            if shift:
                self.events["inertia_corrections"] += 1
            try:
                return NewtonSystem(at, G, shift, mu)
            except WrongInertiaError:
                if shift:
                    shift *= 8 if last_shift else 100
                else:
                    shift = max(last_shift / 3, SMALLEST_SHIFT) if last_shift else FIRST_SHIFT
        raise Stop("no shift gives the Newton matrix the right inertia")

    def _spend_iteration(self) -> None:
        if self.iterations >= self.max_iter:
            raise Stop(f"reached the limit of {self.max_iter} iterations", Status.iteration_limit)
        if self.time_limit is not None and self.seconds >= self.time_limit:
            raise Stop(f"reached the limit of {self.time_limit:g} seconds", Status.time_limit)
        self.iterations += 1

    def _record(
        self,
        phase: str,
        now: Iterate,
        mu: float,
        centred: bool = False,
        step: float = np.nan,
        system: NewtonSystem | None = None,
    ) -> None:
        condition = np.nan
        if system is not None and self.record_condition:
            G = system.G + sp.diags_array(system.shift * system.D)
            condition = condition_number(self.method.newton_matrix(system.at, G))
        row = TraceRow(
            iteration=self.iterations,
            phase=phase,
            x=now.point.x[: self.n].copy(),
            objective=now.point.f,
            mu=mu,
            gap=float(now.s @ now.y),
            primal_residual=largest(now.primal_residual),
            dual_residual=largest(now.dual_residual),
            centred=bool(centred),
            step=step,
            shift=np.nan if system is None else system.shift,
            condition=condition,
            seconds=self.seconds,
        )
        self.latest = now
        self.trace.append(row)
        if self.callback is not None and self.callback(row):
            self.interrupted = True
            raise Stop("stopped by the callback", Status.iteration_limit)
