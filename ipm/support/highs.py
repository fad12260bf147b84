"""Handing an LP to HiGHS: for its crossover, and as a peer in the study."""

from typing import Any

from ipm.problem import LinearProgram


def highs_with(lp: LinearProgram, **options: Any) -> Any:
    """A `highspy.Highs` that holds the LP as a minimisation. An option of None is left alone."""
    import highspy

    # Enabling callbacks, as the constructor does, would print a banner.
    solver = type("Highs", (highspy.Highs,), {"enableCallbacks": lambda self: None})()
    for name, value in options.items():
        if value is not None and solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            error = ImportError if name == "solver" else ValueError
            raise error(f"this HiGHS does not accept {name} = {value}")
    (m, n), A = lp.shape, lp.A
    header = n, m, A.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    costs = lp.sense * lp.offset, lp.sense * lp.c
    bounds = lp.col_lower, lp.col_upper, lp.row_lower, lp.row_upper
    status = solver.passModel(*header, *costs, *bounds, A.indptr, A.indices, A.data, [0] * n)
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses the LP")
    return solver
