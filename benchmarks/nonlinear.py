"""Compare the nonlinear methods with SciPy's trust-constr, and time them on a sparse program.

Run with one BLAS thread: python benchmarks/nonlinear.py [--starts 10] [--sizes 1000 10000]
"""

import argparse
import statistics
import warnings
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy import optimize

from ipm.instances.smooth import PROGRAMS, SmoothInstance
from ipm.nonlinear import Constraints, Program, solve
from ipm.nonlinear.model import Model, NotFiniteError, Point
from ipm.support.arrays import Vector

SOLVERS = ("primal_dual", "barrier", "trust-constr")
ACCURACY = 1e-6


class Run(NamedTuple):
    converged: bool  # by the solver's own stop rule
    at_optimum: bool  # feasible, and with the known objective
    iterations: int


def trust_constr(program: Program, x0: Vector, seconds: float = np.inf) -> optimize.OptimizeResult:
    """SciPy's method with the same exact derivatives and iteration limit.

    Its own gtol rule ignores μ and often stops short, so it gets a rule like ours.
    """

    def is_done(_: Vector, state: optimize.OptimizeResult) -> bool:
        mu = state.get("barrier_parameter", 0)
        state.converged = max(state.optimality, state.constr_violation, mu) <= 1e-8
        return state.converged or state.execution_time > seconds

    model = Model(program, x0.size)
    constraints = [
        optimize.NonlinearConstraint(given.values, 0, upper, given.jacobian, given.hessian)
        for given, upper in ((program.inequalities, np.inf), (program.equalities, 0))
        if given
    ]
    with warnings.catch_warnings(action="ignore"):
        return optimize.minimize(
            program.objective,
            x0,
            method="trust-constr",
            jac=program.gradient,
            hess=program.hessian,
            bounds=optimize.Bounds(model.lower, model.upper) if model.bound_rows.nnz else None,
            constraints=constraints,
            callback=is_done,
            options={"maxiter": 3000, "gtol": 0},
        )


def run(solver: str, instance: SmoothInstance, seed: int | None) -> Run:
    x0 = instance.start(seed)
    if solver == "trust-constr":
        peer = trust_constr(instance.program, x0)
        x, iterations = peer.x, peer.nit
        converged = peer.status != 0 and peer.constr_violation <= ACCURACY  # 0 is the limit
    else:
        ours = solve(instance.program, x0, solver)
        x, converged, iterations = ours.x, ours.status == "optimal", ours.iterations
    point = Point(Model(instance.program, x.size), x)
    try:
        violation = np.append(-point.g, abs(point.h)).max(initial=0)
        error = max(violation, abs(point.f - instance.optimum) / (1 + abs(instance.optimum)))
    except NotFiniteError:
        error = np.inf
    return Run(converged, error <= ACCURACY, iterations)


def compare(starts: int) -> None:
    print_header("program", *SOLVERS, *(f"{solver}, poor starts" for solver in SOLVERS))
    standard: dict[str, list[Run]] = {solver: [] for solver in SOLVERS}
    poor: dict[str, list[Run]] = {solver: [] for solver in SOLVERS}
    for name, instance in PROGRAMS.items():
        for solver in SOLVERS:
            standard[solver].append(run(solver, instance, None))
            poor[solver] += [run(solver, instance, seed) for seed in range(starts)]
        firsts = [standard[solver][-1] for solver in SOLVERS]
        print_row(
            name,
            *(f"{first.iterations}{'' if first.at_optimum else ' (missed)'}" for first in firsts),
            *(summary(poor[solver][-starts:]) for solver in SOLVERS),
        )
    print_row("all", *(summary(runs) for runs in (*standard.values(), *poor.values())))


def summary(runs: list[Run]) -> str:
    best = sum(r.at_optimum for r in runs)
    elsewhere = sum(r.converged and not r.at_optimum for r in runs)
    median = statistics.median(r.iterations for r in runs)
    return f"{best} / {elsewhere} / {len(runs) - best - elsewhere} ({median:g})"


def projection(n: int) -> Program:
    """The point nearest to a wave that lies in a ball, sums to zero, and has a lower bound."""
    wave = 2 * np.sin(np.linspace(0, 9, n))
    identity = sp.eye_array(n)
    return Program(
        lambda x: (x - wave) @ (x - wave) / 2,
        lambda x: x - wave,
        lambda x: identity,
        inequalities=Constraints(
            lambda x: n / 4 - x @ x, lambda x: -2 * x, lambda x, w: -2 * w[0] * identity
        ),
        equalities=Constraints.linear(np.ones((1, n)), 0),
        lower=-0.6,
    )


def scale(sizes: list[int]) -> None:
    print_header("variables", "method", "status", "iterations", "seconds")
    for n in sizes:
        for solver in SOLVERS[:2]:
            result = solve(projection(n), np.full(n, 5.0), solver)
            print_row(n, solver, result.status, result.iterations, f"{result.seconds:.1f}")


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starts", type=int, default=10, help="poor starts for each program")
    parser.add_argument("--sizes", type=int, nargs="*", default=[1000, 10000])
    arguments = parser.parse_args()
    if arguments.starts < 1:
        parser.error("--starts must be at least 1")
    compare(arguments.starts)
    scale(arguments.sizes)
