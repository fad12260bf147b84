"""The way through a solve: phase I where needed, the main phase, and restarts of either."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ipm.nonlinear.driver import Driver, Progress, Stop
from ipm.nonlinear.feasibility import Feasibility
from ipm.nonlinear.model import Point
from ipm.nonlinear.units import Units, units_at
from ipm.nonlinear.verify import (
    CERTIFICATE_TOL,
    largest_violations,
    objective_scale,
    primal_error,
    verify_infeasible,
    verify_optimal,
    verify_unbounded,
)
from ipm.result import Status, Verification
from ipm.support.arrays import Vector, largest

PHASE_ONE_ROUNDS = 8  # each from a new point, or in a wider box
FEASIBLE_STALLS = 3  # phase I cannot help a feasible point, so restarts from one are few
LARGEST_X = 1e30  # of its unit: the iterates have diverged, and the functions would soon overflow
FAR = 1e3  # of its unit: a violation looks small out here, so phase I returns to the start
RANDOM_PROBES = 100  # the points at which a certificate is tried, in case it is only local


class Answer(NamedTuple):
    status: Status
    message: str
    point: Point
    duals: Vector  # of the user's rows
    verification: Verification


def run_phases(driver: Driver, start: Point, tol: float) -> Answer:
    """Reach a verified status, or raise Stop."""
    point, mu, first = start, 0.0, units_at(start, with_objective=False)
    most_violations = largest_violations(start, first, tol)
    allowed_violation, saddle_objective, stalls = np.inf, np.inf, 0
    while True:
        found = _phase_one(driver, point, np.inf if mu else allowed_violation)
        if isinstance(found, Answer):
            return found
        point, units = found, units_at(found)
        mu = mu or driver.method.first_mu(point, units)
        for progress in driver.follow("main", point, mu, units, tol):
            point, duals = progress.iterate.point, progress.iterate.duals
            if (point.violations <= most_violations).all() and (optimum := _optimum(progress, tol)):
                # A KKT point no better than the last one left shows that leaving is of no use.
                improved = point.f + tol * objective_scale(point, units) < saddle_objective
                if not (improved and (escape := _escape(driver, progress))):
                    return optimum
                saddle_objective, (point, mu) = point.f, escape
                break
            if (check := verify_unbounded(point, units)).ok:
                # So far out, round-off hides a violation. Feasibility is settled near the start.
                if isinstance(found := _phase_one(driver, start, CERTIFICATE_TOL), Answer):
                    return found
                message = f"the objective fell to {point.f:.3g} along a ray: evidence, not a proof"
                return Answer(Status.unbounded, message, point, duals, check)
            if largest(point.x / units.x) > LARGEST_X:
                raise Stop("the iterates diverge: try bounds on x")
        else:
            violation = primal_error(point, units)
            stalls += violation <= max(tol, CERTIFICATE_TOL)
            if stalls == FEASIBLE_STALLS:
                raise Stop(
                    "no step makes progress: the derivatives may be wrong, tol too small, "
                    "or the solution without multipliers"
                )
            if allowed_violation > CERTIFICATE_TOL and largest(point.x / first.x) > FAR:
                point, violation = start, 0.0
            # Asking more of phase I each time keeps the two phases from undoing each other.
            allowed_violation, mu = max(0.1 * min(allowed_violation, violation), CERTIFICATE_TOL), 0
            driver.events["restarts"] += 1


def _phase_one(driver: Driver, point: Point, allowed_violation: float) -> Point | Answer:
    """A point that the method can start from, or a certificate that the program is infeasible."""

    def will_do(point: Point) -> bool:
        return primal_error(point, units) <= allowed_violation and driver.method.admits(point)

    radius, tol, units = 10.0, CERTIFICATE_TOL / 10, units_at(point, with_objective=False)
    for _ in range(PHASE_ONE_ROUNDS):
        if will_do(point):
            return point
        auxiliary = Feasibility(point, radius)
        start, units, progress = auxiliary.start, auxiliary.units, None
        for progress in driver.follow("phase_one", start, auxiliary.mu, units_at(start), tol):
            if will_do(point := auxiliary.original(progress.iterate.point.x)):
                return point
            if optimum := _optimum(progress, tol):
                break
        if progress is None:
            break
        duals = auxiliary.duals(progress.iterate.duals)
        duals /= np.abs(duals).sum()
        if optimum and primal_error(point, units) <= CERTIFICATE_TOL:
            raise Stop(
                "phase I found no point strictly inside the inequalities; primal_dual needs none"
            )
        if optimum and (escape := _escape(driver, progress)):
            point = auxiliary.original(escape[0].x)
        elif elsewhere := _above_tangent(point, duals, units):
            point = elsewhere
        elif (check := verify_infeasible(point, duals, units)).ok:
            message = (
                "a weighted sum of the constraints is negative at its maximum: "
                "a proof if the program is convex, and otherwise only local evidence"
            )
            return Answer(Status.infeasible, message, point, duals, check)
        elif auxiliary.is_near_box(point):
            radius *= 100
        elif optimum:
            break
    raise Stop("phase I found neither a feasible point nor a certificate: try another start")


def _optimum(progress: Progress, tol: float) -> Answer | None:
    """Check the multipliers as they are, and then with those of inactive rows set to zero."""
    now = progress.iterate
    if progress.may_stop:
        matters = np.abs(now.duals) * now.point.terms > tol * objective_scale(now.point, now.units)
        for duals in (now.duals, now.duals * matters)[: 1 if matters.all() else 2]:
            if (check := verify_optimal(now.point, duals, now.units, tol)).ok:
                return Answer(Status.optimal, "the KKT conditions hold", now.point, duals, check)
    return None


def _above_tangent(point: Point, duals: Vector, units: Units) -> Point | None:
    """A seeded search for a point at which the rows' weighted sum shows that it is not concave."""
    rng = np.random.default_rng(0)
    for radius in np.geomspace(0.1, 1e4, RANDOM_PROBES):
        move = radius * units.sizes(point.x) * rng.standard_normal(point.x.size)
        probe = point.model.inside(point.x + move)
        move = probe.x - point.x
        with suppress(ArithmeticError, ValueError):  # outside the constraints' domain
            excess = duals @ (probe.rows - point.rows - point.jacobian @ move)
            terms = point.terms + np.abs(probe.rows) + abs(point.jacobian) @ np.abs(move)
            if excess > CERTIFICATE_TOL * (np.abs(duals) @ terms):
                return probe
    return None


def _escape(driver: Driver, progress: Progress) -> tuple[Point, float] | None:
    """At a saddle point or a maximum, a start further down and a μ too small to pull it back."""
    dx = progress.system.negative_curvature()
    if dx is None:
        return None
    driver.events["saddle_escapes"] += 1
    point, dx = progress.iterate.point, 0.1 * dx
    # μ is a small part of the fall in f that the curvature promises.
    return point.model.inside(point.x + dx), -1e-2 * progress.system.curvature(dx)
