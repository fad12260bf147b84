"""HiGHS's two interior-point codes."""

from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np

from ipm import LinearProgram, Status
from ipm.study.execution.peer_codes.answer import Answer, Unsupported, upper_triangle
from ipm.support.arrays import Vector
from ipm.support.highs import highs_with

_BANNERS = {"ipx": "IPX version", "hipo": "Running HiPO"}
_STATUSES = {
    "kOptimal": Status.optimal,
    "kInfeasible": Status.infeasible,
    "kUnbounded": Status.unbounded,
    "kUnboundedOrInfeasible": Status.unbounded,
    "kIterationLimit": Status.iteration_limit,
    "kTimeLimit": Status.time_limit,
}


def solve(
    method: str,
    lp: LinearProgram,
    tol: float = 1e-8,
    max_iter: int | None = None,
    time_limit: float | None = None,
    presolve: bool = True,
    threads: int = 1,
) -> Answer:
    """HiGHS's "ipx" or "hipo". Help from the simplex method counts as a failure."""
    if method == "ipx" and not lp.is_linear:
        raise Unsupported("HiGHS's ipx is for LPs; for a QP take highs_hipo, piqp or clarabel")
    _check_it_runs(method)
    feasibility = max(10 * tol, 1e-10)  # HiGHS's default ratio, and the least that it accepts
    solver = load(
        lp,
        output_flag=False,
        solver=method,
        threads=threads,
        presolve="on" if presolve else "off",
        ipm_optimality_tolerance=tol,
        primal_feasibility_tolerance=feasibility,
        dual_feasibility_tolerance=feasibility,
        ipm_iteration_limit=max_iter,
        time_limit=time_limit,
        allow_unbounded_or_infeasible=True,  # or the simplex method would be called to tell which
    )
    began = perf_counter()
    solver.run()
    seconds = perf_counter() - began

    info, solution, said = solver.getInfo(), solver.getSolution(), solver.getModelStatus().name
    if info.simplex_iteration_count > 0:
        said += f" only after {info.simplex_iteration_count} simplex iterations"
    m, n = lp.shape
    x = np.array(solution.col_value) if solution.value_valid else np.full(n, np.nan)
    y = np.array(solution.row_dual) if solution.dual_valid else np.full(m, np.nan)
    status = _STATUSES.get(said, Status.numerical_failure)
    # HiGHS gives no ray for an unbounded QP, so its last iterate is tried.
    has_ray = lp.is_linear or status is not Status.unbounded
    ray = partial(_ray, solver, status) if has_ray else None
    iterations = max(info.ipm_iteration_count, 0)
    return Answer.of_minimisation(lp, status, said, x, y, iterations, seconds, ray)


def _ray(solver: Any, status: Status) -> Vector:
    """HiGHS finds it by the simplex method, in what is left of the time limit."""
    _, found, ray = solver.getPrimalRay() if status is Status.unbounded else solver.getDualRay()
    return np.array(ray) if found else np.full(len(ray), np.nan)


def load(lp: LinearProgram, **options: Any) -> Any:
    import highspy

    # HiGHS refuses to run if an earlier solve in this process chose another number of threads.
    highspy.Highs.resetGlobalScheduler(True)
    solver = highs_with(lp, **{"run_crossover": "off", "threads": 1, **options})
    if not lp.is_linear:
        Q, triangular = upper_triangle(lp).T.tocsc(), int(highspy.HessianFormat.kTriangular)
        entries = Q.indptr, Q.indices, Q.data
        if solver.passHessian(lp.c.size, Q.nnz, triangular, *entries) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refuses Q")
    return solver


@cache
def _check_it_runs(method: str) -> None:
    """Read the log of one small solve: HiGHS falls back on other methods rather than fail."""
    lp = LinearProgram.standard([[1, 2, 3], [3, 1, 1]], [6, 5], [1, 1, 1])
    with TemporaryDirectory() as folder:
        log = Path(folder, "log")
        options = {"log_to_console": False, "log_file": str(log), "presolve": "off"}
        solver = load(lp, **options, solver=method)
        solver.run()
        solver.setOptionValue("log_file", "")
        if _BANNERS[method] not in log.read_text():
            raise ImportError(f"this HiGHS ran another method when asked for {method}")
