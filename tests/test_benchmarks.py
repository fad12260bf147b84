"""The benchmarks run with every peer. No time is judged here."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ipm.study.execution.peer_codes import PEERS

SCRIPT = Path(__file__).parents[1] / "benchmarks" / "netlib.py"


@pytest.mark.skipif("IPM_NETLIB_DIR" not in os.environ, reason="IPM_NETLIB_DIR is not set")
def test_every_solver_finds_the_smallest_optimum(tmp_path):
    output = tmp_path / "runs.csv"
    options = ["--sets", "feasible", "--max-nonzeros", "100", "--output", output]
    subprocess.run([sys.executable, SCRIPT, *options], check=True)
    runs = csv.DictReader(output.read_text().splitlines())
    solved = {run["solver"] for run in runs if float(run["error"]) <= 1e-6}
    assert solved == {"ipm", *PEERS}


@pytest.mark.parametrize(("problems", "ours"), [("lps", "ipm"), ("smooth", "primal_dual")])
def test_the_badly_scaled_benchmark_judges_every_solver(problems, ours, tmp_path):
    output = tmp_path / "runs.csv"
    command = [sys.executable, "-m", "benchmarks.badly_scaled", "--count", "5", "--output", output]
    subprocess.run([*command, "--problems", problems], check=True, cwd=SCRIPT.parents[1])
    runs = list(csv.DictReader(output.read_text().splitlines()))
    assert len(runs) == 15
    assert {run["outcome"] for run in runs if run["solver"] == ours} == {"right"}


@pytest.mark.skipif("IPM_DATA_DIR" not in os.environ, reason="IPM_DATA_DIR is not set")
def test_every_solver_but_ipx_meets_the_qps(tmp_path):
    output, script = tmp_path / "runs.csv", SCRIPT.with_name("real_problems.py")
    options = ["--sets", "qp", "--max-nonzeros", "5", "--output", output]
    subprocess.run([sys.executable, script, *options], check=True)
    runs = csv.DictReader(output.read_text().splitlines())
    solved = {run["solver"] for run in runs if float(run["error"]) <= 1e-6}
    assert solved == {"ipm", *PEERS} - {"highs_ipx"}
