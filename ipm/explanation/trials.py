"""Solving the model again, with one change at a time."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ipm.explanation.budget import Budget
from ipm.explanation.suspects import without_idle_bounds
from ipm.methods import Method
from ipm.problem import LinearProgram
from ipm.result import Result, Status
from ipm.solve import solve

LOOSER = 1e-6
SLOWER, AT_LEAST = 5, 2.0  # a trial ends at this many times the first solve's time, or seconds
# The settings that mean the same to every method, and so stay when the method changes.
_SHARED = ("tol", "stop", "max_iter", "presolve", "scale", "backend", "form")


class Trial(NamedTuple):
    change: str
    status: str
    iterations: int
    polishing_steps: int
    seconds: float
    objective: float

    @classmethod
    def of(cls, change: str, result: Result) -> "Trial":
        status = "interrupted" if result.interrupted else result.status.value
        counts = result.iterations, result.polishing_steps
        return cls(change, status, *counts, result.seconds, result.objective)

    @property
    def factorisations(self) -> int:
        return self.iterations + self.polishing_steps


def make_trials(
    lp: LinearProgram,
    algorithm: str | Method,
    settings: Mapping[str, Any],
    first: Result,
    budget: Budget,
) -> tuple[list[Trial], list[str]]:
    """The trials, and the changes for which no time was left."""
    trials, untried = [], []
    changes = [(f"{n}={v}".lower(), lp, {n: v}) for n, v in _changes(lp, first.settings)]
    if first.status == Status.optimal and (relaxed := without_idle_bounds(lp, first.x))[1]:
        changes.insert(0, ("dropping idle huge bounds", relaxed[0], {}))
    for change, program, own in changes:
        if not budget.left:
            untried.append(change)
            continue
        kept = {k: v for k, v in settings.items() if "algorithm" not in own or k in _SHARED}
        keywords = {"algorithm": algorithm, **kept, **own}
        limit = min(budget.left, max(SLOWER * first.seconds, AT_LEAST))
        budget.begin(f"trying {change}")
        result = solve(program, **keywords, time_limit=limit, callback=budget.watch)
        trials.append(Trial.of(change, result))
    return trials, untried


def _changes(lp: LinearProgram, in_force: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The most telling first, in case time runs out."""
    methods = ["hsd"] * lp.is_linear + ["overstep", "auto", "mehrotra"]
    first, *others = (name for name in methods if name != in_force["algorithm"])
    yield "algorithm", first
    if in_force["start"] != "given" and not in_force["finite_termination"]:
        yield "presolve", not in_force["presolve"]
    yield from (("algorithm", name) for name in others)
    if in_force["tol"] < LOOSER:
        yield "tol", LOOSER
