"""Growth with n, reading, importing and compiling: each in a fresh process with one thread.

python benchmarks/scale.py
"""

import json
import os
import subprocess
import sys
from tempfile import TemporaryDirectory

SOLVE = """
import json, resource, ipm
from ipm.instances import Staircase
from ipm.study.execution.peer_codes import PEERS
def megabytes(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
def solve(lp): return {call}
solve(Staircase(n=2000).build().lp)
idle = megabytes()
answer = solve(Staircase(n={n}).build().lp)
print(json.dumps([answer.status, answer.iterations, answer.seconds, megabytes(), idle]))
"""
SOLVERS = {"ipm": "ipm.solve(lp)", "highs_hipo": "PEERS['highs_hipo'](lp, time_limit=120)"}
TIMED = "import time\n{setup}\nt = time.perf_counter()\n{work}\nprint(time.perf_counter() - t)"
KEN = "import ipm\nfrom ipm.instances import Netlib\npath = Netlib('ken-18', 'kennington').locate()"
BOTH = """
import ipm
from ipm.instances import PlantedQP, Staircase
programs = [family(n={n}).build().lp for family in (Staircase, PlantedQP)]
"""
HIGHS_READ = """
import bz2, highspy, tempfile
with tempfile.NamedTemporaryFile(suffix='.mps') as file:
    file.write(bz2.decompress(path.read_bytes())); file.flush()
    solver = highspy.Highs(); solver.silent(); solver.readModel(file.name)
"""


def run(code: str, **variables: str) -> str:
    environment = os.environ | variables
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    return output.splitlines()[-1]


def timed(work: str, setup: str = "", repeats: int = 3, **variables: str) -> float:
    code = TIMED.format(setup=setup, work=work)
    return min(float(run(code, **variables)) for _ in range(repeats))


def main() -> None:
    print("| solver | n | status | iterations | s | ms per iteration | peak MB | MB above idle |")
    print("|---|---|---|---|---|---|---|---|")
    for n in (10**5, 10**6):
        for name, call in SOLVERS.items():
            status, count, seconds, peak, idle = json.loads(run(SOLVE.format(call=call, n=n)))
            cells = f"{seconds:.2f} | {1e3 * seconds / count:.0f} | {peak:.0f} | {peak - idle:.0f}"
            print(f"| {name} | {n:,} | {status} | {count} | {cells} |", flush=True)

    print(f"\nread ken-18: {timed('ipm.read_mps(path)', KEN):.2f} s")
    print(f"  by HiGHS, decompression included: {timed(HIGHS_READ, KEN):.2f} s")
    print(f"import ipm: {timed('import ipm'):.2f} s")
    print(f"  import scipy.sparse: {timed('import scipy.sparse'):.2f} s")
    work = "assert all(ipm.solve(program).verified for program in programs)"
    for n in (60, 6000):
        with TemporaryDirectory() as cache:
            cold, warm = (timed(work, BOTH.format(n=n), 1, NUMBA_CACHE_DIR=cache) for _ in range(2))
        print(f"a first LP and QP, n = {n}: {cold:.1f} s, and {warm:.1f} s in the next process")


if __name__ == "__main__":
    main()
