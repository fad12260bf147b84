"""The barrier and primal-dual methods: all that differs between them."""

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
import scipy.sparse as sp

from ipm.methods.checks import require_between
from ipm.nonlinear.model import Point
from ipm.nonlinear.newton import Direction, Iterate, NewtonSystem, with_fitted_multipliers
from ipm.nonlinear.units import Units
from ipm.nonlinear.verify import objective_scale, primal_error
from ipm.support.arrays import Vector, largest

SMALLEST_START_SLACK = 0.1  # of its row: a start on the boundary would allow only tiny steps
NEAR_PATH = 10.0  # μ may fall once the residuals are within this many times it
DUAL_CORRIDOR = 1e10  # y stays within this factor of μ/s, or Y/S would not resemble the Hessian
AT_REST = 1e-13  # a step this small against x is round-off, so centring can do no more


@dataclass(frozen=True)
class Barrier:
    """Minimise t·f − Σ log g subject to h = 0 by damped Newton, multiply t, stop on m/t ≤ ε.

    Here μ = 1/t, and the slacks and multipliers are no unknowns: s = g(x) and y = μ/g(x).
    """

    t0: float = 1.0
    t_factor: float = 10.0
    centring_tol: float = 1e-6  # on the squared Newton decrement
    is_regularised: ClassVar[bool] = False

    def __post_init__(self) -> None:
        require_between("t0", self.t0, 0)
        require_between("t_factor", self.t_factor, 1)
        require_between("centring_tol", self.centring_tol, 0, 1)

    def admits(self, point: Point) -> bool:
        return bool((point.g > 0).all())

    def first_mu(self, point: Point, units: Units) -> float:
        return 1 / self.t0

    def start(self, point: Point, mu: float, units: Units) -> Iterate:
        return with_fitted_multipliers(Iterate(point, point.g, mu / point.g, 0 * point.h, units))

    def linearised_at(self, now: Iterate, mu: float) -> Iterate:
        return replace(now, y=mu / now.s)

    def longest_step(self, now: Iterate, d: Direction) -> float:
        step, limit = 1.0, _ratio_test(now.s, d.s)
        while step > 0.99 * limit:  # on the boundary itself the barrier is infinite
            step /= 2
        return step

    def slacks(self, point: Point, stepped: Vector) -> Vector | None:
        # Steps are tiny next to a curved boundary, so curvature may take only half of a slack.
        return point.g if (point.g >= stepped / 2).all() else None

    def multipliers(self, now: Iterate, d: Direction, s: Vector, mu: float) -> Vector:
        # Only for the answer. μ/g(x) loses its digits as g → 0; its Newton update does not.
        return np.maximum(now.y + d.y, 0)

    def is_centred(self, new: Iterate, system: NewtonSystem, tol: float) -> bool:
        dx = system.step.x
        decrement = abs(system.curvature(dx) + system.shift * (system.D @ dx**2)) / system.mu
        at_rest = (np.abs(dx) <= AT_REST * np.abs(new.point.x)).all()
        on_equalities = primal_error(new.point, new.units) <= max(tol, self.centring_tol)
        return bool(at_rest or (decrement <= self.centring_tol and on_equalities))

    def next_mu(self, now: Iterate, mu: float) -> float:
        return mu / self.t_factor

    def may_stop(self, now: Iterate, mu: float, centred: bool, tol: float) -> bool:
        m = now.s.size
        return m == 0 or (centred and m * mu <= tol * objective_scale(now.point, now.units))

    def newton_matrix(self, at: Iterate, G: sp.csr_array) -> sp.sparray:
        """The barrier function's Hessian, bordered by the equalities."""
        A, E = at.point.A, at.point.E
        return sp.block_array([[G + A.T @ sp.diags_array(at.y / at.s) @ A, E.T], [E, None]])


@dataclass(frozen=True)
class PrimalDual:
    """Take Newton steps in (x, s, y, λ) towards sᵢyᵢ = σ·s'y/m. Only s and y need be positive.

    The target is held while the residuals are far larger than it, so that the products cannot
    reach zero ahead of them.
    """

    sigma: float = 0.1
    r: float = 0.995  # fraction of the step to the boundary
    is_regularised: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_between("sigma", self.sigma, 0, 1)
        require_between("r", self.r, 0, 1)

    def admits(self, point: Point) -> bool:
        return True

    def first_mu(self, point: Point, units: Units) -> float:
        """A μ whose gap mμ is a tenth of the objective's unit."""
        return 0.1 * units.objective / max(1, point.g.size)

    def start(self, point: Point, mu: float, units: Units) -> Iterate:
        # A bound's slack is exact, and being linear stays so: x never leaves the bounds.
        s, m = point.g.copy(), point.user_g.size
        s[:m] = np.maximum(np.abs(point.user_g), SMALLEST_START_SLACK * units.rows[:m])
        s = np.maximum(s, np.spacing(units.rows[: s.size]))
        return with_fitted_multipliers(Iterate(point, s, mu / s, 0 * point.h, units))

    def linearised_at(self, now: Iterate, mu: float) -> Iterate:
        return now

    def longest_step(self, now: Iterate, d: Direction) -> float:
        return min(1.0, self.r * _ratio_test(now.s, d.s))

    def slacks(self, point: Point, stepped: Vector) -> Vector | None:
        # Raising a slack to g(x) lowers both the barrier function and the residual.
        return np.maximum(stepped, point.g)

    def multipliers(self, now: Iterate, d: Direction, s: Vector, mu: float) -> Vector:
        y = now.y + min(1.0, self.r * _ratio_test(now.y, d.y)) * d.y
        return np.clip(y, mu / s / DUAL_CORRIDOR, mu / s * DUAL_CORRIDOR)

    def is_centred(self, new: Iterate, system: NewtonSystem, tol: float) -> bool:
        # Each residual is charged in the objective's units, as μ is.
        dual = new.dual_residual * system.step.x
        primal = new.primal_residual * np.append(new.y, new.lam)
        return max(largest(dual), largest(primal), largest(new.s * new.y)) <= NEAR_PATH * system.mu

    def next_mu(self, now: Iterate, mu: float) -> float:
        return min(mu, self.sigma * float(np.mean(now.s * now.y)))

    def may_stop(self, now: Iterate, mu: float, centred: bool, tol: float) -> bool:
        return float(now.s @ now.y) <= tol * objective_scale(now.point, now.units)

    def newton_matrix(self, at: Iterate, G: sp.csr_array) -> sp.sparray:
        """The Jacobian of the perturbed KKT conditions in (x, s, y, λ)."""
        A, E = at.point.A, at.point.E
        return sp.block_array(
            [
                [G, None, -A.T, -E.T],
                [None, sp.diags_array(at.y), sp.diags_array(at.s), None],
                [A, -sp.eye_array(at.s.size), None, None],
                [E, None, None, None],
            ]
        )


Method = Barrier | PrimalDual
METHODS: dict[str, type[Method]] = {"primal_dual": PrimalDual, "barrier": Barrier}


def configure(algorithm: str, **settings: Any) -> Method:
    """The named method with these settings, validated."""
    if algorithm not in METHODS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(METHODS)}")
    known = [field.name for field in fields(METHODS[algorithm])]
    for name in settings:
        if name not in known:
            raise ValueError(f"{algorithm} has no setting {name!r}; it has {', '.join(known)}")
    return METHODS[algorithm](**settings)


def _ratio_test(v: Vector, dv: Vector) -> float:
    falling = dv < 0
    return float(np.min(v[falling] / -dv[falling], initial=np.inf))
