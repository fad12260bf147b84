import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from ipm.study.store import read_runs

DATA = os.environ.get("IPM_DATA_DIR")
TABLE = "results/tiny/runs.csv"
STUDY = """
name: tiny
experiments: [first, second]
time_limit: 60
batch_seconds: 0.01
folder: null
second_sigma: 0.1
"""
FIRST = "blocks: [{instance: gaussian, instance.n: 8, algorithm: mehrotra}]"
SECOND = """
blocks:
  - {instance: gaussian, instance.n: 8, algorithm: infeasible, sigma: '${study.second_sigma}'}
  - {instance: netlib, instance.names: afiro, algorithm: mehrotra}
"""
WAITING_RULE = """
import os, pathlib, time
from dataclasses import dataclass

@dataclass(frozen=True)
class Waiting:
    def __call__(self, state):
        if os.environ.get("WAIT"):
            pathlib.Path("waiting").touch()
            time.sleep(50)
        return 0.2
"""
WAITING_CONFIG = """
name: waiting
beside: infeasible
method: {_target_: ipm.methods.PathFollowing, centring: {_target_: waiting.Waiting}}
"""


@pytest.fixture
def tiny(write):
    """The arguments of `ipm` that make a very small study's table."""
    write("mine/study/tiny.yaml", STUDY)
    write("mine/experiment/first.yaml", FIRST)
    write("mine/experiment/second.yaml", SECOND)
    return ["study", TABLE, "--cores", "2", "--config", "study=tiny", "config_dir=mine"]


def new_runs(log):
    total, earlier = re.findall(r"^(\d+) of \1 runs, (\d+) from earlier", log, re.MULTILINE)[0]
    return int(total) - int(earlier)


def test_a_rerun_does_only_what_has_changed(command, tiny, here):
    assert new_runs(command("ipm", *tiny)) == 2
    before = read_runs(TABLE)
    assert new_runs(command("ipm", *tiny, "second_sigma=0.3")) == 1
    after = read_runs(TABLE)
    assert list(after.seconds == before.seconds) == [True, False]
    assert after.sigma[1] == 0.3

    if DATA:
        log = command("ipm", *tiny, IPM_DATA_DIR=DATA)
        assert (new_runs(log), "Not run" in log) == (1, False)
        final = read_runs(TABLE)
        assert list(final.seconds[:2]) == list(before.seconds)
        assert final.objective[2] == pytest.approx(final.reference_objective[2])


def test_a_killed_study_resumes_and_keeps_its_finished_runs(command, sweep, tiny, here, write):
    write("mine/waiting.py", WAITING_RULE)
    write("mine/algorithm/waiting.yaml", WAITING_CONFIG)
    line = [*tiny, "batch_seconds=100"]
    with subprocess.Popen(
        [sys.executable, "-m", "ipm", *line], env=os.environ | {"WAIT": "1"}
    ) as study:
        while not (here / "waiting").exists():
            assert study.poll() is None
            time.sleep(0.05)
        # The lock is the results folder's, whatever the working folder and the program.
        elsewhere = ["--directory", "elsewhere", "--config", "study=smoke"]
        second = command("ipm", "study", *elsewhere, f"results={here}/results/tiny", code=1)
        assert "another sweep or study" in command("ipm-sweep", "-o", "results/tiny", code=1)
        for process in [study, *psutil.Process(study.pid).children(recursive=True)]:
            process.kill()
    assert "another study" in second
    assert not (here / TABLE).exists()

    assert "3 of 3 runs, 2 from earlier" in command("ipm", *line, "--cores", "1")
    resumed = read_runs(TABLE)
    unbroken = sweep("--config-dir", "mine", "study=tiny", "experiment=first,second")
    assert resumed[["run_id", "iterations"]].equals(unbroken[["run_id", "iterations"]])
    assert resumed.verified.all()


@pytest.mark.parametrize(("program", "code"), [("ipm", 130), ("snakemake", 1)])
def test_ctrl_c_says_how_to_resume(tiny, here, root, write, press_ctrl_c, program, code):
    write("mine/waiting.py", WAITING_RULE)
    write("mine/algorithm/waiting.yaml", WAITING_CONFIG)
    start = ["study"] if program == "ipm" else ["-s", root / "Snakefile"]
    line = [program, *start, *tiny[1:], "batch_seconds=100"]

    def only_the_waiting_run_is_left():
        finished = here.glob("results/tiny/work/cache/*/**/[!.]*.json*")
        return (here / "waiting").exists() and len(list(finished)) == 2

    ended, log = press_ctrl_c(line, when=only_the_waiting_run_is_left, WAIT="1")
    assert ended == code
    assert "Error" not in log and "Traceback" not in log
    assert "2 of 3 runs" in log
    assert "the same command resumes" in log.splitlines()[-1]


def test_a_failed_job_is_shown_and_the_whole_log_on_request(command, tiny, write):
    blocker = write("results/tiny/work/cache", "a file where a folder belongs")
    log = command("ipm", *tiny, code=1)
    assert "Error in rule" in log and "The report is" not in log
    blocker.unlink()
    assert "rule solve:" in command("ipm", "study", "--printshellcmds", *tiny[1:])


@pytest.mark.parametrize("program", ["ipm", "snakemake"])
def test_copied_results_are_current_or_not_by_their_content(
    command, tiny, here, root, monkeypatch, program
):
    start = ["study"] if program == "ipm" else ["-s", root / "Snakefile"]
    line = [program, *start, *tiny[2:]]
    command(*line)
    for folder in ("mine", "results"):
        shutil.copytree(folder, here / "moved" / folder)
    monkeypatch.chdir(here / "moved")
    assert "Nothing to be done" in command(*line)

    for file in Path("results/tiny").rglob("*"):  # as if from a machine whose clock is ahead
        os.utime(file, (time.time() + 1000,) * 2)
    assert new_runs(command(*line, "second_sigma=0.3")) == 1
    assert read_runs(TABLE).sigma[1] == 0.3


def test_a_table_from_elsewhere_is_made_again(command, tiny):
    command("ipm", *tiny)
    command("ipm", "study", "other/runs.csv", *tiny[2:], "results=other", "second_sigma=0.3")
    for name in ("runs.csv", "runs/second.csv"):
        shutil.copy(Path("other", name), Path("results/tiny", name))
        command("ipm", *tiny)
        assert read_runs(TABLE).sigma[1] == 0.1


def test_an_edit_of_one_experiment_leaves_the_other_alone(command, tiny, write):
    command("ipm", *tiny)
    made = Path("results/tiny/runs/second.csv").stat().st_mtime_ns
    write("mine/experiment/first.yaml", FIRST.replace("n: 8", "n: [8, 9]"))
    assert new_runs(command("ipm", *tiny)) == 1
    assert Path("results/tiny/runs/second.csv").stat().st_mtime_ns == made
    assert len(read_runs(TABLE)) == 3


def test_the_table_of_an_earlier_release_is_added_to(command, tiny, root, write):
    stored = root / "tests/study/store/stored/runs-v1.csv"
    write(TABLE, stored.read_text())
    command("ipm", *tiny, "experiments=[first]")
    runs = read_runs(TABLE)
    assert list(runs[runs.experiment != "first"].run_id) == list(read_runs(stored).run_id)
    assert (runs.experiment == "first").sum() == 1


def test_a_report_is_drawn_again_if_it_is_not_that_of_the_table(command, tiny):
    line, report = ["ipm", "study", *tiny[2:]], Path("results/tiny/report.md")
    command(*line)
    drawn = report.read_text()
    report.write_text("the report of another study")
    assert "report" in command(*line, "--dry-run").partition("Job stats")[2]
    assert new_runs(command(*line)) == 0
    assert report.read_text() == drawn


def test_options_arrive_as_they_were_typed(command, tiny, write, model):
    write("2026_12/a.mps", model)
    options = ["r=0.9", "folder=2026_12", "--config", "results=1.10"]
    command("ipm", "study", "1.10/runs.csv", *tiny[2:], *options)
    runs = read_runs("1.10/runs.csv")
    assert set(runs[runs.algorithm == "infeasible"].r) == {0.9}
    assert "a.mps" in set(runs.instance)


@pytest.mark.parametrize("entry", ["seeds", "instance.n=5", "q=1"])
def test_an_option_that_snakemake_cannot_read_gets_one_line(command, entry):
    (line,) = command("ipm", "study", "--config", entry, code=2).splitlines()
    assert entry.partition("=")[0] in line


def test_a_bad_option_stops_the_study_with_one_line(command, here):
    log = command("ipm", "study", "--config", "study=smoke", "sigma=1.5", code=2)
    assert "sigma" in log.splitlines()[-1]
    assert "Traceback" not in log
    assert not (here / "results").exists()
