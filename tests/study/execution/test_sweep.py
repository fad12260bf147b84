import json
import math
import shutil

import pytest
from filelock import FileLock

import ipm
from ipm.cli.sweep import main
from ipm.instances import Gaussian
from ipm.study.execution.methods import Method
from ipm.study.execution.run import run
from ipm.study.run_spec import RunSpec, Settings
from ipm.study.store import read_runs

FAULTY_RULE = """
import os, signal, time
from dataclasses import dataclass

@dataclass(frozen=True)
class Faulty:
    fault: str

    def __call__(self, state):
        print("noise on standard output")
        if self.fault == "raise":
            raise ZeroDivisionError("no luck")
        if self.fault == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.fault == "hang":
            time.sleep(600)
        return 0.1
"""
FAULTY_CONFIG = """
name: faulty
method:
  _target_: ipm.methods.PathFollowing
  centring: {_target_: faulty.Faulty, fault: none}
"""


def test_a_sweep_records_what_a_direct_solve_returns(sweep):
    line = (
        "algorithm=long_step,short_step sigma=0.1,0.3 instance.n=16 keep_trace=true monitors=true"
    )
    runs = sweep(*line.split())
    assert list(runs.algorithm) == ["long_step", "long_step", "short_step"]
    instance = Gaussian(n=16).build()
    direct = ipm.solve(instance.lp, "long_step", sigma=0.3, start=instance.start)
    row = runs.iloc[1]
    assert (row.status, row.verified, row.start, row.sigma) == ("optimal", True, "given", 0.3)
    assert (row.iterations, row.n, row.m, row.seed) == (direct.iterations, 16, 8, 0)
    assert row.objective == pytest.approx(direct.objective)
    assert row.initial_gap == pytest.approx(16)
    assert row.monitors["long_step_stays_wide"]["violations"] == 0
    steps = runs.trace[2]["iteration"]
    assert (len(steps), steps[0], steps[-1]) == (200, 0, runs.iterations[2])


def test_planted_partitions_and_multiplicities_reach_the_record(sweep):
    line = "algorithm=mty instance=degenerate,klee_minty finite_termination=true instance.n=16"
    degenerate, cube = sweep(*line.split(), "instance.d=2").itertuples()
    assert degenerate.partition_correct is True
    assert (cube.cols, cube.n, cube.partition_correct) == (506, 506, None)


def test_a_users_rule_is_swept_and_rerun_when_its_code_changes(sweep, root, here):
    shutil.copytree(root / "examples" / "custom_rule", here / "my rules")
    line = ["--config-dir", "my rules", "--output", "out", "algorithm=cautious,mehrotra"]
    runs = sweep(*line, "sigma=0.05,0.3")
    assert list(runs.algorithm) == ["cautious", "cautious", "mehrotra"]
    assert runs.verified.all()
    assert runs.iterations[0] < runs.iterations[1]

    with (here / "my rules" / "cautious.py").open("a") as file:
        file.write("CHANGED = True\n")
    again = sweep(*line, "sigma=0.05,0.3")
    assert list(again.seconds == runs.seconds) == [False, False, True]


def write_rule(write, module, source):
    write(f"mine/{module}.py", source)
    config = FAULTY_CONFIG.replace("faulty.Faulty, fault: none", f"{module}.Rule, first: 0.1")
    write("mine/algorithm/faulty.yaml", config)


def test_a_rule_need_not_be_hashable(sweep, write):
    source = (
        "import dataclasses\n@dataclasses.dataclass\nclass Rule:\n    first: float\n"
        "    def __call__(self, state): return self.first\n"
    )
    write_rule(write, "thawed", source)
    runs = sweep("-cd", "mine", "algorithm=faulty", "algorithm.method.centring.first=0.1,0.5")
    assert runs.verified.all()
    assert runs.iterations[0] < runs.iterations[1]


@pytest.mark.parametrize(
    ("module", "source", "cause"),
    [
        ("plain", "class Rule:\n    def __init__(self, first): self.first = first", "dataclass"),
        ("unfinished", "def (", "SyntaxError"),
        ("misspelt", "datclass", "'datclass' is not defined"),
    ],
)
def test_an_unusable_rule_gets_one_line_with_the_cause(write, capsys, module, source, cause):
    write_rule(write, module, source)
    assert main(["-cd", "mine", "algorithm=faulty"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


def test_a_setting_that_no_run_uses_gets_a_warning(here, capsys):
    assert main(["-m", "algorithm=mty,mehrotra", "sigma=0.1,0.3", "r=0.9", "time_limit=60"]) == 0
    assert "warning: none of these runs uses sigma\n" in capsys.readouterr().err


def test_a_run_that_raises_dies_or_hangs_becomes_a_row(sweep, write):
    write("mine/faulty.py", FAULTY_RULE)
    write("mine/algorithm/faulty.yaml", FAULTY_CONFIG)
    faults = "algorithm.method.centring.fault=raise,die,hang,none"
    runs = sweep("-cd", "mine", "algorithm=faulty", faults, "instance.n=8", "time_limit=2")
    assert list(runs.status) == ["error", "error", "time_limit", "optimal"]
    assert runs.reason[0] == "ZeroDivisionError: no luck"
    assert "died" in runs.reason[1]
    assert "killed" in runs.reason[2]


def test_a_longer_time_limit_reruns_only_what_ran_out_of_time(sweep):
    assert list(sweep("-o", "out", "time_limit=1e-9").status) == ["time_limit"]
    solved = sweep("-o", "out", "time_limit=100")
    assert list(solved.status) == ["optimal"]
    assert sweep("-o", "out", "time_limit=200").seconds[0] == solved.seconds[0]


def test_a_folder_is_a_family_whatever_its_files_are_called(sweep, write, model, here):
    names = ["$(touch x) {a}.mps", "=1+1.mps", "NA.mps", "sub/a,b\n.mps"]
    for name in names:
        write(f"lps/{name}", model)
    write("lps/truncated.mps", model[:40])
    write("lps/notes.txt", "not a model")
    (here / "lps" / "vanished.mps").symlink_to("nowhere")
    runs = sweep("instance=folder", "instance.path=lps", "hydra.sweep.dir=out")
    assert list(runs.instance) == [*names, "truncated.mps", "vanished.mps"]
    assert list(runs.objective[:4]) == pytest.approx([6] * 4)
    assert list(runs.status[4:]) == ["unreadable"] * 2
    assert "truncated.mps" in runs.reason[4]
    assert ",'=1+1.mps," in (here / "out" / "runs.csv").read_text()


def test_sweeps_never_share_a_folder(sweep, here, capsys):
    sweep("algorithm=clarabel")
    sweep("algorithm=clarabel")
    first, _ = (here / "multirun").iterdir()
    assert json.loads((first / "provenance.json").read_text())["seeds"] == [0]
    with FileLock(first / "work" / "lock"):
        assert main(["--output", str(first)]) == 1
    assert "another sweep" in capsys.readouterr().err


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_launcher_runs_a_users_rule_into_one_table(command, root, here, launcher):
    pytest.importorskip(f"hydra_plugins.hydra_{launcher.removesuffix('_local')}_launcher")
    line = ["-cd", root / "examples" / "custom_rule", "algorithm=cautious", "instance.n=8,16"]
    command("ipm-sweep", "-m", *line, f"hydra/launcher={launcher}", "-o", "out")
    assert len([job for job in here.glob("out/work/hydra/[0-9]*") if job.is_dir()]) == 2
    runs = read_runs("out/runs.csv")
    assert list(zip(runs.n, runs.status, strict=True)) == [(8, "optimal"), (16, "optimal")]


def test_the_crossing_of_a_method_with_a_fixed_rate_is_known_by_arithmetic():
    spec = RunSpec(
        family := Gaussian(n=16),
        method := Method("short_step"),
        tuple(method.in_force(Settings(stop="gap_reduction", tol=1e-6), family).items()),
    )
    record = run(spec)
    assert record.crossing == pytest.approx(math.log(1e-6) / math.log(1 - (1 / 8) / (1 / 5 + 4)))
    assert record.iterations == math.ceil(record.crossing)
