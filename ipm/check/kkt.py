"""The KKT conditions: whether a point of a convex program is optimal."""

from ipm.check.chains import chain_errors
from ipm.check.residuals import Residuals
from ipm.result import Rejection, Verification


def check_optimum(
    point: Residuals, refined: Residuals, tol: float, allowed_gap: float = 0.0
) -> Verification:
    """The point must pass but for its round-off, and `refined` with nothing forgiven.

    That is the same point, with further digits if it needs them. So round-off proves nothing, and
    a point gains nothing by being large.
    """
    rounded, (primal_chain, dual_chain) = point.less_round_off, chain_errors(point)

    def gap_error(allowed: float) -> float:
        return max(point.gap_error(rounded, allowed), point.pair_error(rounded, allowed))

    primal = max(point.primal_error(rounded), primal_chain)
    dual, gap = max(point.dual_error(rounded), dual_chain), gap_error(0.0)
    if not (primal <= tol and dual <= tol and (gap <= tol or gap_error(allowed_gap) <= tol)):
        return Verification(False, primal, dual, gap, reason=Rejection.TOO_FAR)

    whole = refined.in_full
    errors = refined.primal_error(whole), refined.dual_error(whole), refined.gap_error(whole)
    moved = (abs(refined.objective - point.objective) - allowed_gap) / refined.gap_scale
    if not all(e <= tol for e in (*errors[:2], refined.gap_error(whole, allowed_gap), moved)):
        return Verification(False, *errors, reason=Rejection.UNDECIDED)
    primal, dual, gap = map(max, (primal, dual, gap), errors)
    return Verification(True, primal, dual, gap)
