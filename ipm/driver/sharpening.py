"""From a rough certificate to exact ones beside it. The check judges each."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import scipy.sparse as sp

from ipm.arithmetic import arithmetic_of
from ipm.check.farkas import Ray
from ipm.linalg.backends import FactorisationError
from ipm.linalg.system import DUAL_REGULARISATION, NewtonSystem
from ipm.prepare.scaling import power_of_two
from ipm.support.arrays import Mask, Vector, largest, sqrt

CUTS = (0.0, 1e1, 1e4)  # entries below these multiples of the roughness are tried as zeros
NOISY = 1e-3  # a residual of this share of its terms is made of noise
CANCELLED = 1e-3  # an entry that a projection cuts to this share is meant to be zero
NEAR = 1e-9  # a sum this near to zero, against its terms, is meant to be zero
KEPT_VALUE = 0.5  # a ray that loses more of its value is another ray
PRUNINGS, PROJECTIONS, REFINEMENTS = 50, 8, 3  # the most of each, so that a false ray ends soon
DAMPING = 1e-12  # the rows' size for regularisation, which then hides singular values under 1e-13


def sharpenings(given: Ray) -> Iterator[Ray]:
    """Candidates for the check. One that is exact up to round-off is followed by longer ones."""
    for ray in _candidates(given):
        yield ray
        if ray.value > 0 and ray.forgiven.any() and not ray.violations.any():
            with suppress(FactorisationError):
                yield from _with_more_digits(ray)


def _candidates(given: Ray) -> Iterator[Ray]:
    """The ray itself, then its projections without ever more of its small entries."""
    yield given
    if not given.value > 0:
        return
    least, support = KEPT_VALUE * given.value, -1
    for cut in CUTS:
        ray = _pruned(_without(given, abs(given.entries) < cut * given.roughness))
        if ray.value > least and np.count_nonzero(ray.entries) != support:
            support = int(np.count_nonzero(ray.entries))
            yield from _projections(ray, least)


def _without(ray: Ray, dropped: Mask) -> Ray:
    return Ray(ray.cone, np.where(dropped, 0.0, ray.entries)) if dropped.any() else ray


def _pruned(ray: Ray) -> Ray:
    """Drop the entries that push a sum grossly the wrong way, and then those that this exposes."""
    M = ray.cone.M
    for _ in range(PRUNINGS):
        noisy = ray.violations > NOISY * ray.terms
        if not noisy.any() or not ray.value > 0:
            break
        pushes = (noisy * np.sign(ray.image)).repeat(np.diff(M.starts)) * M.values
        culprits = np.zeros(ray.entries.size, bool)
        culprits[M.indices[pushes * ray.entries[M.indices] > 0]] = True
        ray = _without(ray, culprits)
    return ray


def _projections(ray: Ray, least: float) -> Iterator[Ray]:
    """Hold at zero every sum that has had a residual, or nearly, until none has."""
    tight, near = (
        np.zeros(ray.image.size, bool),
        NEAR * sqrt(ray.cone.program.lp.arithmetic.eps_ratio),
    )
    for _ in range(PROJECTIONS):
        if not ray.value > least:
            return
        ray = Ray(ray.cone, ray.entries / largest(ray.entries))
        yield ray
        tight |= (ray.violations > 0) | (abs(ray.image) < near * ray.terms)
        if not ray.violations.any():
            return
        try:
            ray = _pruned(_projected(ray, tight & (ray.terms > 0)))
        except FactorisationError:
            return


def _projected(ray: Ray, tight: Mask) -> Ray:
    """The least relative change of the ray's entries that zeroes the tight sums."""
    before, support = ray.entries, ray.entries != 0
    least = _LeastSolution(_matrix(ray)[tight][:, support], before[support])
    for _ in range(REFINEMENTS):
        moved = ray.entries.copy()
        moved[support] -= least(ray.image[tight])
        moved[abs(moved) < CANCELLED * abs(before)] = 0.0
        ray = Ray(ray.cone, moved)
        if not ray.violations[tight].any():
            break
    return ray


def _with_more_digits(ray: Ray) -> Iterator[Ray]:
    """The ray in twice the working precision, which cancels what was forgiven as round-off."""
    tight, support = abs(ray.image) <= ray.cone.round_off * ray.terms, ray.entries != 0
    tight &= ray.terms > 0
    least = _LeastSolution(_matrix(ray)[tight][:, support], ray.entries[support])
    for _ in range(REFINEMENTS):
        low = ray.low.copy()
        low[support] -= least(ray.image[tight])
        high = ray.entries + low
        yield (ray := Ray(ray.cone, high, (ray.entries - high) + low))


def _matrix(ray: Ray) -> sp.sparray:
    return ray.cone.program.lp.arithmetic.matrix(*ray.cone.M[::-1], ray.entries.size).T


class _LeastSolution:
    """Solves Mv = r for the v that is least against given sizes. Its scaling adds no round-off."""

    def __init__(self, M: sp.sparray, sizes: Vector) -> None:
        self._sizes = power_of_two(abs(sizes))
        self._terms = power_of_two(abs(M) @ self._sizes + 1e-300)
        arithmetic = arithmetic_of(M)
        B = arithmetic.stacked([[M]])
        B.data = B.data / self._terms[B.indices] * self._sizes.repeat(np.diff(B.indptr))
        self.system = NewtonSystem(B, "auto", "auto", Counter())
        dual_regularisation = DUAL_REGULARISATION ** (2 if self.system.become_precise() else 1)
        damping = arithmetic.full(self._terms.size, DAMPING * arithmetic.eps_ratio)
        self.system.factor(np.ones(sizes.size), damping, dual_regularisation)

    def __call__(self, r: Vector) -> Vector:
        return self._sizes * self.system.solve(np.zeros(self._sizes.size), r / self._terms)[0]
