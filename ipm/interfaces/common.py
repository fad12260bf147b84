"""What the adapters share."""

import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from ipm.formats.log import IterationLog, describe_model, describe_result
from ipm.formats.ranges import describe_ranges
from ipm.methods import METHODS, Method
from ipm.options import can_start_warm
from ipm.problem import LinearProgram
from ipm.result import Progress, Result, Status
from ipm.solve import solve

# After these, `x` is the solution or the last iterate, and the tool gets it.
WITH_POINT = (Status.optimal, Status.iteration_limit, Status.time_limit)

Terms = Iterable[tuple[int, float]]  # columns, with their coefficients


def solve_with_log(
    lp: LinearProgram, options: Mapping[str, Any], verbose: bool, earlier: object = None
) -> Result:
    """`ipm.solve` with these keywords. If verbose, it prints the log of `ipm solve`.

    `earlier` is the start, if it is an optimum that fits the program and the keywords.
    """
    is_open = all(options.get(name) is None for name in ("start", "precision", "multiplicity"))
    if isinstance(earlier, Result) and earlier.status == Status.optimal and is_open:
        method = METHODS.get(name := options.get("algorithm", "auto"), name)
        fits = (earlier.row_duals.size, earlier.x.size) == lp.shape
        if fits and isinstance(method, Method) and can_start_warm(method):
            options = {**options, "start": earlier}
    if not verbose:
        return solve(lp, **options)
    log, callback = IterationLog(), options.get("callback")

    def observe(progress: Progress) -> object:
        print(log.report(progress))
        return callback and callback(progress)

    print(f"{describe_model(lp)}\nRanges: {describe_ranges(lp)}")
    result = solve(lp, **{**options, "callback": observe})
    print(f"\n{describe_result(result)}")
    return result


def why_infeasible(tool: str) -> str:
    return f"To see the conflict: print(ipm.explain(ipm.interfaces.{tool}.as_program(model)))"


def without_ignored(
    keywords: Mapping[str, Any], ignored: Collection[str], stacklevel: int
) -> dict[str, Any]:
    """The keywords but the ignored ones. Those get a warning, unless they are off or empty."""
    if names := [name for name, value in keywords.items() if name in ignored and value]:
        warnings.warn(f"ipm ignores {', '.join(names)}", stacklevel=stacklevel + 1)
    return {name: value for name, value in keywords.items() if name not in ignored}


def matrix_of(rows: Sequence[Terms], columns: int) -> sp.csr_array:
    """The sparse matrix with these rows. A column that a row names twice gets the sum."""
    entries = [(i, j, value) for i, row in enumerate(rows) for j, value in row]
    i, j, values = np.array(entries, dtype=float).reshape(-1, 3).T
    return sp.csr_array((values, (i.astype(int), j.astype(int))), shape=(len(rows), columns))


def bounds_of(values: Iterable[float | None], absent: float) -> list[float]:
    """Bounds as numbers, where the tool writes None for an absent one."""
    return [absent if value is None else float(value) for value in values]


def integers_refused(names: Sequence[str], remedy: str) -> str:
    """The message for a model with these integer variables."""
    others = f" and {len(names) - 1:,} more are" if len(names) > 1 else " is"
    return f"ipm takes no integer variables, but {names[0]}{others} integer. {remedy}"
