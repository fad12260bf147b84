"""The Result that a verdict and a solve's account add up to."""

from dataclasses import replace

import numpy as np

from ipm.arithmetic.text import is_nan
from ipm.check.program import Minimisation
from ipm.driver.log import Log
from ipm.driver.loop import Verdict
from ipm.driver.search import prove_optimal, residuals_at
from ipm.linalg.exact import exact_objective, reduced_costs
from ipm.linalg.products import Compressed
from ipm.problem import LinearProgram
from ipm.result import Result, Status


def result_of(
    lp: LinearProgram, verdict: Verdict, log: Log, settings: dict[str, object], tol: float
) -> Result:
    m, n = lp.shape
    x, y = verdict.x, verdict.y
    if x is None or y is None:
        x, y = log.last_iterate() or (np.full(n, np.nan), np.full(m, np.nan))
    x, y = lp.arithmetic.array(x), lp.arithmetic.array(y)
    objective = {Status.infeasible: np.nan, Status.unbounded: -lp.sense * np.inf}
    Q = None if lp.Q is None else Compressed.columns_of(lp.Q)
    z = reduced_costs(Compressed.columns_of(lp.A), Q, lp.c, x, y).value
    if verdict.partition:
        z[verdict.partition.columns] = 0.0
    if verdict.basis:
        z[verdict.basis.cols == "basic"] = 0.0
    verification = verdict.verification
    if verdict.status not in objective and is_nan(verification.gap_error):
        verification = replace(prove_optimal(residuals_at(Minimisation(lp), x, y), tol), ok=False)
    equations = log.state.equations if log.state else None
    return Result(
        status=verdict.status,
        message=verdict.message,
        objective=objective.get(verdict.status, exact_objective(Q, lp.c, x) + lp.offset),
        x=x,
        row_duals=y,
        reduced_costs=z,
        certificate=verdict.certificate if verdict.status in objective else None,
        verification=verification,
        iterations=log.iterations,
        back_solves=log.tally.pop("back_solves", 0),
        seconds=log.seconds,
        trace=tuple(log.trace),
        n=equations.n if equations else 0,
        m=equations.form.b.size if equations else 0,
        linear_algebra=equations.system.name if equations else "",
        settings=settings,
        interrupted=log.interrupted and verdict.status == Status.iteration_limit,
        partition=verdict.partition,
        monitors=log.monitors.reports() if log.monitors else {},
        events=dict(+log.tally),
        attempts=tuple(log.attempts),
        presolved_shape=log.presolved_shape,
        basis=verdict.basis,
    )
