"""`ipm.explain`: solve a model, then look into the count for as long as the budget lasts."""

from functools import cache
from math import inf
from typing import Any

from ipm.compiled import compile_all
from ipm.explanation.blocking import trace_path
from ipm.explanation.budget import Budget, ProgressLines, Reporter
from ipm.explanation.certificate import certificate_of
from ipm.explanation.groups import Groups
from ipm.explanation.interior import seek_interior
from ipm.explanation.published import place
from ipm.explanation.report import Explanation
from ipm.explanation.stages import stages_of
from ipm.explanation.suspects import ranges_by_group, suspects_in, without_idle_bounds
from ipm.explanation.trials import make_trials
from ipm.methods import Method
from ipm.methods.checks import require_between
from ipm.problem import LinearProgram
from ipm.result import Status
from ipm.solve import solve
from ipm.support.threads import single_threaded

PATH_SHARE = 0.6  # of the time left after the solve. A walk costs about as much as the trials
QUIET = 2.0  # seconds before progress is worth showing
COMPILING = 30.0  # seconds that all kernels take, the first time after an install
_REFUSED = ("callback", "multiplicity", "precision")

_load_kernels = cache(compile_all)  # or the first solve alone would be timed with that wait


@single_threaded()
def explain(
    lp: LinearProgram,
    algorithm: str | Method = "auto",
    *,
    time_limit: float | None = 60.0,
    progress: bool | Reporter = True,
    **settings: Any,
) -> Explanation:
    """Solve an LP or a QP, and find out why that took the iterations that it did.

    Print the result, or let a notebook show it.

    Args:
        algorithm: The method whose count is to be explained.
        time_limit: The seconds for all of the work, or None. What does not fit is left out.
        progress: Whether to say on standard error what is going on, once that takes a while.
            A function gets that text instead, and ends the work by returning a true value.
        **settings: Further keywords of `ipm.solve`.
    """
    _check(lp, time_limit, settings)
    lp, reporter = lp.checked(), ProgressLines(QUIET) if progress is True else progress or None
    budget = Budget(time_limit, reporter)
    if budget.left > COMPILING:  # with less, a solve compiles only what it needs
        _load_kernels()
    groups = Groups.of(lp)
    ranges = ranges_by_group(lp, groups)
    suspects = suspects_in(lp, groups, ranges)
    budget.begin("solving")
    result = solve(lp, algorithm, time_limit=budget.left, callback=budget.watch, **settings)
    found = Explanation(
        lp=lp,
        name=lp.name,
        result=result,
        groups=groups,
        stages=stages_of(lp, result),
        ranges=ranges,
        suspects=suspects,
    )
    has_no_optimum = result.status in (Status.infeasible, Status.unbounded)
    if has_no_optimum:
        budget.begin("shortening the certificate")
        found.certificate = certificate_of(lp, result, budget)
    else:
        found.placing = place(lp, result.settings["algorithm"])
        _add_path(found, budget)
    if not found.conflict:
        found.trials, found.untried = make_trials(lp, algorithm, settings, result, budget)
    if not has_no_optimum:
        _add_interior(found, budget)
    found.seconds, found.interrupted = budget.spent, budget.interrupted
    return found


def _check(lp: LinearProgram, time_limit: float | None, settings: dict[str, Any]) -> None:
    if not isinstance(lp, LinearProgram):
        raise TypeError(
            f"lp must be an ipm.LinearProgram or QuadraticProgram, not {type(lp).__name__}. "
            "ipm.read_mps reads one, and each adapter in ipm.interfaces has an as_program"
        )
    if time_limit not in (None, inf):
        require_between("time_limit", time_limit, 0)
    for name in _REFUSED:
        if name in settings:
            raise ValueError(f"explain takes no {name}")


def _add_path(found: Explanation, budget: Budget) -> None:
    if not budget.left:
        found.missing["path"] = _no_time(budget)
        return
    budget.begin("tracing the central path")
    tol = found.result.settings["tol"]
    # One stand-in for infinity is enough for round-off to hide the whole path.
    lp, found.bounds_left_out = without_idle_bounds(found.lp, found.result.x)
    try:
        found.path = trace_path(lp, found.groups, tol, budget, PATH_SHARE * budget.left)
    except TimeoutError:
        found.missing["path"] = _no_time(budget)
    except ArithmeticError:
        found.missing["path"] = "round-off hides it"
    except ValueError as error:
        found.missing["path"] = str(error)


def _add_interior(found: Explanation, budget: Budget) -> None:
    if not budget.left:
        found.missing["interior"] = _no_time(budget)
        return
    budget.begin("looking for an interior point")
    try:
        found.interior = seek_interior(found.lp, found.groups, budget)
    except TimeoutError:
        found.missing["interior"] = _no_time(budget)


def _no_time(budget: Budget) -> str:
    return "the work was interrupted" if budget.interrupted else "the time limit was too short"
