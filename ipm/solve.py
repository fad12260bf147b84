"""The solver's front door."""

import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ipm.methods import METHODS, Method, configure, settings_of
from ipm.methods.checks import require_choice
from ipm.options import Options, Start
from ipm.problem import LinearProgram
from ipm.result import Progress, Result


def solve(
    lp: LinearProgram,
    algorithm: str | Method = "auto",
    *,
    tol: float = 1e-8,
    stop: str = "relative",
    start: Start | Result | None = None,
    max_iter: int | None = None,
    time_limit: float | None = None,
    presolve: bool | None = None,
    scale: bool | None = None,
    finite_termination: bool = False,
    multiplicity: ArrayLike | None = None,
    big_m: float | None = None,
    backend: str = "auto",
    form: str = "auto",
    monitors: bool = False,
    record_condition: bool = False,
    precision: int | None = None,
    keep_round_off: bool = False,
    threads: int | None = None,
    vertex: bool = False,
    callback: Callable[[Progress], object] | None = None,
    **settings: Any,
) -> Result:
    """Solve an LP or a convex QP. None stands for the method's default.

    Args:
        algorithm: A name in `ipm.methods.METHODS`, or a method object.
        tol, stop: The stop rule: relative, absolute, gap, mu, gap_reduction or relative_gap.
        start: ones, mehrotra, big_m, two_phase or embedding; or a point (x, y, s) of a
            standard-form LP, which is then neither presolved nor scaled; or the result of a
            program of the same shape, for a warm start.
        max_iter, time_limit: Limits, in factorisations and seconds, over all phases.
        presolve, scale: Whether to reduce, and to equilibrate, the LP first.
        finite_termination: End with a strictly complementary solution and its partition.
        multiplicity: For each column of a standard-form LP, the number of copies it stands for.
        big_m: The first M that start="big_m" tries.
        backend: The factorisation: dense or supernodal; or iterative, for none.
        form: The matrix that is factorised: normal, augmented or transposed.
        monitors: Check the theory's inequalities at every step.
        record_condition: Trace the Newton matrix's condition number, by a dense SVD.
        precision: Work in this many bits, and at any magnitude. For small problems.
        keep_round_off: Keep entries of A that are mere round-off beside their row and column.
        threads: The cores that a large factorisation may use. All else runs on one.
        vertex: Go on to an optimal vertex and its basis, by HiGHS's crossover. For LPs.
        callback: Called with a `Progress` at each iterate; a true value stops the solve.
        **settings: The method's own, such as sigma, r, gamma, correctors or t_factor.
    """
    from ipm.driver.route import run  # loads Numba, which `import ipm` should not wait for

    if not isinstance(lp, LinearProgram):
        raise TypeError(
            f"lp must be an ipm.LinearProgram or QuadraticProgram, not {type(lp).__name__}"
        )
    lp, method = lp.checked(), _method(algorithm, settings)
    warm = start if isinstance(start, Result) else None
    if warm and (shape := (warm.row_duals.size, warm.x.size)) != lp.shape:
        raise ValueError(f"start is the result of a program of shape {shape}, not {lp.shape}")
    options = Options(
        tol=tol,
        stop=stop,
        start=None if isinstance(start, Result) else start,
        warm=warm,
        vertex=vertex,
        max_iter=max_iter,
        time_limit=time_limit,
        presolve=presolve,
        scale=scale,
        finite_termination=finite_termination,
        multiplicity=multiplicity,
        big_m=big_m,
        backend=backend,
        form=form,
        monitors=monitors,
        record_condition=record_condition,
        precision=precision,
        threads=threads,
        keep_round_off=keep_round_off,
    )
    return run(lp, method, options.resolved(method, quadratic=not lp.is_linear), callback)


def _method(algorithm: str | Method, settings: dict[str, Any]) -> Method:
    if not isinstance(algorithm, Method):
        require_choice("algorithm", algorithm, METHODS)
        algorithm = METHODS[algorithm]
    if not settings:
        return algorithm
    for name in sorted(settings.keys() - settings_of(algorithm).keys()):
        if not any(name in settings_of(method) for method in METHODS.values()):
            raise TypeError(f"solve() has no setting named {name!r}")
        if settings[name] is not None:
            warnings.warn(f"{algorithm.name} has no {name}; it is ignored", stacklevel=3)
    return configure(algorithm, **settings)
