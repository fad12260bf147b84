"""From a program to a result: prepare it, make the attempts in turn, and restore the answer."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from ipm.check.chains import chain_errors
from ipm.check.farkas import check_bounds
from ipm.check.program import Minimisation
from ipm.driver.attempts import CERTIFICATE, Attempt, attempts_of
from ipm.driver.log import Log
from ipm.driver.loop import Verdict, failure
from ipm.driver.outcome import result_of
from ipm.driver.phases import Phases
from ipm.driver.search import (
    at_least_in_doubles,
    prove_optimal,
    prove_ray,
    prove_unbounded,
    residuals_at,
)
from ipm.driver.verifier import LOOSE_TOL, Verifier, infeasible_by, verifying_tol
from ipm.driver.widening import Widening
from ipm.formats.names import col_names, row_names
from ipm.methods.method import Method, WithFallback
from ipm.methods.settings import settings_of
from ipm.options import Options
from ipm.prepare import prepare
from ipm.prepare.questions import flat_directions_of
from ipm.prepare.relaxation import Relaxation
from ipm.problem import LinearProgram
from ipm.result import Progress, Rejection, Result, Status
from ipm.support.arrays import Vector, as_vector
from ipm.support.interruption import Abandoned, abandon_when
from ipm.support.threads import single_threaded

MOST_NAMED = 3  # entries in the warning


def run(
    lp: LinearProgram,
    method: Method,
    options: Options,
    callback: Callable[[Progress], object] | None,
) -> Result:
    settings = {"algorithm": method.name} | settings_of(method) | options.describe()
    with held_for(lp, options) as (held, options):
        log = Log(options, callback)
        route = Route(held, method, options, log)
        _warn_of_round_off(route.program)
        verdict = route.decide()
        if verdict.status == Status.unbounded:
            verdict = _find_feasible_point(route.program, method, options, log, verdict)
        if verdict.verification.ok and held.arithmetic.eps_ratio > 1:
            verdict = _confirmed_in_doubles(lp, verdict, options)
        if options.vertex and verdict.status == Status.optimal:
            from ipm.driver.vertex import at_a_vertex  # loads HiGHS

            verdict = at_a_vertex(route.program, verdict, verifying_tol(options, lp), log.time_left)
        return result_of(held, verdict, log, settings, options.tol)


def _warn_of_round_off(program: Minimisation) -> None:
    if program.dropped is None:
        return
    lp, entries = program.lp, np.flatnonzero(program.dropped)
    rows, cols, shown = row_names(lp), col_names(lp), entries[:MOST_NAMED]
    places = zip(lp.A.indices[shown], np.searchsorted(lp.A.indptr, shown, "right") - 1, strict=True)
    where = ", ".join(f"({rows[i]}, {cols[j]})" for i, j in places)
    warnings.warn(
        f"{entries.size:,} of the matrix's entries, up to {abs(lp.A.data[entries]).max():.1e}, are "
        f"round-off beside their row and column, and are dropped for the solve: at {where}"
        f"{', …' * (entries.size > MOST_NAMED)}. keep_round_off=True keeps them",
        stacklevel=4,
    )


def _confirmed_in_doubles(lp: LinearProgram, verdict: Verdict, options: Options) -> Verdict:
    """The round-off that fewer bits must forgive would hide what a double's data can say."""
    program, ray = (
        Minimisation(at_least_in_doubles(lp, options.arithmetic_for(lp))),
        verdict.certificate,
    )
    tol, found = float(verifying_tol(options, lp)), verdict.verification
    if ray is not None and ray.any():
        found = prove_ray(program, verdict.status, ray, tol, 1.0)[0]
    elif verdict.x is not None and verdict.y is not None and found.gap_error <= tol:
        found = prove_optimal(residuals_at(program, verdict.x, verdict.y), tol)
    message = f"it seems {verdict.status} in {options.precision} bits, but in 53 {found.reason}"
    return verdict if found.ok else failure(message)


@contextmanager
def held_for(lp: LinearProgram, options: Options) -> Iterator[tuple[LinearProgram, Options]]:
    """The program and the tolerance in the arithmetic of the solve, for as long as that lasts."""
    arithmetic = options.arithmetic_for(lp)
    lp = lp.held_in(arithmetic)
    if type(tol := arithmetic.positive("tol", options.tol)) is not type(options.tol):
        options = replace(options, tol=tol)
    # The loop tests for non-finite values itself.
    with np.errstate(all="ignore"), arithmetic.solving(), single_threaded(options.threads):
        yield lp, options


def multiplicities(lp: LinearProgram, options: Options) -> Vector | None:
    if options.multiplicity is None:
        return None
    counts = as_vector("multiplicity", options.multiplicity, lp.shape[1])
    if not lp.is_standard:
        raise ValueError("multiplicity needs a standard-form LP: min c'x, Ax = b, x >= 0")
    if (counts < 1).any() or (counts != np.rint(counts)).any():
        raise ValueError("multiplicity must hold whole numbers, each at least 1")
    return lp.arithmetic.array(counts)


class Route:
    """The attempts on one program. `purpose` goes before their names, if it is not the user's."""

    def __init__(
        self, lp: LinearProgram, method: Method, options: Options, log: Log, purpose: str = ""
    ) -> None:
        self._lp, self._method, self._options, self._log = lp, method, options, log
        self._purpose, self.program = purpose, Minimisation(lp, not options.keep_round_off)

    def decide(self) -> Verdict:
        """Without the entries that are round-off; and with them, should they turn out to matter."""
        verdict = self._within_tolerance()
        if self.program.dropped is not None and not verdict.is_final:
            self._purpose += "with its round-off: "
            self.program = Minimisation(self._lp, drop_round_off=False)
            verdict = self._within_tolerance()
        return verdict

    def _within_tolerance(self) -> Verdict:
        program, options = self.program, self._options
        tol = verifying_tol(options, self._lp)
        if (crossed := program.lower > program.upper).any():
            excess, found = (
                (program.lower - program.upper)[crossed].max(),
                check_bounds(program, tol),
            )
            first = infeasible_by(excess / 2, found, self._lp.arithmetic.full(self._lp.shape[0], 0))
            first = first._replace(
                message=f"{first.message}; a lower bound exceeds its upper bound"
            )
        else:
            first = self._attempts(program.cleaned.lp)
        # A given start and multiplicities belong to the standard form, which has no ranges.
        is_standard = options.has_point or options.multiplicity is not None
        if first.verification.reason is not Rejection.WITHIN_TOLERANCE or is_standard:
            return first
        widening, verdict = Widening(program, tol), first
        while widened := widening.after(verdict.certificate):
            verdict = self._attempts(widened, "widened: ")
            if verdict.status == Status.optimal:
                return verdict._replace(message=f"{verdict.message}; {first.message}")
            if verdict.status != Status.numerical_failure:
                return verdict
            if not verdict.is_final:  # no certificate asks for more width, so more would not help
                break
        last = self._log.last_iterate()
        if (point := last and residuals_at(program, *last)) and chain_errors(point)[0] > tol:
            found = replace(first.verification, ok=True, reason="")
            message = (
                f"verified infeasible: {first.message}; a chain of rows magnifies it past that"
            )
            return first._replace(status=Status.infeasible, message=message, verification=found)
        return failure(f"{first.message}, and no point within that was found; try another tol")

    def _attempts(self, lp: LinearProgram, purpose: str = "") -> Verdict:
        method, options, purpose = self._method, self._options, self._purpose + purpose
        relaxation = Relaxation(lp, isinstance(method, WithFallback) and bool(options.presolve))
        table = attempts_of(method, options, lp.is_linear)
        waiting = list(table)
        while waiting:
            verdict = self._make_in_time(attempt := waiting.pop(0), relaxation.program())
            if self._brings_back_bounds(relaxation, verdict):
                verdict, waiting = failure("a bound that was left out matters"), list(table)
            self._log.end_attempt(purpose + attempt.name, verdict.status, verdict.message)
            if verdict.is_final:
                break
        if attempt.is_for_a_failed_start:
            cause = self._log.attempts[-2].message
            return verdict._replace(message=f"{verdict.message}, through the embedding: {cause}")
        return verdict

    def _make_in_time(self, attempt: Attempt, lp: LinearProgram) -> Verdict:
        with suppress(Abandoned), abandon_when(self._log.is_overdue):
            return self._make(attempt, lp)
        limit = self._log.limit_reached()
        assert limit is not None
        return Verdict(*limit)

    def _make(self, attempt: Attempt, lp: LinearProgram) -> Verdict:
        verifier = self._verifier(lp, attempt.presolve and bool(self._options.presolve))
        if attempt is CERTIFICATE:
            return self._find_certificate(verifier)
        if verdict := verifier.verdict_of_presolve():
            if verdict.is_final:
                return verdict
            self._log.end_attempt(self._purpose + "presolve", verdict.status, verdict.message)
            verifier = self._verifier(lp, presolve=False)
        method = self._method
        if isinstance(method, WithFallback):
            method = method.dependable if attempt.start == "embedding" else method.fast
        return Phases(verifier, self._options, self._log, attempt).run(method)

    def _verifier(self, lp: LinearProgram, presolve: bool) -> Verifier:
        options = self._options
        prepared = prepare(lp, presolve, bool(options.scale), multiplicities(lp, options))
        return Verifier(prepared, options, self.program)

    def _brings_back_bounds(self, relaxation: Relaxation, verdict: Verdict) -> bool:
        if verdict.status == Status.unbounded:
            return relaxation.restore_bounds_broken_by(verdict.certificate, is_ray=True)
        last = None if verdict.is_final else self._log.last_iterate()
        return relaxation.restore_bounds_broken_by(last[0] if last else None)

    def _find_certificate(self, verifier: Verifier) -> Verdict:
        """Whether a QP is infeasible, and whether it has a ray, are linear questions."""
        qp, method, log = verifier.prepared.lp, self._method, self._log.aside(self._method.max_iter)
        options = replace(self._options, stop="relative", tol=1e-8, start=method.start, warm=None)
        claim = Status.infeasible
        costless = Route(qp.without_objective(), method, options, log)
        ray = costless._attempts(costless.program.cleaned.lp).certificate
        if ray is None:
            claim = Status.unbounded
            ray = Route(flat_directions_of(qp), method, options, log).decide().x
        self._log.absorb(log)
        verdict = None if ray is None else verifier.judge_ray(claim, ray)
        return verdict or failure("the QP is neither proved infeasible nor unbounded")


def _find_feasible_point(
    program: Minimisation, method: Method, options: Options, log: Log, ray: Verdict
) -> Verdict:
    """A ray proves only the dual infeasible. The program is unbounded if it is feasible as well."""
    assert ray.certificate is not None
    start = method.start if options.has_point else options.start
    tol = min(options.tol, LOOSE_TOL)
    search = replace(
        options, stop="relative", tol=tol, start=start, finite_termination=False, warm=None
    )
    verdict = Route(
        program.lp.without_objective(), method, search, log, "feasible point: "
    ).decide()
    if verdict.status == Status.infeasible:
        return verdict
    if verdict.status != Status.optimal or verdict.x is None:
        return verdict._replace(
            message=f"the dual is infeasible; for the primal: {verdict.message}"
        )
    found = prove_unbounded(program, verdict.x, ray.certificate, options.tol)
    if not found.ok:
        return failure(f"the dual is infeasible, but the verifier rejects the ray: {found.reason}")
    return ray._replace(verification=found, x=verdict.x, y=verdict.y)
