"""For PuLP: `model.solve(IPM())`."""

import re
import warnings
from ast import literal_eval
from collections.abc import Mapping
from contextlib import suppress
from inspect import currentframe, signature
from itertools import count
from math import inf
from traceback import walk_stack
from typing import Any

import numpy as np
import pulp

from ipm.interfaces import common
from ipm.methods import METHODS, settings_of
from ipm.problem import LinearProgram
from ipm.result import Status
from ipm.solve import solve

__all__ = ["IPM", "as_program"]

_STATUSES = {
    Status.optimal: pulp.LpStatusOptimal,
    Status.infeasible: pulp.LpStatusInfeasible,
    Status.unbounded: pulp.LpStatusUnbounded,
    Status.iteration_limit: pulp.LpStatusNotSolved,
    Status.time_limit: pulp.LpStatusNotSolved,
    Status.numerical_failure: pulp.LpStatusUndefined,
}
# The keywords of PuLP's own solvers that have no counterpart in `ipm.solve`.
_IGNORED = (
    *("keepFiles", "logPath", "path", "timeMode", "maxMemory"),
    *("gapRel", "gapAbs", "maxNodes", "cuts", "strong", "mip_start"),
)
_SWITCHES = {"on": True, "true": True, "off": False, "false": False}


class IPM(pulp.LpSolver):
    """A PuLP solver for LPs. Afterwards `model.solverModel` is the `ipm.Result`.

    Args:
        mip: If false, integer variables are relaxed. If true, they are refused.
        msg: Whether to print the log.
        timeLimit: In seconds.
        **options: The keywords of `ipm.solve`, and PuLP's `options`.
    """

    name = "IPM"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)

    def available(self) -> bool:
        return True

    def copy(self) -> "IPM":
        keywords = {"options": self.options, **self.optionsDict}
        return type(self)(self.mip, self.msg, self.timeLimit, **keywords)

    def actualSolve(self, lp: pulp.LpProblem, **options: Any) -> int:
        program = as_program(lp, mip=self.mip)
        own = {"time_limit": self.timeLimit} | _keywords(self.options) | self.optionsDict
        options = common.without_ignored(own | options, _IGNORED, stacklevel=3)
        earlier = getattr(lp, "solverModel", None) if options.pop("warmStart", False) else None
        options["threads"] = options.get("threads") or None  # for PuLP's solvers 0 is the default
        result = lp.solverModel = common.solve_with_log(program, options, self.msg, earlier)
        if self.msg and result.status == Status.infeasible:
            print(common.why_infeasible("pulp"))
        # sequentialSolve computes with the values whatever the status, and gives no other sign.
        callers = (frame.f_code.co_name for frame, _ in walk_stack(currentframe()))
        has_values = result.status in common.WITH_POINT or "sequentialSolve" in callers

        def numbers(vector: Any) -> list[float | None]:
            """Without a point, None wipes out the answer of an earlier solve."""
            return np.nan_to_num(vector).tolist() if has_values else [None] * len(vector)

        columns = lp.variables(), numbers(result.x), numbers(result.reduced_costs)
        for variable, value, reduced_cost in zip(*columns, strict=True):
            variable.varValue, variable.dj = value, reduced_cost
        for row, dual in zip(_constraints(lp), numbers(result.row_duals), strict=True):
            row.pi = dual
            row.slack = None if dual is None else -row.value()  # right side less left, as CBC's
        lp.assignStatus(_STATUSES[result.status])
        return lp.status


def as_program(model: pulp.LpProblem, *, mip: bool = True) -> LinearProgram:
    """The model as an LP with its names. With `mip=False`, integer variables are relaxed."""
    variables, constraints = model.variables(), _constraints(model)
    if mip:
        _refuse_discrete(model)
    column = {id(variable): j for j, variable in enumerate(variables)}
    objective = pulp.LpAffineExpression(model.objective)
    rows = [[(column[id(v)], value) for v, value in row.items()] for row in constraints]
    unnamed = count(1)  # as PuLP numbers them in its files
    return LinearProgram(
        [float(objective.get(variable, 0.0)) for variable in variables],
        common.matrix_of(rows, len(variables)),
        common.bounds_of((row.getLb() for row in constraints), -inf),
        common.bounds_of((row.getUb() for row in constraints), inf),
        common.bounds_of((variable.lowBound for variable in variables), -inf),
        common.bounds_of((variable.upBound for variable in variables), inf),
        offset=float(objective.constant),
        maximize=model.sense == pulp.LpMaximize,
        name=model.name,
        row_names=[row.name or f"_C{next(unnamed)}" for row in constraints],
        col_names=[variable.name for variable in variables],
    )


def _keywords(options: Any) -> dict[str, Any]:
    """PuLP's `options`: a mapping, or a list of pairs, of "name=value" or of "name value"."""
    if isinstance(options, Mapping):
        return dict(options)
    known = set(signature(solve).parameters).union(*map(settings_of, METHODS.values()))
    keywords = {}
    for option in [options] if isinstance(options, str) else options:
        name, *value = re.split(r"[=\s]+", option.strip()) if isinstance(option, str) else option
        if name not in known or len(value) != 1:  # such as a flag of another solver
            warnings.warn(f"ipm ignores the option {option!r}", stacklevel=4)
            continue
        keywords[name] = _SWITCHES.get(str(value[0]), value[0])
        with suppress(ValueError, SyntaxError):  # a word stays text
            keywords[name] = literal_eval(value[0])
    return keywords


def _constraints(model: pulp.LpProblem) -> list[pulp.LpConstraint]:
    """PuLP keeps them in a mapping, which from version 3.3.1 on is to be called instead."""
    held = model.constraints
    return held() if callable(held) else list(held.values())


def _refuse_discrete(model: pulp.LpProblem) -> None:
    remedy = "Pass mip=False to relax the model"
    if names := [v.name for v in model.variables() if v.cat != pulp.LpContinuous]:
        raise pulp.PulpSolverError(common.integers_refused(names, remedy))
    if model.sos1 or model.sos2:
        raise pulp.PulpSolverError(f"ipm takes no special ordered sets. {remedy}")
