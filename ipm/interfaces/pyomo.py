"""For Pyomo: importing this module registers `SolverFactory("ipm")`."""

import logging
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from math import inf
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr import identify_variables
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination
from pyomo.repn import generate_standard_repn
from pyomo.util.subsystems import TemporarySubsystemManager

from ipm.interfaces import common
from ipm.problem import LinearProgram, QuadraticProgram
from ipm.result import Result, Status

__all__ = ["IPM", "as_program"]

_STATUSES = {
    Status.optimal: (SolverStatus.ok, Termination.optimal),
    Status.infeasible: (SolverStatus.warning, Termination.infeasible),
    Status.unbounded: (SolverStatus.warning, Termination.unbounded),
    Status.iteration_limit: (SolverStatus.aborted, Termination.maxIterations),
    Status.time_limit: (SolverStatus.aborted, Termination.maxTimeLimit),
    Status.numerical_failure: (SolverStatus.error, Termination.solverFailure),
}
_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}
_SUFFIXES = ("dual", "rc")
# The keywords of Pyomo's own solvers and file writers that have no counterpart in `ipm.solve`.
_IGNORED = (
    *("warmstart_file", "keepfiles", "logfile", "solnfile", "report_timing", "select"),
    *("solver_io", "executable", "validate", "available", "use_signal_handling", "save_results"),
    *("raise_exception_on_nonoptimal_result", "writer_config", "file_determinism", "labeler"),
    *("skip_trivial_constraints", "output_fixed_variable_bounds", "show_section_timing"),
    *("row_order", "column_order", "linear_presolve", "scale_model"),
)


@pyo.SolverFactory.register("ipm", doc="Interior-point methods for LPs and convex QPs")
class IPM(OptSolver):
    """A Pyomo solver for LPs and convex QPs. Its `options` are the keywords of `ipm.solve`."""

    def __init__(self, options: Mapping[str, Any] | None = None, **more: Any) -> None:
        labels = {key: more.pop(key) for key in ("name", "doc") if key in more}
        options = {**(options or {}), **(more.pop("solver_options", None) or {})}
        options |= common.without_ignored(more, _IGNORED, stacklevel=3)
        super().__init__(type="ipm", options=options, **labels)
        self._capabilities.linear = self._capabilities.quadratic_objective = True
        self._earlier: Result | None = None

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in version("ipm").split(".") if part.isdigit())

    def solve(
        self,
        model: pyo.Block,
        *,
        options: Mapping[str, Any] | None = None,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        warmstart: bool = False,
        symbolic_solver_labels: bool = False,
        options_string: str = "",
        solver_options: Mapping[str, Any] | None = None,
        suffixes: Sequence[str] | None = None,
        **others: Any,
    ) -> SolverResults:
        """Solve, and load the values and the suffixes `dual` and `rc` into the model.

        Names are always kept. Pyomo's other standard keywords are ignored, with a warning.
        """
        absent = {f"the suffix {name}": True for name in suffixes or () if name not in _SUFFIXES}
        if unknown := common.without_ignored(others | absent, [*_IGNORED, *absent], stacklevel=2):
            raise TypeError(f"solve() has no keyword {min(unknown)!r}: ipm's own go in `options`")
        limit = {} if timelimit is None else {"time_limit": timelimit}
        options = {**self.options, **limit, **(options or {}), **(solver_options or {})}
        options |= self._options_string_to_dict(options_string or "")
        lp, variables, constraints = _translate(model, keep_fixed=True)
        earlier = self._earlier if options.pop("warmstart", warmstart) else None
        result = self._earlier = common.solve_with_log(lp, options, tee, earlier)
        results = _results(lp, result)
        if result.status in common.WITH_POINT:
            _attach_solution(results, variables, constraints, result)
        if load_solutions:
            _load(model, results)
        return results


def as_program(model: pyo.Block, *, keep_fixed: bool = False) -> LinearProgram:
    """The model's active part as an LP or a QP with its names.

    A fixed variable is a constant. With `keep_fixed`, as in a solve, it is a column with equal
    bounds, so that a row's residual is judged against all of the row's terms.
    """
    return _translate(model, keep_fixed)[0]


def _translate(model: pyo.Block, keep_fixed: bool) -> tuple[LinearProgram, list[Any], list[Any]]:
    """The program, and the Pyomo components behind its columns and rows."""
    _check_components(model)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise ValueError(f"ipm takes one objective, but {len(objectives)} are active")
    cost = objectives[0].expr if objectives else 0.0
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    # These include any whose coefficient is now zero, which must still get a value in its bounds.
    named = [v for part in (cost, *(c.body for c in constraints)) for v in identify_variables(part)]
    if unset := [v.name for v in named if v.fixed and v.value is None]:
        raise ValueError(f"{unset[0]} is fixed, but has no value")
    objective = generate_standard_repn(cost, quadratic=True)
    if objective.nonlinear_expr is not None:
        raise ValueError(f"the objective {objectives[0].name} is neither linear nor quadratic")
    keep_fixed = keep_fixed and any(v.fixed for v in named)  # spares a walk over each row
    bodies = [_linear_body(constraint, keep_fixed) for constraint in constraints]

    costs = list(zip(objective.linear_vars, objective.linear_coefs, strict=True))
    sums = [costs, *(terms for terms, _ in bodies)]
    used = [v for terms in sums for v, _ in terms]
    used += [v for pair in objective.quadratic_vars for v in pair]
    if integers := {id(v): v.name for v in used if not v.fixed and not v.is_continuous()}:
        remedy = "TransformationFactory('core.relax_integer_vars') relaxes a model"
        raise ValueError(common.integers_refused(list(integers.values()), remedy))
    variables = list({id(v): v for v in used + [v for v in named if not v.fixed]}.values())
    column, n = {id(v): j for j, v in enumerate(variables)}, len(variables)
    matrix = common.matrix_of([[(column[id(v)], a) for v, a in terms] for terms in sums], n)
    constants = np.array([constant for _, constant in bodies], dtype=float)
    linear = (
        matrix[:1].toarray()[0],
        matrix[1:],
        common.bounds_of((row.lb for row in constraints), -inf) - constants,
        common.bounds_of((row.ub for row in constraints), inf) - constants,
        *np.reshape([_bounds(v) for v in variables], (n, 2)).T,
    )
    keywords: dict[str, Any] = {
        "offset": float(objective.constant),
        "maximize": bool(objectives) and objectives[0].sense == pyo.maximize,
        "name": model.name,
        "row_names": [row.name for row in constraints],
        "col_names": [v.name for v in variables],
    }
    if not objective.quadratic_vars:
        return LinearProgram(*linear, **keywords), variables, constraints
    # A term a·u·v is ½x'Qx with a at both (u, v) and (v, u), which makes 2a on the diagonal.
    rows_of_Q: list[list[tuple[int, float]]] = [[] for _ in variables]
    for (u, v), value in zip(objective.quadratic_vars, objective.quadratic_coefs, strict=True):
        rows_of_Q[column[id(u)]].append((column[id(v)], value))
        rows_of_Q[column[id(v)]].append((column[id(u)], value))
    qp = QuadraticProgram(common.matrix_of(rows_of_Q, n), *linear, **keywords)
    return qp, variables, constraints


def _check_components(model: pyo.Block) -> None:
    """Refuse what would otherwise be left out in silence, such as a disjunction."""
    if not isinstance(model, BlockData):
        raise TypeError(f"ipm takes a pyomo.environ model or block, not {type(model).__name__}")
    if not model.parent_component().is_constructed():
        raise ValueError("the model is abstract: solve the result of its create_instance()")
    for kind in model.collect_ctypes(active=True) - _UNDERSTOOD:
        if issubclass(kind, ActiveComponent):
            for component in model.component_data_objects(kind, active=True):
                raise ValueError(f"ipm takes no {kind.__name__}, but {component.name} is one")


def _linear_body(constraint: Any, keep_fixed: bool) -> tuple[list[tuple[Any, float]], float]:
    """The constraint's variables with their coefficients, and its constant."""
    body = generate_standard_repn(constraint.body, quadratic=False)
    if not body.is_linear():
        raise ValueError(f"ipm takes only linear constraints, but {constraint.name} is not linear")
    terms = list(zip(body.linear_vars, body.linear_coefs, strict=True))
    fixed = [v for v in identify_variables(constraint.body) if v.fixed] if keep_fixed else []
    if not fixed:
        return terms, body.constant
    with TemporarySubsystemManager(to_unfix=fixed):
        whole = generate_standard_repn(constraint.body, quadratic=True)
    kept = [(v, a) for v, a in zip(whole.linear_vars, whole.linear_coefs, strict=True) if v.fixed]
    products = zip(whole.quadratic_vars, whole.quadratic_coefs, strict=True)
    kept += [(v, a * u.value) for (u, v), a in products if u.fixed and v.fixed]
    return terms + kept, body.constant - sum(a * v.value for v, a in kept)


def _bounds(variable: Any) -> tuple[float, float]:
    if variable.fixed:
        return variable.value, variable.value
    lower = -inf if variable.lb is None else variable.lb
    upper = inf if variable.ub is None else variable.ub
    if variable.is_continuous():
        return lower, upper
    whole = np.clip(0, np.ceil(lower), np.floor(upper))  # it has only zero coefficients
    return max(lower, whole), whole


def _load(model: pyo.Block, results: SolverResults) -> None:
    """Without a solution the values stay, as with Pyomo's own solvers: they may be the user's."""
    if not hasattr(model, "solutions"):  # a block, and not a whole model
        model.solutions = ModelSolutions(model)
    if len(results.solution):
        model.solutions.load_from(results)
        results.solution.clear()
        return
    model.solutions.clear(clear_symbol_maps=False)
    StaleFlagManager.mark_all_as_stale()
    for suffix in map(model.component, _SUFFIXES):
        if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
            suffix.clear()
    logging.getLogger("pyomo.solvers").warning(
        f"ipm has no solution of the model {model.name}, so its variables keep their earlier "
        f"values. {results.solver.termination_condition}: {results.solver.termination_message}"
    )


def _results(lp: LinearProgram, result: Result) -> SolverResults:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    solver.name = "ipm"
    solver.status, solver.termination_condition = _STATUSES[result.status]
    solver.termination_message = result.message
    if result.status == Status.infeasible:
        solver.termination_message = f"{result.message}. {common.why_infeasible('pyomo')}"
    solver.iterations = result.iterations
    solver.wallclock_time = result.seconds
    problem.name = lp.name
    problem.sense = pyo.maximize if lp.maximize else pyo.minimize
    problem.number_of_constraints, problem.number_of_variables = lp.shape
    problem.number_of_nonzeros = lp.A.nnz
    if result.status == Status.optimal:
        problem.lower_bound = problem.upper_bound = result.objective
    return results


def _attach_solution(
    results: SolverResults, variables: list[Any], constraints: list[Any], result: Result
) -> None:
    """Put the point where `model.solutions.load_from(results)` looks for it."""
    solution, symbols = Solution(), pyo.SymbolMap()
    optimal = result.status == Status.optimal
    solution.status = SolutionStatus.optimal if optimal else SolutionStatus.stoppedByLimit
    columns = variables, result.x.tolist(), result.reduced_costs.tolist()
    for variable, value, reduced_cost in zip(*columns, strict=True):
        solution.variable[symbols.getSymbol(variable, str)] = {"Value": value, "Rc": reduced_cost}
    for row, dual in zip(constraints, result.row_duals.tolist(), strict=True):
        solution.constraint[symbols.getSymbol(row, str)] = {"Dual": dual}
    results.solution.insert(solution)
    results._smap = symbols
