"""`linprog`: SciPy's arguments in, SciPy's result out."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from ipm.formats.log import IterationLog, describe_result
from ipm.methods import METHODS, settings_of
from ipm.options import Options
from ipm.problem import INFINITE_BOUND, LinearProgram
from ipm.result import Progress, Result, Status
from ipm.solve import solve
from ipm.support.arrays import Vector, as_matrix, as_vector, widened

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_STATUS_CODES = {
    Status.optimal: 0,
    Status.iteration_limit: 1,
    Status.time_limit: 1,
    Status.infeasible: 2,
    Status.unbounded: 3,
    Status.numerical_failure: 4,
}
_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "simplex", "revised simplex")
_SCIPY_OPTIONS = {"maxiter": "max_iter", "ipm_optimality_tolerance": "tol", "autoscale": "scale"}


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: Any = "auto",
    callback: "Callable[[OptimizeResult], object] | None" = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> "OptimizeResult":
    """Minimise c'x subject to A_ub x ≤ b_ub, A_eq x = b_eq and `bounds`, as SciPy's `linprog` does.

    `method` is an algorithm of `ipm.solve`; SciPy's own names mean "auto", with a vertex where
    SciPy gives one. `options` takes `maxiter`, `disp` and the keywords of `ipm.solve`. `callback`
    sees every iterate, and stops the solve (with status 1) by returning true or raising
    StopIteration.
    """
    c = _flat_vector("c", c)
    if not c.size:
        raise ValueError("c must have at least one entry")
    A_ub, b_ub = _constraints("ub", A_ub, b_ub, c.size)
    A_eq, b_eq = _constraints("eq", A_eq, b_eq, c.size)
    if integrality is not None and np.any(integrality):
        raise ValueError("integrality must be all zeros: ipm solves continuous problems only")
    if x0 is not None:
        _warn("x0 is ignored: the method chooses an interior start", stacklevel=2)
    lower, upper = _bounds(bounds, c.size)
    if isinstance(method, str) and method.lower() in _SCIPY_METHODS:
        options = {"vertex": method.lower() != "interior-point", **(options or {})}
        method = "auto"
    settings = _settings(options or {}, method)
    if settings.get("precision") is not None:
        raise ValueError("linprog works in doubles, as SciPy's does: give precision to ipm.solve")
    if cause := _impossible_limit(b_ub, b_eq, lower, upper):
        return _summary(Status.infeasible, cause, iterations=0)
    lp = LinearProgram(
        c,
        sp.vstack([A_ub, A_eq]),
        np.concatenate([np.full(b_ub.size, -np.inf), b_eq]),
        np.concatenate([b_ub, b_eq]),
        lower,
        upper,
    )
    log = IterationLog() if settings.pop("disp", False) else None

    def observe(progress: Progress) -> bool:
        if log:
            print(log.report(progress))
        try:
            return callback is not None and bool(callback(_iterate(lp, b_ub, b_eq, progress)))
        except StopIteration:
            return True

    result = solve(lp, method, callback=observe if log or callback else None, **settings)
    if log:
        print(f"\n{describe_result(result)}")
    return _answer(lp, b_ub, b_eq, result)


def _iterate(lp: LinearProgram, b_ub: Vector, b_eq: Vector, progress: Progress) -> "OptimizeResult":
    state = {"status": 0, "success": False, "message": "", "phase": 2, "complete": False}
    return _record(**_point(lp, b_ub, b_eq, progress.x), **state, nit=progress.row.iteration)


def _answer(lp: LinearProgram, b_ub: Vector, b_eq: Vector, result: Result) -> "OptimizeResult":
    answer = _summary(result.status, result.message, result.iterations)
    if result.status in (Status.infeasible, Status.unbounded):
        return answer
    answer.update(_point(lp, b_ub, b_eq, result.x))
    x, y, z = result.x, result.row_duals, result.reduced_costs
    answer.ineqlin.update(residual=answer.slack, marginals=y[: b_ub.size])
    answer.eqlin.update(residual=answer.con, marginals=y[b_ub.size :])
    lower, upper = lp.col_lower, lp.col_upper
    answer.lower.update(residual=x - lower, marginals=np.where(lower > -np.inf, z.clip(min=0), 0))
    answer.upper.update(residual=upper - x, marginals=np.where(upper < np.inf, z.clip(max=0), 0))
    return answer


def _point(lp: LinearProgram, b_ub: Vector, b_eq: Vector, x: Vector) -> dict[str, Any]:
    """SciPy's fields for a point of the LP, whose inequality rows come first."""
    left_ub, left_eq = np.split(lp.A @ x, [b_ub.size])
    return {"x": x.copy(), "fun": float(lp.c @ x), "slack": b_ub - left_ub, "con": b_eq - left_eq}


def _summary(status: Status, message: str, iterations: int) -> "OptimizeResult":
    """SciPy's result, with None in each field that describes a point."""
    sides = ("ineqlin", "eqlin", "lower", "upper")
    return _record(
        **dict.fromkeys(("x", "fun", "slack", "con")),
        status=_STATUS_CODES[status],
        success=status == Status.optimal,
        message=f"{status}: {message}",
        nit=iterations,
        crossover_nit=0,
        mip_node_count=0,
        mip_dual_bound=0.0,
        mip_gap=0.0,
        **{name: _record(residual=None, marginals=None) for name in sides},
    )


def _record(**entries: Any) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult  # slow to import, and only linprog needs it

    return OptimizeResult(entries)


def _warn(message: str, stacklevel: int) -> None:
    from scipy.optimize import OptimizeWarning

    warnings.warn(message, OptimizeWarning, stacklevel=stacklevel + 1)


def _flat_vector(name: str, data: Any, size: int | None = None) -> Vector:
    """SciPy lets a vector be a scalar, a row or a column, but repeats no scalar."""
    if sp.issparse(data):
        data = widened(data).toarray()
    try:
        data = np.atleast_1d(np.asarray(data).squeeze())
    except ValueError:
        raise ValueError(f"{name} must be a flat array of real numbers") from None
    return as_vector(name, data, size)


def _constraints(kind: str, A: Any, b: ArrayLike | None, n: int) -> tuple[sp.csc_array, Vector]:
    matrix = as_matrix(f"A_{kind}", [] if A is None else A, n)
    rhs = _flat_vector(f"b_{kind}", [] if b is None else b)
    if rhs.size != matrix.shape[0]:
        raise ValueError(
            f"A_{kind} has {matrix.shape[0]} rows, but b_{kind} has {rhs.size} entries"
        )
    return matrix, rhs


def _bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    if hasattr(bounds, "lb"):  # a scipy.optimize.Bounds
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    table = np.atleast_2d(np.array([] if bounds is None else bounds, dtype=object))
    if not table.size:
        table = np.array([[0, None]])
    if table.shape in ((1, 2), (2, 1)):
        table = table.reshape(1, 2)
    elif table.shape != (n, 2):
        raise ValueError(f"bounds must be one (lower, upper) pair or {n}, one for each entry of c")
    try:
        pairs = table.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"bounds must be pairs of numbers or None: {error}") from None
    absent = np.isnan(pairs)
    if any(entry is not None for entry in table[absent]):
        _warn("NaN in bounds is read as no bound, as SciPy reads it", stacklevel=3)
    pairs = np.where(absent, [-np.inf, np.inf], pairs)
    lower, upper = np.broadcast_to(pairs, (n, 2)).T
    return lower, upper


def _impossible_limit(b_ub: Vector, b_eq: Vector, lower: Vector, upper: Vector) -> str | None:
    """Why no point is feasible, if a limit is infinite on the side that binds."""
    demands = {"b_ub[{}]": -b_ub, "b_eq[{}]": abs(b_eq), "bounds[{}]": np.maximum(lower, -upper)}
    for name, demand in demands.items():
        if (infinite := demand >= INFINITE_BOUND).any():
            where = name.format(infinite.argmax())
            return f"no value can satisfy {where}, as 1e20 or more in size means infinity"
    return None


def _settings(options: Mapping[str, Any], method: Any) -> dict[str, Any]:
    """Keywords for `solve`. As in SciPy, an unknown option gets a warning."""
    methods = METHODS.values() if isinstance(method, str) else [method]
    known = {"disp", *(field.name for field in fields(Options))}.union(*map(settings_of, methods))
    settings = {_SCIPY_OPTIONS.get(key, key): value for key, value in options.items()}
    known.remove("warm")
    if unknown := sorted(settings.keys() - known):
        _warn(f"unknown options are ignored: {', '.join(unknown)}", stacklevel=3)
    return {key: value for key, value in settings.items() if key in known and value is not None}
