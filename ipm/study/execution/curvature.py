"""The central path's curvature and length, which the study measures and stores as it does a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ipm.instances import Family, Instance
from ipm.options import Options
from ipm.study.execution.methods import compile_kernels
from ipm.study.run_spec import Algorithm, Settings

if TYPE_CHECKING:
    from ipm.central_path.measures import Stretch


@dataclass(frozen=True)
class Curvature(Algorithm):
    """Those of the path which the feasible methods follow, from their start to the stop rule."""

    def in_force(self, settings: Settings, family: Family) -> dict[str, Any]:
        is_own = family.has_start and settings.start != "embedding"
        precision = settings.precision or family.precision
        return {
            "tol": settings.tol,
            "stop": settings.stop or "relative",
            "start": "given" if is_own else "embedding",
            "keep_trace": settings.keep_trace,
        } | ({"precision": precision} if precision else {})

    def solve(self, problem: Instance, in_force: dict[str, Any]) -> dict[str, Any]:
        from ipm.central_path import curvature

        options: Any = {
            name: in_force.get(name) for name in ("tol", "stop", "precision", "time_limit")
        }
        start = problem.start if in_force["start"] == "given" else "embedding"
        began = perf_counter()
        try:
            Options(precision=options["precision"]).arithmetic_for(problem.lp)
            if start == "embedding" and not problem.lp.is_linear:
                raise ValueError("a QP has no embedding")
        except ValueError as refusal:
            return {"status": "unsupported", "reason": str(refusal)}
        try:
            bends = curvature(problem.lp, start=start, multiplicity=problem.multiplicity, **options)
        except (ArithmeticError, TimeoutError) as error:
            status = "time_limit" if isinstance(error, TimeoutError) else "numerical_failure"
            return {"status": status, "reason": str(error), "seconds": perf_counter() - began}
        samples = {
            "mu": list(bends.mu),
            "integrand": list(bends.integrand),
            "length": [stretch.length for stretch in bends.stretches],
            "blocking_rows": [stretch.rows.size for stretch in bends.stretches],
            "blocking_columns": [stretch.columns.size for stretch in bends.stretches],
        }
        return {
            "status": "measured",
            "curvature": bends.integral,
            "length": bends.length,
            "n": bends.n,
            "final_mu": bends.mu[-1],
            "seconds": perf_counter() - began,
            "events": {"factorisations": bends.factorisations, "turns": turns(bends.stretches)},
            "trace": samples if in_force["keep_trace"] else {},
        }

    def prepare(self) -> None:
        compile_kernels()


def turns(stretches: "Sequence[Stretch]") -> int:
    """How often wholly other rows and columns take over the blocking.

    It misses any that come and go between two samples.
    """
    blockers = [
        {("row", i) for i in stretch.rows} | {("column", j) for j in stretch.columns}
        for stretch in stretches
    ]
    return sum(before.isdisjoint(after) for before, after in pairwise(filter(None, blockers)))
