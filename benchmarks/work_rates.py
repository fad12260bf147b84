"""Time factorisations and back-solves on real LPs, against the work that planning.py predicts.

python benchmarks/work_rates.py [--max-nonzeros 100000]
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Callable
from timeit import repeat

import numpy as np
import pandas as pd

import ipm
from ipm.instances import NetlibSet, RealLPSet
from ipm.linalg.system import NewtonSystem
from ipm.prepare import prepare
from ipm.support.threads import single_threaded

LEAST_NONZEROS = 10_000  # with fewer, Python's own time hides the rates


def nanoseconds(work: Callable[[], object]) -> float:
    return 1e9 * min(repeat(work, number=1, repeat=3))


def measured_over_predicted(lp: ipm.LinearProgram) -> dict[str, float]:
    A = prepare(lp, True, True, None).form.A
    if A.nnz < LEAST_NONZEROS:
        return {}
    system = NewtonSystem(A, "auto", "auto", Counter())
    f, g = np.ones(A.shape[1]), np.ones(A.shape[0])
    return {
        "factorisation": nanoseconds(lambda: system.factor(f)) / system.work.factor,
        "back-solve": nanoseconds(lambda: system.solve(f, g)) / system.work.solve,
    }


@single_threaded()  # as the back ends run within a solve
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-nonzeros", type=int, default=100_000)
    limit = parser.parse_args().max_nonzeros

    warnings.filterwarnings("ignore", ".*relaxation")
    sets = NetlibSet("feasible", max_nonzeros=limit), RealLPSet(max_nonzeros=limit)
    lps = (member.build().lp for chosen in sets for member in chosen.members())
    ratios = pd.DataFrame(map(measured_over_predicted, lps)).dropna()
    print(f"measured time over predicted work, on {len(ratios)} LPs; quantiles:")
    print(ratios.quantile([0.05, 0.5, 0.95]).round(2))


if __name__ == "__main__":
    main()
