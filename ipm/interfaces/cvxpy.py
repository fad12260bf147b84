"""For CVXPY: `problem.solve(solver=IPM())`."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from typing import Any

import cvxpy
import numpy as np
import scipy.sparse as sp
from cvxpy import settings as keys
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from cvxpy.reductions.utilities import ReducedMat

from ipm.interfaces.common import WITH_POINT, solve_with_log
from ipm.problem import LinearProgram, QuadraticProgram
from ipm.result import Result, Status

__all__ = ["IPM", "as_program"]

Shape = tuple[int, ...]

_STATUSES = {
    Status.optimal: cvxpy.OPTIMAL,
    Status.infeasible: cvxpy.INFEASIBLE,
    Status.unbounded: cvxpy.UNBOUNDED,
    Status.iteration_limit: cvxpy.USER_LIMIT,
    Status.time_limit: cvxpy.USER_LIMIT,
}


class IPM(QpSolver):
    """A CVXPY solver for LPs and convex QPs.

    The options are the keywords of `ipm.solve`. Those given to `problem.solve` override them.
    Afterwards `problem.solver_stats.extra_stats` is the `ipm.Result`.
    """

    BOUNDED_VARIABLES = True

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.options = options

    def __eq__(self, other: object) -> bool:
        """CVXPY reuses a compiled problem, and with it the earlier solver, if the two are equal."""
        try:
            return type(self) is type(other) and vars(self) == vars(other)
        except ValueError:  # an option holds an array
            return False

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "IPM"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{ipm, title = {ipm}, author = {{The ipm project}}}"

    def can_solve(self, problem_form: Any) -> bool:
        """Refuse a cone by name, since CVXPY's own refusal gives no cause."""
        if super().can_solve(problem_form):
            return True
        cones = problem_form.cones(quad_obj=True) - set(self.SUPPORTED_CONSTRAINTS)
        if not cones:
            return False
        names = ", ".join(sorted(cone.__name__ for cone in cones))
        raise cvxpy.SolverError(
            f"ipm takes only linear constraints, but this problem needs the cones {names}"
        )

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        if problem.P is None:  # use_quad_obj=False leaves none, but QpSolver needs one
            if problem.cone_dims.soc:
                raise cvxpy.SolverError("use_quad_obj=False makes cones, and ipm takes none")
            problem, n = copy(problem), problem.x.size
            zero = sp.csc_array((n * n, problem.total_param_size + 1))
            problem.reduced_P = ReducedMat(zero, n, quad_form=True)
        data, inverse_data = super().apply(problem)
        data[keys.OFFSET] = inverse_data[keys.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Result:
        options = self.options | solver_opts
        options.pop("use_quad_obj", None)  # CVXPY's own, which it passes on
        cache = {} if solver_cache is None else solver_cache
        earlier = cache.get(self.name()) if warm_start else None
        result = cache[self.name()] = solve_with_log(_program(data), options, verbose, earlier)
        return result

    def invert(self, result: Result, inverse_data: Any) -> Solution:
        if result.status not in _STATUSES:
            raise cvxpy.SolverError(f"ipm failed: {result.message}")
        status = _STATUSES[result.status]
        statistics = {
            keys.NUM_ITERS: result.iterations,
            keys.SOLVE_TIME: result.seconds,
            keys.EXTRA_STATS: result,
        }
        constraints = [*inverse_data[self.EQ_CONSTR], *inverse_data[self.NEQ_CONSTR]]

        def duals(multipliers: Any) -> dict[int, Any]:
            # CVXPY's Lagrangian adds y'(Ax − b), and ours subtracts it.
            return get_dual_values(-multipliers, extract_dual_value, constraints)

        if result.status in WITH_POINT:
            values = {inverse_data[self.VAR_ID]: result.x}
            return Solution(status, result.objective, values, duals(result.row_duals), statistics)
        solution = failure_solution(status, statistics)
        if result.status == Status.infeasible and result.certificate is not None:
            solution.dual_vars = duals(result.certificate)
        return solution


def as_program(problem: cvxpy.Problem) -> LinearProgram:
    """The LP or QP that CVXPY makes of the problem, in its sense and with its names.

    A column is named after its variable, as in `x[3,7]`. A row is named after its constraint's
    label, or else its place in `problem.constraints`, as in `constraint2[7]`. The columns and rows
    that CVXPY adds for functions such as `abs` are named `auxiliary`.
    """
    if not problem.variables():
        raise ValueError("the problem has no variables")
    data, _, _ = problem.get_problem_data(IPM())
    canonical = data[keys.PARAM_PROB]
    variables = sorted(canonical.variables, key=lambda v: canonical.var_id_to_col[v.id])
    own = {v.id: (v.name(), v.shape) for v in problem.variables()}
    labels = {
        c.id: (c.label or f"constraint{k}", c.shape) for k, c in enumerate(problem.constraints)
    }
    return _program(
        data,
        maximize=isinstance(problem.objective, cvxpy.Maximize),
        col_names=_names(variables, own),
        row_names=_names(canonical.constraints, labels),
    )


def _program(data: dict[str, Any], maximize: bool = False, **names: Any) -> LinearProgram:
    """CVXPY states: minimise ½x'Px + q'x + offset subject to Ax = b, Fx ≤ g and bounds."""
    sign = -1.0 if maximize else 1.0  # it has negated an objective to maximise
    P, b, g = data[keys.P], data[keys.B], data[keys.G]
    lower, upper = data[keys.LOWER_BOUNDS], data[keys.UPPER_BOUNDS]
    linear = (
        sign * data[keys.Q],
        sp.vstack([data[keys.A], data[keys.F]]),
        np.concatenate([b, np.full(g.size, -np.inf)]),
        np.concatenate([b, g]),
        -np.inf if lower is None else lower,
        np.inf if upper is None else upper,
    )
    keywords = {"offset": sign * data[keys.OFFSET], "maximize": maximize, **names}
    if not P.count_nonzero():
        return LinearProgram(*linear, **keywords)
    return QuadraticProgram(sign * (P + P.T) / 2, *linear, **keywords)


def _names(blocks: Sequence[Any], known: dict[int, tuple[str, Shape]]) -> list[str]:
    """A name for each entry of these variables or constraints, given the user's own by their ids.

    Blocks of one name, such as the constraints that a loop labelled, get their number as a first
    index. So names are unique, and those blocks still form one group.
    """
    described = [known.get(block.id, ("auxiliary", block.shape)) for block in blocks]
    totals, seen = Counter(stem for stem, _ in described), Counter[str]()
    names = []
    for block, (stem, shape) in zip(blocks, described, strict=True):
        number = (seen[stem],) if totals[stem] > 1 else ()
        seen[stem] += 1
        if block.size != math.prod(shape):  # only a triangle of a symmetric matrix is kept, say
            shape = (block.size,)
        for index in np.ndindex(*shape[::-1]):  # in CVXPY's order the first varies fastest
            subscript = ",".join(map(str, number + index[::-1]))
            names.append(f"{stem}[{subscript}]" if subscript else stem)
    return names
