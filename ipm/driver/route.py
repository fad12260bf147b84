"""From an LP to a result: prepare, iterate, fall back if need be, restore."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ipm.arrays import Vector, as_vector
from ipm.driver.judges import LOOSE_TOL, certify
from ipm.driver.log import Log
from ipm.driver.loop import Verdict, failure
from ipm.driver.phases import Phases
from ipm.linalg.products import Lines
from ipm.methods.method import Method, WithFallback, settings_of
from ipm.options import Options, Start
from ipm.prepare import Prepared, prepare
from ipm.prepare.model import Model
from ipm.problem import LinearProgram
from ipm.result import Progress, Result, Status
from ipm.verify import verify_infeasible, verify_optimal, verify_unbounded

REJECTED = failure("the verifier rejects presolve's answer")
# Iterations within which a route must gain while another is waiting. The last is never hurried.
FAST_PATIENCE, DEPENDABLE_PATIENCE = 8, 40


def run(
    lp: LinearProgram,
    method: Method,
    options: Options,
    callback: Callable[[Progress], object] | None,
) -> Result:
    log = Log(options, callback)
    with np.errstate(all="ignore"):  # the loop tests for non-finite values itself
        verdict = _decide(lp, method, options, log)
        if verdict.status == Status.unbounded:
            verdict = _find_feasible_point(lp, method, options, log, verdict)
        return _result(lp, verdict, log, {"algorithm": method.name} | settings_of(method), options)


def multiplicities(lp: LinearProgram, options: Options) -> Vector | None:
    if options.multiplicity is None:
        return None
    counts = as_vector("multiplicity", options.multiplicity, lp.shape[1])
    if not lp.is_standard:
        raise ValueError("multiplicity needs a standard-form LP: min c'x, Ax = b, x >= 0")
    if (counts < 1).any() or (counts != np.rint(counts)).any():
        raise ValueError("multiplicity must hold whole numbers, each at least 1")
    return counts


def _decide(lp: LinearProgram, method: Method, options: Options, log: Log) -> Verdict:
    no_multipliers = np.zeros(lp.shape[0])
    if (lp.col_lower > lp.col_upper).any() or (lp.row_lower > lp.row_upper).any():
        found = verify_infeasible(lp, no_multipliers)
        message = "a lower bound exceeds its upper bound"
        return Verdict(Status.infeasible, message, found, certificate=no_multipliers)
    for count, verdict in enumerate(_attempts(lp, method, options, log)):
        log.tally["restarts"] += count > 0
        if verdict.status != Status.numerical_failure:
            break
    return verdict


def _attempts(lp: LinearProgram, method: Method, options: Options, log: Log) -> Iterator[Verdict]:
    """Verdicts from ever more cautious routes. Only a method with a fallback has several."""
    assert options.start is not None
    weights = multiplicities(lp, options)
    reduce, scale = bool(options.presolve), bool(options.scale)

    def attempt(prepared: Prepared, part: Method, start: Start, **manner: Any) -> Verdict:
        settled = _settled_by_presolve(prepared, options.tol)
        return settled or Phases(prepared, options, log, **manner).run(part, start)

    if not isinstance(method, WithFallback):
        verdict = attempt(prepare(lp, reduce, scale, weights), method, options.start)
        yield verdict
        if verdict is REJECTED:
            yield attempt(prepare(lp, False, scale), method, options.start)
        return

    if reduce and (relaxation := Model.of(lp).without_far_bounds()):
        relaxed = prepare(lp, reduce, scale, None, relaxation)
        yield attempt(relaxed, method.fast, options.start, patience=FAST_PATIENCE)
    prepared = prepare(lp, reduce, scale, weights)
    yield attempt(prepared, method.fast, options.start, patience=FAST_PATIENCE)
    fall_back = partial(attempt, part=method.dependable, start="embedding", in_need=True)
    if reduce:
        yield fall_back(prepared, patience=DEPENDABLE_PATIENCE)
        prepared = prepare(lp, False, scale)
    yield fall_back(prepared)


def _settled_by_presolve(prepared: Prepared, tol: float) -> Verdict | None:
    """The verdict, if presolve left nothing to iterate on; a failure if that doesn't verify."""
    if prepared.presolved is None:
        return None
    model, conflict = prepared.presolved.model, prepared.presolved.conflict
    zero_x, zero_y = np.zeros(prepared.form.c.size), np.zeros(prepared.form.b.size)
    if conflict is not None:
        y = conflict[prepared.standardised.rows]
        return certify(prepared, Status.infeasible, zero_x, y, tol) or REJECTED
    if model.c.size:
        return None
    x, y = prepared.restore(zero_x, zero_y)
    found = verify_optimal(prepared.lp, x, y, tol)
    return Verdict(Status.optimal, "solved by presolve", found, x, y) if found.ok else REJECTED


def _find_feasible_point(
    lp: LinearProgram, method: Method, options: Options, log: Log, ray: Verdict
) -> Verdict:
    """A ray proves only the dual infeasible. The LP is unbounded if it is feasible as well."""
    assert ray.certificate is not None
    costless = copy(lp)
    costless.c, costless.offset = np.zeros_like(lp.c), 0.0
    start = method.start if options.has_point else options.start
    options = replace(options, stop="relative", start=start, finite_termination=False)
    log.tally["restarts"] += 1
    verdict = _decide(costless, method, replace(options, tol=min(options.tol, LOOSE_TOL)), log)
    if verdict.status == Status.infeasible:
        return verdict
    if verdict.status != Status.optimal or verdict.x is None:
        return verdict._replace(
            message=f"the dual is infeasible; for the primal: {verdict.message}"
        )
    found = verify_unbounded(lp, verdict.x, ray.certificate, options.tol)
    assert found.ok, "both halves were verified"
    return ray._replace(verification=found, x=verdict.x, y=verdict.y)


def _result(
    lp: LinearProgram, verdict: Verdict, log: Log, settings: dict[str, object], options: Options
) -> Result:
    m, n = lp.shape
    x, y = verdict.x, verdict.y
    if x is None or y is None:
        x, y = log.last_iterate() or (np.full(n, np.nan), np.full(m, np.nan))
    objective = {Status.infeasible: np.nan, Status.unbounded: -lp.sense * np.inf}
    reduced_costs = lp.c - Lines.columns_of(lp.A).times(y)
    if verdict.partition:
        reduced_costs[verdict.partition.columns] = 0.0
    verification = verdict.verification
    if verdict.status not in objective and np.isnan(verification.gap_error):
        verification = replace(verify_optimal(lp, x, y, options.tol), ok=False)
    equations = log.state.equations if log.state else None
    return Result(
        status=verdict.status,
        message=verdict.message,
        objective=objective.get(verdict.status, float(lp.c @ x) + lp.offset),
        x=x,
        row_duals=y,
        reduced_costs=reduced_costs,
        certificate=verdict.certificate,
        verification=verification,
        iterations=log.iterations,
        back_solves=log.tally.pop("back_solves", 0),
        seconds=log.seconds,
        trace=tuple(log.trace),
        n=equations.n if equations else 0,
        m=equations.form.b.size if equations else 0,
        linear_algebra=equations.system.name if equations else "",
        settings=settings | options.describe(),
        interrupted=log.interrupted and verdict.status == Status.iteration_limit,
        partition=verdict.partition,
        monitors=log.monitors.reports() if log.monitors else {},
        events=dict(+log.tally),
    )
