"""The Newton matrix as it is factorised. Refinement uses the true equations, and undoes this.

A free column has no D of its own, and a row that is eliminated before its columns has no pivot.
Each gets a small one: too small a one loses digits, and too large a one slows refinement.
"""

import numpy as np

from ipm.arithmetic import runnable
from ipm.equations import kernels
from ipm.equations.point import Point
from ipm.equations.primal_dual import PrimalDual
from ipm.linalg.exact import exact_sums
from ipm.linalg.system import LEAST_IF_PRECISE
from ipm.support.arrays import Vector, largest, sqrt

FREE_SHARE = 1e-2  # a free variable's D, against that of a centred variable of its size
LEAST_D = 1e-12  # so that no column swamps the others in A D⁻¹ A'
LEAST_PIVOT_IF_TRANSPOSED = 1e-9  # likewise for a row, whose inverse then enters the product
STABLE_SHARE = 1e-4  # the transposed form needs this much less of D
PRECISE_SHARE, PRECISE_ROW_SHARE = 1e-10, 1e-5  # double-double: for a column, and for a row


def factorise(equations: PrimalDual, point: Point, mu: float) -> None:
    form, system, tau = equations.form, equations.system, equations.tau(point)
    x, y = point.primal[: equations.cols], point.y[: equations.rows]
    curvature = system.A.curvature

    def as_if_centred(free: Vector, whole: Vector) -> Vector:
        return FREE_SHARE * mu / (free**2 + (whole.dot(whole) / max(whole.size, 1) + tau**2))

    share = STABLE_SHARE if system.transposed else 1.0
    share, least = (PRECISE_SHARE, 0.0) if system.precise else (share, share * LEAST_D)
    if system.is_polishing:  # μ falls so far that a fixed D would hold x where it is
        least = min(least, FREE_SHARE * mu)
    if equations.arithmetic.bits:  # an embedding's directions cancel as many digits as this has
        share = STABLE_SHARE * sqrt(equations.eps_ratio)
    d = np.empty_like(x)
    runnable(kernels.diagonal, d)(point.x, point.s, form.free, form.u.size, least, d)
    if form.free:
        own = 0.0 if curvature is None else curvature[: form.free]
        d[: form.free] = np.maximum(share * as_if_centred(x[: form.free], x) - own, least)
    if system.precise:  # the mirror image of the rows' own regularisation
        dual_terms = exact_sums(system.A.compressed[0], y, tau * form.c).terms
        if curvature is not None:  # it would swamp a gentle slope along a steep valley
            dual_terms *= curvature == 0
        d += LEAST_IF_PRECISE * equations.eps_ratio * dual_terms / (1 + largest(x))

    early_pivots: Vector | float = 0.0
    if system.has_early_rows:  # an equality's multiplier is a free variable of the dual
        least = LEAST_PIVOT_IF_TRANSPOSED if system.transposed else LEAST_D
        share = PRECISE_ROW_SHARE if system.precise else 1.0
        early_pivots = share * np.maximum(as_if_centred(y, y), least)
    terms = system.A.magnitudes_times(abs(x)) + tau * abs(form.b)
    system.factor(d, terms / (1 + largest(point.y)), early_pivots)
