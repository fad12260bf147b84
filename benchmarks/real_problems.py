"""Time `ipm.solve` and its peers in turn on public problems, from the loaded model to the solution.

python benchmarks/real_problems.py [--sets feasible kennington newer slow qp] [--peers ...]
"""

import argparse
import resource
import sys
import warnings
from collections.abc import Iterator, Sequence
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

import ipm
from ipm.compiled import compile_all
from ipm.instances import MarosMeszarosSet, NetlibSet, RealLPSet
from ipm.study.execution.peer_codes import PEERS, accepted

SETS = {
    "feasible": lambda **limit: NetlibSet("feasible", **limit),
    "kennington": lambda **limit: NetlibSet("kennington", **limit),
    "newer": RealLPSet,
    "slow": lambda **limit: RealLPSet("slow", **limit),
    "qp": MarosMeszarosSet,
}
HIGHS, FASTER = ["highs_ipx", "highs_hipo"], "faster HiGHS"
OURS = {"ipm": {}, "ipm_2": {"threads": 2}, "ipm_vertex": {"vertex": True}}
SHIFT = 0.01  # seconds
SOLVED = 1e-6  # a time counts if the objective is this near
REPEATS, REPEAT_BELOW = 3, 0.3  # solves quicker than this many seconds keep their best time
LEAST_PATIENCE = 5.0  # seconds
FAR_BEHIND = 3, 0.5  # times HiGHS's time, plus seconds
SIZEABLE = 0.01  # seconds of PIQP's; below that, our time is mostly Python's


def run(solver: str, lp: ipm.LinearProgram, time_limit: float) -> tuple[Any, float]:
    if solver in PEERS:
        answer = PEERS[solver](lp, **accepted(solver, time_limit=time_limit))
        return answer, answer.seconds
    if solver == "highs_hipo_2":
        answer = PEERS["highs_hipo"](lp, time_limit=time_limit, threads=2)
        return answer, answer.seconds
    began = perf_counter()
    return ipm.solve(lp, time_limit=time_limit, **OURS[solver]), perf_counter() - began


def measure(member: Any, peers: list[str], args: argparse.Namespace) -> Iterator[dict]:
    instance = member.build()
    lp, optimum, limit = instance.lp, instance.reference_objective, args.time_limit
    for solver in ["ipm", *(peer for peer in peers if lp.is_linear or peer != "highs_ipx")]:
        answer, seconds = run(solver, lp, limit)
        for _ in range(REPEATS - 1 if seconds < REPEAT_BELOW else 0):
            seconds = min(seconds, run(solver, lp, limit)[1])
        error = np.inf
        if answer.status == "optimal":
            error = abs(lp.objective_at(answer.x) - optimum) / (1 + abs(optimum))
        counted = seconds if error <= SOLVED else limit
        if args.patience and solver == "ipm":
            limit = min(limit, max(args.patience * counted, LEAST_PATIENCE))
        elif args.patience and solver in HIGHS and lp.is_linear:
            limit = min(limit, counted)
        print(member.name, solver, f"{seconds:.3f} s, error {error:.0e}", file=sys.stderr)
        names = {"lp": member.name, "solver": solver, "iterations": answer.iterations}
        yield names | {"error": error, "seconds": seconds, "counted": counted}


def shifted_mean(seconds: pd.Series) -> float:
    return float(np.exp(np.log(seconds + SHIFT).mean()) - SHIFT)


def times_of(runs: pd.DataFrame, column: str = "counted") -> pd.DataFrame:
    times = runs.pivot(index="lp", columns="solver", values=column)
    if set(HIGHS) <= set(times):
        times[FASTER] = times[HIGHS].min(axis=1)
    return times


def summarise(runs: pd.DataFrame) -> None:
    """An unsolved run counts at its limit. The last column leaves out either solver's failures."""
    times = times_of(runs)
    solved = times_of(runs.assign(counted=runs.counted.where(runs.error <= SOLVED)))
    print("| solver | within 1e-6 | within 1e-8 | median iterations | ms | ratio | both solve |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in ["ipm", *times.columns.drop("ipm")]:
        own, both = runs[runs.solver == name], solved.dropna(subset=["ipm", name])
        counts = solved[name].count(), (own.error <= 1e-8).sum(), own.iterations.median()
        ratios = (shifted_mean(t["ipm"]) / shifted_mean(t[name]) for t in (times, both))
        cells = [name, *(f"{n:g}" if len(own) or not k else "" for k, n in enumerate(counts))]
        cells += [f"{1e3 * shifted_mean(times[name]):.1f}", *(f"{r:.2f}" for r in ratios)]
        print("| " + " | ".join(cells) + " |")
    if FASTER in times:
        ratios = times["ipm"] / times[FASTER]
        factor, seconds = FAR_BEHIND
        slow = ratios[times["ipm"] > factor * times[FASTER] + seconds]
        print(f"\nslower than HiGHS: {(ratios > 1).sum()}")
        print(f"over {factor} times its time plus {seconds} s: {slow.round(1).to_dict()}")
    if "piqp" in solved and len(
        sizeable := solved[solved["piqp"] >= SIZEABLE].dropna(subset="ipm")
    ):
        ratio = shifted_mean(sizeable["ipm"]) / shifted_mean(sizeable["piqp"])
        print(
            f"\nratio on the {len(sizeable)} that PIQP solves in {SIZEABLE} s or more: {ratio:.2f}"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"our longest: {times['ipm'].max():.1f} s; the process's peak: {peak:.1f} GB", flush=True)


def draw_profile(runs: pd.DataFrame, path: str) -> None:
    """Dolan and Moré's profile: the share of problems solved within a factor of the best time."""
    from matplotlib.figure import Figure

    times = times_of(runs.assign(counted=runs.counted.where(runs.error <= SOLVED)))
    times = times.drop(columns=HIGHS) if FASTER in times else times
    axes = (figure := Figure(figsize=(5.5, 3.4), layout="constrained")).subplots()
    factors = np.geomspace(1, 16, 400)
    for name in times:
        ratios = (times[name] / times.min(axis=1)).to_numpy()
        axes.step(factors, (ratios <= factors[:, None]).mean(axis=1), where="post", label=name)
    axes.set(xscale="log", xlim=(1, 16), ylim=(0, 1.02), ylabel=f"share of {len(times)} problems")
    axes.set_xticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
    axes.set_xlabel("solved within this factor of the best time")
    axes.minorticks_off()
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=130)


def main(default_sets: Sequence[str] = tuple(SETS)) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", default=default_sets, choices=list(SETS))
    choices = [*PEERS, "highs_hipo_2", *list(OURS)[1:]]  # _2 is on two threads
    parser.add_argument("--peers", nargs="*", default=list(PEERS), choices=choices)
    parser.add_argument("--max-nonzeros", type=int)
    parser.add_argument("--time-limit", type=float, default=300.0)
    parser.add_argument(
        "--patience",
        type=float,
        help="stop a peer at this many times our time, and HiGHS's second code at its first's; "
        "it counts as if it had finished there, which can only favour it",
    )
    parser.add_argument("--output", help="a CSV file for the single runs")
    parser.add_argument("--profile", help="an image file for the last set's performance profile")
    args = parser.parse_args()

    warnings.filterwarnings("ignore", ".*relaxation")
    compile_all()
    for solver in args.peers:  # loads every library
        run(solver, ipm.LinearProgram.standard([[1, 2, 3], [3, 1, 1]], [6, 5], [1, 1, 1]), 60)
    tables = []
    for name in args.sets:
        members = SETS[name](max_nonzeros=args.max_nonzeros).members()
        runs = pd.DataFrame(row for member in members for row in measure(member, args.peers, args))
        print(f"\n{name}: {len(members)} problems\n")
        summarise(runs)
        tables.append(runs.assign(set=name))
        if args.output:
            pd.concat(tables).to_csv(args.output, index=False)
    if args.profile:
        draw_profile(tables[-1], args.profile)


if __name__ == "__main__":
    main()
