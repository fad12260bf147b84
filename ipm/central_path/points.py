"""Exact points of the central path."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from ipm.driver.log import Log
from ipm.driver.phases import Phases
from ipm.driver.route import held_for, multiplicities
from ipm.driver.verifier import Verifier
from ipm.methods.checks import require_between
from ipm.options import Options, Start
from ipm.prepare import prepare
from ipm.problem import LinearProgram
from ipm.result import Progress, Status
from ipm.support.arrays import Vector

PROXIMITY = 1e-10  # of a point that counts as exact: round-off often allows no nearer one
PATIENCE = 2000  # iterations without gain. Centring from far away takes many short steps
MAX_ITER = 100_000  # against an endless walk; even a winding path takes far fewer


def central_point(
    lp: LinearProgram,
    mu: float,
    multiplicity: ArrayLike | None = None,
    *,
    start: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
    precision: int | None = None,
) -> tuple[Vector, Vector, Vector]:
    """The point (x, y, s) of the central path at μ, where s = c + Qx − A'y.

    On a standard-form LP it has x∘s = μe, and serves as `start`. On any other, every finite
    bound of a column or an inequality row has a barrier term. The keywords are `ipm.solve`'s.
    """
    require_between("mu", mu, 0)
    cause = "the central path needs interior points of both the LP and its dual"
    return _centre(lp.checked(), mu, cause, path_options(start, multiplicity, precision))


def analytic_centre(lp: LinearProgram) -> Vector:
    """The feasible x that maximises the product of the distances to all the bounds."""
    cause = "an analytic centre needs a bounded feasible set with an interior"
    return _centre(lp.checked().without_objective(), None, cause, path_options(None, None, None))[0]


def path_options(
    start: Start | None, multiplicity: ArrayLike | None, precision: int | None
) -> Options:
    return Options(start=start, max_iter=MAX_ITER, multiplicity=multiplicity, precision=precision)


def phases_on(
    lp: LinearProgram, options: Options, callback: Callable[[Progress], object] | None = None
) -> Phases:
    """Nothing is presolved, which would change the path. Scaling does not."""
    if (lp.col_lower > lp.col_upper).any() or (lp.row_lower > lp.row_upper).any():
        raise ValueError("there is no central path, as a lower bound exceeds its upper bound")
    prepared = prepare(lp, False, not options.has_point, multiplicities(lp, options))
    return Phases(Verifier(prepared, options), options, Log(options, callback))


def _centre(
    lp: LinearProgram, mu: float | None, cause: str, options: Options
) -> tuple[Vector, Vector, Vector]:
    with held_for(lp, options) as (lp, options):
        phases = phases_on(lp, options)
        form, first = phases.form, phases.first_state(options.start or "mehrotra")
        target = mu and lp.arithmetic.positive("mu", mu) / form.objective_unit
        verdict = phases.centre(first, target, PROXIMITY * lp.arithmetic.eps_ratio, PATIENCE)
        if verdict.status != Status.optimal or (state := phases.log.state) is None:
            raise ValueError(f"{cause}, and none was found ({verdict.message})")
        x, y = phases.prepared.restore(*state.equations.solution(state.point))
        if lp.is_standard:  # c − A'y would lose the small entries to cancellation
            return x, y, state.s * form.objective_unit / form.x_unit
        return x, y, lp.c - lp.A.T @ y + (0.0 if lp.Q is None else lp.Q @ x)
