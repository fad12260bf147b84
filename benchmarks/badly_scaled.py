"""Count wrong answers on small hard problems, whose true ones are known exactly.

python -m benchmarks.badly_scaled [--problems lps|qps|smooth] [--count 5000] [--output runs.csv]
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import ipm
from benchmarks.nonlinear import trust_constr
from ipm.nonlinear.model import Model
from ipm.study.execution.peer_codes import PEERS, accepted
from ipm.study.execution.peer_codes.highs import load
from tests.solver import badly_scaled, convex_programs, hard_qps
from tests.solver.oracle import exact_answer
from tests.solver.qp_oracle import exact_qp_answer

CLAIMS = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
OUTCOMES = ["right", "false status", "wrong objective", "failure"]
PEER_SECONDS = 2.0


def ours(lp: ipm.LinearProgram) -> tuple[str, float]:
    result = ipm.solve(lp)
    return result.status, result.objective


def highs(method: str, lp: ipm.LinearProgram) -> tuple[str, float]:
    """At its defaults, so with crossover after its interior-point code."""
    try:
        solver = load(
            lp, output_flag=False, solver=method, run_crossover="on", time_limit=PEER_SECONDS
        )
    except ValueError:
        return "refused", np.nan
    solver.run()
    said = solver.getModelStatus().name
    return CLAIMS.get(said, said), lp.sense * solver.getInfo().objective_function_value


def peer(name: str, qp: ipm.LinearProgram) -> tuple[str, float]:
    try:
        answer = PEERS[name](qp, **accepted(name, time_limit=PEER_SECONDS))
    except ValueError:
        return "refused", np.nan
    return answer.status, qp.objective_at(answer.x)


def smooth(algorithm: str, case: convex_programs.Case) -> tuple[str, float]:
    result = ipm.nonlinear.solve(case.program, case.start, algorithm)
    return result.status, result.objective


def smooth_peer(case: convex_programs.Case) -> tuple[str, float]:
    """It gets the start that our methods move inside the bounds. It claims only optima."""
    start = Model(case.program, case.start.size).inside(case.start).x
    try:
        answer = trust_constr(case.program, start, PEER_SECONDS)
    except ValueError:
        return "refused", np.nan
    return "optimal" if answer.converged else "stopped", answer.fun


class Suite(NamedTuple):
    kinds: list[str]
    generate: Callable[[str, int], Any]
    truth: Callable[[Any], Any]
    solvers: dict[str, Callable[[Any], tuple[str, float]]]


LP_PEERS = {"HiGHS simplex": partial(highs, "simplex"), "HiGHS IPX": partial(highs, "ipx")}
QP_PEERS = {name: partial(peer, name) for name in ("clarabel", "piqp", "highs_hipo")}
SUITES = {
    "lps": Suite(
        list(badly_scaled.FAMILIES),
        badly_scaled.badly_scaled_lp,
        exact_answer,
        {"ipm": ours, **LP_PEERS},
    ),
    "qps": Suite(
        list(hard_qps.FAMILIES), hard_qps.hard_qp, exact_qp_answer, {"ipm": ours, **QP_PEERS}
    ),
    "smooth": Suite(
        list(convex_programs.FAMILIES),
        convex_programs.convex_program,
        lambda case: case,
        {name: partial(smooth, name) for name in ("primal_dual", "barrier")}
        | {"trust-constr": smooth_peer},
    ),
}


def measure(suite: Suite, kind: str, seed: int) -> Iterator[dict]:
    lp = suite.generate(kind, seed)
    truth = suite.truth(lp)
    best = truth.objective
    unit = min(1, getattr(truth, "unit", 1))  # an objective in small units is held to them
    for name, solver in suite.solvers.items():
        status, objective = solver(lp)
        outcome = "right"
        if name in QP_PEERS and (status, truth.status) == ("unbounded", "infeasible"):
            outcome = "failure"  # they mean only that the dual is infeasible, which it may be
        elif status != truth.status:
            outcome = "false status" if status in CLAIMS.values() else "failure"
        elif status == "optimal" and abs(objective - best) > 1e-6 * (unit + abs(best)):
            outcome = "wrong objective"
        yield {"kind": kind, "seed": seed, "solver": name, "status": status, "outcome": outcome}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", choices=list(SUITES), default="lps")
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--first-seed", type=int, default=1000, help="the tests use those below")
    parser.add_argument("--solvers", nargs="+", help="only these rows of the table")
    parser.add_argument("--output", help="a CSV file for the single runs")
    args = parser.parse_args()

    suite = SUITES[args.problems]
    suite = suite._replace(solvers={s: suite.solvers[s] for s in args.solvers or suite.solvers})
    cases = islice(
        ((kind, seed) for seed in count(args.first_seed) for kind in suite.kinds), args.count
    )
    runs = pd.DataFrame(row for case in cases for row in measure(suite, *case))
    counts = pd.crosstab(runs.solver, runs.outcome).reindex(
        suite.solvers, columns=OUTCOMES, fill_value=0
    )
    print("| solver | " + " | ".join(OUTCOMES) + " |\n|---|" + "--:|" * len(OUTCOMES))
    for name, row in counts.iterrows():
        print(f"| {name} | " + " | ".join(f"{count:,}" for count in row) + " |")
    if args.output:
        runs.to_csv(args.output, index=False)


if __name__ == "__main__":
    main()
