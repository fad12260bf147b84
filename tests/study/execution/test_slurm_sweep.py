"""A sweep through submitit, against mock Slurm programs that queue nothing and note their calls."""

import logging
import os
import pickle
import threading
import time

import pytest

from ipm.study.execution import console
from ipm.study.execution.workflow import StudyJobs

pytest.importorskip("hydra_plugins.hydra_submitit_launcher")

SWEEP = ["ipm-sweep", "-m", "algorithm=mehrotra", "instance.n=8,9,10", "-o", "out"]
SLURM = "hydra/launcher=submitit_slurm"


@pytest.fixture
def mock_slurm(here, write, monkeypatch):
    """Slurm's commands, under which an array gets the number 4711 and never ends."""

    def mock_slurm(scancel_fails=False):
        programs = {
            "sbatch": 'cp "$1" submitted; echo Submitted batch job 4711',
            "scancel": f'echo "$@" >> cancelled; exit {int(scancel_fails)}',
            "sacct": "echo 'JobID|State|NodeList'",
            "srun": "exit 1",  # submitit only looks whether it is there
        }
        for name, script in programs.items():
            write(f"mock/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        monkeypatch.setenv("PATH", f"{here / 'mock'}{os.pathsep}{os.environ['PATH']}")

    return mock_slurm


@pytest.fixture
def interrupt(here, mock_slurm, press_ctrl_c):
    """Press Ctrl-C once the sweep waits for its array."""

    def interrupt(*more, scancel_fails=False):
        def is_queued():
            return any(here.rglob("4711_1_submitted.pkl"))

        mock_slurm(scancel_fails)
        return press_ctrl_c([*SWEEP, SLURM, *more], when=is_queued)

    return interrupt


def test_ctrl_c_cancels_the_array_which_holds_only_unfinished_batches(interrupt, sweep, here):
    sweep("algorithm=mehrotra", "instance.n=9", "-o", "out")
    code, log = interrupt()
    assert code == 130
    assert (here / "cancelled").read_text() == "4711\n"
    assert "--array=0-1%" in (here / "submitted").read_text()
    assert "cancelled the Slurm job 4711" in log
    assert log.splitlines()[-1].endswith("repeat the command with --output out")


def test_only_our_jobs_are_cancelled_and_a_failure_is_told(interrupt, write, here):
    write("logs/99/99_submission.sh", "another sweep's")
    _, log = interrupt("hydra.launcher.submitit_folder=logs/%j", scancel_fails=True)
    assert (here / "cancelled").read_text() == "4711\n"
    assert "may still be running; stop them with: scancel 4711" in log


def test_a_later_tasks_failure_cancels_the_array_while_the_first_runs(mock_slurm, here, command):
    def fail_the_second_task():
        deadline = time.monotonic() + 120
        while (
            not (found := list(here.rglob("4711_1_submitted.pkl"))) and time.monotonic() < deadline
        ):
            time.sleep(0.1)
        (here / "result").write_bytes(pickle.dumps(("error", "the disk is full")))
        (here / "result").rename(found[0].with_name("4711_1_0_result.pkl"))

    mock_slurm()
    threading.Thread(target=fail_the_second_task, daemon=True).start()
    log = command(*SWEEP, SLURM, code=1)
    assert "Slurm task 4711_1 failed" in log and "the disk is full" in log
    assert (here / "cancelled").read_text() == "4711\n"


def test_a_study_says_so_if_scancel_fails(mock_slurm, capsys):
    mock_slurm(scancel_fails=True)
    shown = console.Console(StudyJobs({"study": "smoke"}), list, lambda: True)
    shown._is_shown(logging.makeLogRecord({"msg": "submitted with SLURM jobid 12", "levelno": 20}))
    console.INTERRUPTED.set()
    console.AT_END.close()
    console.INTERRUPTED.clear()
    assert "stop them with: scancel 12" in capsys.readouterr().err
