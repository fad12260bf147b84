"""`solve`: check the request, run the phases, and report."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipm.methods.checks import require_between, require_count
from ipm.nonlinear.derivatives import wrong_curvature, wrong_slopes
from ipm.nonlinear.driver import Driver, Stop
from ipm.nonlinear.factor import WrongInertiaError
from ipm.nonlinear.methods import configure
from ipm.nonlinear.model import Model, NotFiniteError, Point
from ipm.nonlinear.phases import Answer, run_phases
from ipm.nonlinear.program import Program
from ipm.nonlinear.result import Result, TraceRow
from ipm.nonlinear.verify import verify_optimal
from ipm.result import Status, Verification
from ipm.support.arrays import Vector, as_vector
from ipm.support.threads import single_threaded

DEFAULT_MAX_ITER = 3000  # ends a run that creeps, long after one that converges


@single_threaded()
def solve(
    program: Program,
    x0: ArrayLike,
    algorithm: str = "primal_dual",
    *,
    tol: float = 1e-8,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    record_condition: bool = False,
    callback: Callable[[TraceRow], object] | None = None,
    **settings: Any,
) -> Result:
    """Find a local minimum of a smooth program from x0, which need not be feasible.

    `algorithm` is "primal_dual" (settings `sigma`, `r`) or "barrier" (`t0`, `t_factor`,
    `centring_tol`). `callback` gets each row of the trace, and stops the solve by returning true.
    """
    if not isinstance(program, Program):
        raise ValueError(f"program must be a nonlinear.Program, not a {type(program).__name__}")
    method = configure(algorithm, **settings)
    require_between("tol", tol, 0, 1)
    require_count("max_iter", max_iter)
    if not (time_limit is None or (isinstance(time_limit, Real) and time_limit >= 0)):
        raise ValueError(f"time_limit must be a number, at least 0, but is {time_limit!r}")
    x = as_vector("x0", x0)
    driver = Driver(method, x.size, max_iter, time_limit, record_condition, callback)
    model = Model(program, x.size)

    # Trial points may overflow or leave a function's domain; every value is checked instead.
    with np.errstate(all="ignore"):
        try:
            answer = run_phases(driver, model.inside(x), tol)
        except Stop as stop:
            answer = _unfinished(driver, model, stop.status, str(stop), tol)
        except (NotFiniteError, WrongInertiaError) as error:
            if not driver.iterations:
                raise ValueError(f"{error} at the starting point") from None
            reason = str(error) or "the Newton matrix is singular"
            answer = _unfinished(driver, model, Status.numerical_failure, reason, tol)
        if driver.latest and answer.status is not Status.time_limit and not driver.interrupted:
            answer = _with_derivatives_checked(answer, driver.latest.units.x[: x.size])
        objective, duals = _objective(answer), _duals(answer)

    limits = {"tol": tol, "max_iter": max_iter, "time_limit": time_limit}
    return Result(
        answer.status,
        answer.message,
        objective,
        answer.point.x,
        *duals,
        verification=answer.verification,
        iterations=driver.iterations,
        seconds=driver.seconds,
        trace=tuple(driver.trace),
        settings={"algorithm": algorithm, **limits, **asdict(method)},
        events=dict(driver.events),
        interrupted=driver.interrupted,
    )


def _unfinished(driver: Driver, model: Model, status: Status, message: str, tol: float) -> Answer:
    """The last iterate, with its KKT errors. One from phase I has no multipliers."""
    last = driver.latest
    assert last is not None
    point, duals, check = last.point, last.duals, Verification(False)
    if point.model is not model:
        point = Point(model, point.x[:-1])
        return Answer(status, message, point, 0 * point.rows, check)
    with suppress(NotFiniteError):  # that may be what ended the solve
        check = replace(verify_optimal(point, duals, last.units, tol), ok=False)
    return Answer(status, message, point, duals, check)


def _with_derivatives_checked(answer: Answer, units: Vector) -> Answer:
    """A verdict rests on the first derivatives, so it falls with them."""
    sizes = units + np.abs(answer.point.x)
    if wrong := wrong_slopes(answer.point, sizes):
        check = replace(answer.verification, ok=False, reason=wrong)
        message = f"{wrong}: check the derivatives"
        return Answer(Status.numerical_failure, message, answer.point, answer.duals, check)
    if wrong := wrong_curvature(answer.point, answer.duals, sizes):
        return answer._replace(message=f"{answer.message}; {wrong}")
    return answer


def _objective(answer: Answer) -> float:
    if answer.status in (Status.infeasible, Status.unbounded):
        return np.nan if answer.status is Status.infeasible else -np.inf
    try:
        return answer.point.f
    except (ArithmeticError, ValueError):  # phase I can end outside the objective's domain
        return np.nan


def _duals(answer: Answer) -> tuple[Vector, Vector, Vector]:
    """The multipliers of the inequalities, the equalities and the bounds."""
    point = answer.point
    z = -(point.jacobian.T @ answer.duals)
    if answer.status is not Status.infeasible:
        with suppress(ArithmeticError, ValueError):  # as for the objective
            z += point.gradient
    has_bound = np.isfinite(np.where(z > 0, point.model.lower, point.model.upper))
    return answer.duals[~point.is_equality], answer.duals[point.is_equality], z * has_bound
