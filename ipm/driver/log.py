"""A solve's running account: trace, counts, limits and observers, across all its phases."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from math import inf, nan
from time import perf_counter
from typing import Any

from ipm.methods.method import Method
from ipm.methods.state import State
from ipm.monitors import Monitors
from ipm.options import Options
from ipm.prepare import Prepared
from ipm.result import AttemptReport, Progress, Status, TraceRow
from ipm.support.arrays import Vector, least
from ipm.support.interruption import CTRL_C

GRACE = 1.0  # seconds past the time limit, within which a short iteration is still finished


class Log:
    def __init__(self, options: Options, callback: Callable[[Progress], object] | None) -> None:
        self._began = perf_counter()
        self._options, self._callback = options, callback
        self.iterations = 0
        self.tally: Counter[str] = Counter()
        self.trace: list[TraceRow] = []
        self.monitors = Monitors(options.finite_termination) if options.monitors else None
        self.interrupted = False
        self.presolved_shape: tuple[int, int] | None = None
        self.state: State | None = None
        self.attempts: list[AttemptReport] = []
        self._notes: list[str] = []  # for the callback, with the next iterate

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    @property
    def time_left(self) -> float:
        limit = self._options.time_limit
        return inf if limit is None else limit - self.seconds

    def begin(self, phase: str, prepared: Prepared) -> None:
        self._phase, self._prepared = phase, prepared
        if prepared.presolved and not self.attempts:
            A = prepared.presolved.model.A
            if self.presolved_shape is None:
                size = f"{A.shape[0]:,} rows, {A.shape[1]:,} columns, {A.nnz:,} nonzeros"
                self._notes.append(f"Presolved: {size}")
            self.presolved_shape = A.shape
        self._retries = self.tally["refactorisations"]  # those of the start are not iterations

    def aside(self, max_iter: int) -> "Log":
        """An unobserved account for work that is counted apart, on the same clock."""
        unobserved: dict[str, Any] = {"monitors": False, "record_condition": False}
        log = Log(replace(self._options, max_iter=max_iter, **unobserved), None)
        log._began = self._began
        return log

    def absorb(self, aside: "Log") -> None:
        """Count the work of such an account after all."""
        self.iterations += aside.iterations
        self.tally.update(aside.tally)

    def end_attempt(self, name: str, status: Status, message: str) -> None:
        iterations = self.iterations - sum(attempt.iterations for attempt in self.attempts)
        self.tally["restarts"] = len(self.attempts)
        self.attempts.append(AttemptReport(name, status, message, iterations))
        self._notes.append(f"Attempt {len(self.attempts)} ({name}) ended: {message}")

    def count_iteration(self, state: State) -> None:
        """Count a step's factorisation, and every retry of it."""
        if retries := self.tally["refactorisations"] - self._retries:
            remedy = (
                "double-double arithmetic"
                if state.equations.system.precise
                else "more regularisation"
            )
            self._notes.append(
                f"Iteration {self.iterations + 1} lost its accuracy, and is repeated with {remedy}"
            )
        self.iterations += 1 + retries
        self._retries = self.tally["refactorisations"]

    def record(
        self, state: State, method: Method | None = None, before: State | None = None
    ) -> None:
        """Note a starting point, or the iterate that `method` reached from `before`."""
        self.state = state
        self.trace.append(row := self._row(state))
        if self.monitors and method and before:
            self.monitors.observe(method, before, state, self.iterations)
        if self._callback:
            prepared = self._prepared
            notes, self._notes = tuple(self._notes), []
            progress = Progress(
                row, lambda: prepared.restore(*state.equations.solution(state.point)), notes
            )
            with prepared.lp.arithmetic.solving(watched=False):
                self.interrupted = bool(self._callback(progress)) or self.interrupted

    def last_iterate(self) -> tuple[Vector, Vector] | None:
        state = self.state
        return self._prepared.restore(*state.equations.solution(state.point)) if state else None

    def is_overdue(self) -> bool:
        """Whether even the work in hand must be dropped. `limit_reached` then says why."""
        self.interrupted |= CTRL_C.is_set()
        return CTRL_C.is_set() or self.time_left <= -GRACE

    def limit_reached(self) -> tuple[Status, str] | None:
        max_iter, time_limit = self._options.max_iter, self._options.time_limit
        if self.interrupted:
            return Status.iteration_limit, "stopped by the callback"
        if max_iter is not None and self.iterations >= max_iter:
            return Status.iteration_limit, f"reached the iteration limit of {max_iter}"
        if self.time_left <= 0:
            return Status.time_limit, f"reached the time limit of {time_limit:g} s"
        return None

    def _row(self, state: State) -> TraceRow:
        step, measures, sense = state.previous, state.measures, self._prepared.lp.sense
        wanted = self._options.record_condition and step
        return TraceRow(
            self.iterations,
            self._phase,
            state.mu,
            measures.gap,
            sense * measures.primal_objective,
            sense * measures.dual_objective,
            measures.primal_residual,
            measures.dual_residual,
            state.proximity(),
            least(state.products) / state.mu if state.mu > 0 else nan,
            *((step.sigma, step.primal_step, step.dual_step) if step else (nan, nan, nan)),
            state.equations.system.condition() if wanted else nan,
            self.seconds,
        )
