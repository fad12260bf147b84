"""What a Snakemake user tries first, on a finished smoke study without its public problems."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml
from filelock import FileLock

from ipm.study.store import read_runs

ROOT = Path(__file__).parents[3]
RESULTS = Path("results/smoke")
OPTIONS = ["--config", "study=smoke", "folder=my lps", "config_dir=mine"]
MODEL = "NAME t\nROWS\n N c\n G r\nCOLUMNS\n x c 3 r 1\n y c 4 r 1\nRHS\n rhs r 2\nENDATA\n"


def snakemake(*arguments, more=(), cwd=None, code=0):
    """Run the copy of the workflow that lies in the working folder."""
    env = {k: v for k, v in os.environ.items() if not k.startswith(("IPM_DATA", "IPM_NETLIB"))}
    env |= {"IPM_DATA_OFFLINE": "1", "IPM_DATA_CACHE": "cache"}
    line = [Path(sys.executable).with_name("snakemake"), "-s", ROOT / "Snakefile", "--cores", "2"]
    line = [*line, *map(str, arguments), *OPTIONS, *more]
    done = subprocess.run(line, capture_output=True, text=True, env=env, cwd=cwd)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def jobs(log):
    """How many jobs each rule has."""
    stats = log.partition("Job stats:")[2].partition("total")[0]
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", stats, re.M)}


def dates():
    return {file: file.stat().st_mtime_ns for file in RESULTS.rglob("*") if file.is_file()}


@pytest.fixture(scope="session")
def finished(tmp_path_factory, worker_id):
    """The folder in which the study ran, once for all the workers."""
    top = tmp_path_factory.getbasetemp()
    folder = (top if worker_id == "master" else top.parent) / "smoke"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "log").exists():
            shutil.copytree(ROOT / "examples/custom_rule", folder / "mine", dirs_exist_ok=True)
            (folder / "my lps").mkdir(exist_ok=True)
            (folder / "my lps" / "<b>&$x$.mps").write_text(MODEL)
            (folder / "my lps" / "broken.mps").write_text(MODEL[:30])
            (folder / "log").write_text(snakemake(cwd=folder))
    return folder


@pytest.fixture
def smoke(finished, here):
    shutil.copytree(finished, here, dirs_exist_ok=True)


@pytest.fixture
def fresh(finished, here):
    for name in ("mine", "my lps"):
        shutil.copytree(finished / name, here / name)


def test_the_smoke_study_ends_in_a_report(smoke, finished, here):
    log = Path("log").read_text()
    assert "IPM_NETLIB_DIR" in log
    assert "Could not read broken.mps" in log

    runs, page = read_runs(RESULTS / "runs.csv"), (RESULTS / "report.html").read_text()
    assert not (runs.status == "error").any(), set(runs.reason)
    assert runs[runs.status == "optimal"].verified.all()
    assert set(runs[runs.instance == "broken.mps"].status) == {"unreadable"}
    for text in ("cautious", "broken.mps", "IPM_NETLIB_DIR"):
        assert text in page
    assert "broken.mps" in page.partition('<h2 id="the-claims"')[0]
    assert "Your method: cautious" in page
    assert "smoke study is too small" in page.partition("<h2")[0]
    assert "paper is left out" in page.partition("<h2")[0]
    assert "<b>&" not in page
    # A class is named in the lists of what differs between two methods, and in no label.
    assert "PathFollowing" not in re.sub(r"<li><strong>\w+ against .*", "", page)
    assert json.loads((RESULTS / "provenance.json").read_text())["study"] == "smoke"
    assert "localrule" not in log and len(log.partition("\ntotal")[2].splitlines()) < 40
    assert re.search(r"runs, 0 from earlier, .*; about \d+ \w+ left", log)
    assert log.splitlines()[-1] == f"The report is {finished / RESULTS / 'report.html'}"
    again = snakemake()
    assert "Nothing to be done" in again
    assert again.splitlines()[-1] == f"The report is {here / RESULTS / 'report.html'}"


def test_the_jobs_give_the_report_that_one_process_gives(smoke, command):
    by_jobs = [(RESULTS / name).read_text() for name in ("report.md", "claims.csv")]
    command("ipm", "report", RESULTS)
    assert [(RESULTS / name).read_text() for name in ("report.md", "claims.csv")] == by_jobs


@pytest.mark.parametrize("option", ["--dry-run", "--dag", "--summary"])
def test_jobs_have_names_and_looking_writes_nothing(fresh, option):
    shown = snakemake(option, *["dot"] * (option == "--dag")).partition("Config MD5")
    shown = shown[2].partition("\n")[2] or shown[0]
    assert "tolerance" in shown
    assert not re.search(r"\b[0-9a-f]{16}\b", shown)
    assert not Path("results").exists()


def test_listing_the_rules_writes_nothing(fresh):
    listed = snakemake("--list-rules").split()
    assert {"download", "generate", "solve", "collect", "aggregate", "report"} <= set(listed)
    assert not Path("results").exists()


def test_one_experiment_and_one_figure_do_only_their_work(fresh):
    made = jobs(snakemake(RESULTS / "runs/turns.csv"))
    assert made == dict.fromkeys(["plan", "generate", "solve", "collect"], 1)
    snakemake(RESULTS / "figures/tolerance.png")
    assert {file.stem for file in RESULTS.glob("runs/*")} == {"turns", "tolerance"}
    assert {file.stem for file in RESULTS.glob("figures/*")} == {"tolerance"}
    assert not (RESULTS / "runs.csv").exists()


@pytest.mark.parametrize(
    ("deleted", "rule"),
    [
        ("figures/tolerance.png", "analyse_tolerance"),
        ("figures/tolerance.pdf", "analyse_tolerance"),
        ("figures/sweep1_band.png", "report"),
        ("tables/fits_2.csv", "analyse_fits"),
        ("instances/turns/one_turn_h=100.npz", "generate"),
        ("instances", "generate"),
        ("runs/turns.csv", "collect"),
    ],
)
def test_what_is_deleted_is_made_again(smoke, deleted, rule):
    (shutil.rmtree if (RESULTS / deleted).is_dir() else os.unlink)(RESULTS / deleted)
    planned = jobs(snakemake("--dry-run"))
    assert rule in planned
    if deleted == "figures/tolerance.png":
        assert planned.keys() == {rule, "report", "all"}
        snakemake()
        assert (RESULTS / deleted).exists()


def test_naming_experiments_discards_no_other(smoke):
    before, runs = dates(), read_runs(RESULTS / "runs.csv")
    assert "Nothing to be done" in snakemake(more=["experiments=[tolerance]"])
    assert dates() == before

    snakemake(RESULTS / "runs.csv", more=["experiments=[tolerance]", "seeds=1"])
    after = read_runs(RESULTS / "runs.csv")
    others = [table[table.experiment != "tolerance"].run_id.tolist() for table in (runs, after)]
    assert others[0] == others[1] and set(after[after.experiment == "tolerance"].seed) == {0}
    unlike = json.loads((RESULTS / "provenance.json").read_text())["other_settings"]
    assert "scaling" in unlike and "turns" not in unlike
    assert before.keys() <= dates().keys() | {f for f in before if "instances" in f.parts}


def test_a_change_to_one_experiment_reruns_it_and_its_readers(smoke):
    planned = jobs(snakemake("--dry-run", more=["blocks={seeds: 2}"]))
    every_run = ["analyse_full_steps", "analyse_newton", "analyse_worst_case", "analyse_slack"]
    own = ["plan", "generate", "solve", "collect", "analyse_blocks"]
    assert planned == dict.fromkeys([*own, *every_run, "aggregate", "report", "all"], 1)


def test_every_job_has_a_log(smoke):
    assert "mty on gaussian n=16" in (RESULTS / "logs/solve/tolerance/1.log").read_text()
    rules = {path.stem for path in (RESULTS / "logs").iterdir()}
    assert rules == {"plan", "download", "generate", "solve", "collect", "analyse"} | {
        "aggregate",
        "report",
    }


def test_snakemakes_own_report_holds_the_results(smoke):
    snakemake("--report", "all.zip")
    names = {Path(name).name for name in zipfile.ZipFile("all.zip").namelist()}
    assert {"tolerance.png", "claims.csv", "report.html"} <= names


def test_an_instance_file_can_be_solved(smoke, command):
    file = RESULTS / "instances/tolerance/gaussian_n=16_seed=1_m=8.npz"
    runs = read_runs(RESULTS / "runs/tolerance.csv")
    run = runs[(runs.instance == "gaussian n=16 seed=1 m=8") & (runs.tol == 1e-8)].iloc[0]
    answer = json.loads(command("ipm", "solve", file, "--json"))
    assert answer["objective"] == pytest.approx(run.objective, rel=1e-6)


@pytest.mark.parametrize("entry", ["seeds=many", "time_limit=0", "experiments=3"])
def test_the_schema_refuses_a_bad_option_in_one_line(fresh, entry):
    last = snakemake("--dry-run", more=[entry], code=2).splitlines()[-1]
    assert last.startswith(f"error: {entry.partition('=')[0]} cannot be")


def test_the_environment_has_the_versions_that_the_tests_run_with():
    *_, pip = yaml.safe_load((ROOT / "workflow/envs/ipm.yaml").read_text())["dependencies"]
    assert set(pip["pip"]) <= set((ROOT / "constraints.txt").read_text().splitlines())
