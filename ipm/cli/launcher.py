"""What a sweep hands to Hydra: its batches to a launcher, and questions about the config."""

import argparse
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import chdir, contextmanager
from itertools import takewhile
from pathlib import Path

import hydra
from omegaconf import MISSING, DictConfig, OmegaConf

from ipm.study.execution.console import cancel_slurm_jobs
from ipm.study.execution.jobs import solve
from ipm.study.paths import CONFIGS
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import ConfigError, explained
from ipm.study.planning.plan import Plan
from ipm.study.store.workspace import Workspace
from ipm.support.atomic import atomic_path

POLL_SECONDS = 1.0


def launch(workspace: Workspace, plan: Plan, parts: list[str], for_hydra: list[str]) -> None:
    """Run the plan's parts as a Hydra multirun over their numbers. Leave no Slurm job behind."""
    folder, here = workspace.folder.absolute(), Path.cwd()
    with atomic_path(plan_file := folder / "work" / "plan.yaml") as path:
        path.write_text(plan.text, encoding="utf-8")

    @hydra.main(version_base="1.3")
    def job(config: DictConfig) -> None:
        with chdir(here):  # the plan holds paths as they were typed
            own = Plan.read(plan_file)
            solve(own.parts[str(config.part)].runs, Workspace(folder).cache(own.code))

    overrides = [*for_hydra, _override("hydra.sweep.dir", folder / "work" / "hydra")]
    launcher = plan.configs.compose(overrides, with_hydra=True).hydra.launcher
    submissions = None
    if launcher._target_.endswith("SlurmLauncher"):
        with explained():
            submissions, pattern = _own_folder(Path(launcher.submitit_folder))
        overrides.append(_override("hydra.launcher.submitit_folder", pattern))
    overrides += [*plan.configs.search_path(), f"+part={','.join(parts)}"]

    try:
        with _arguments("--multirun", *overrides):
            _watching(job, submissions, pattern) if submissions else job()
    except BaseException:  # Ctrl-C, or one job's failure while the others still run
        if submissions:
            _cancel(submissions)
        raise


def ask_hydra(configs: Configs, args: argparse.Namespace, overrides: list[str]) -> None:
    """Let Hydra answer --cfg, --info and the shell's completion."""
    if args.cfg:
        config = configs.compose(overrides, with_hydra=True)  # so that an error takes one line
        if args.package and OmegaConf.select(config, args.package, default=MISSING) is MISSING:
            raise ConfigError(f"the config has no {args.package!r}")
        # Only an experiment reads the study, which is most of the config.
        if not (args.package or any(re.match(r"\W*(study|experiment)", o) for o in overrides)):
            overrides = [*overrides, "~study"]
    names = "cfg", "package", "resolve", "info", "shell_completion", "hydra_help"
    given = {f"--{name.replace('_', '-')}": getattr(args, name) for name in names}
    flags = [flag if v is True else f"{flag}={v}" for flag, v in given.items() if v]
    flags += [f"--config-dir={folder}" for folder in configs.folders[1:]]
    with _arguments(*flags, *overrides), explained():
        hydra.main(str(CONFIGS), "config", version_base="1.3")(sweep)()


def sweep(config: DictConfig) -> None:
    """Hydra wants a job, even where it runs none."""


@contextmanager
def _arguments(*arguments: str) -> Iterator[None]:
    """Hydra reads its arguments from sys.argv alone."""
    saved, sys.argv = sys.argv, ["ipm-sweep", *arguments]
    try:
        yield
    finally:
        sys.argv = saved


def _watching(multirun: Callable[[], None], submissions: Path, pattern: Path) -> None:
    """Run it, and raise at any task's failure. Hydra waits for the tasks in their order."""
    from submitit import SlurmJob

    ended: Future[None] = Future()

    def run() -> None:
        try:
            multirun()
            ended.set_result(None)
        except BaseException as error:
            ended.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    passed: set[str] = set()
    while not wait([ended], POLL_SECONDS).done:
        for name in {file.name for file in submissions.rglob("*_submitted.pkl")} - passed:
            task: SlurmJob = SlurmJob(pattern, name.removesuffix("_submitted.pkl"))
            if task.done():
                try:
                    _ = task.result().return_value
                except Exception as error:
                    raise ChildProcessError(f"Slurm task {task.job_id} failed: {error}") from error
                passed.add(name)
    ended.result()


def _override(key: str, path: Path) -> str:
    quoted = str(path.absolute()).replace("'", r"\'")
    return f"{key}='{quoted}'"


def _own_folder(pattern: Path) -> tuple[Path, Path]:
    """A new folder for this launch, and submitit's pattern, such as logs/%j, moved into it.

    Hydra does not tell which jobs it submitted. Those in a folder of our own are surely ours.
    """
    fixed = Path(*takewhile(lambda part: "%" not in part, pattern.parts))
    fixed.mkdir(parents=True, exist_ok=True)
    own = Path(tempfile.mkdtemp(prefix="launch-", dir=fixed))
    own.chmod(fixed.stat().st_mode)
    return own, own / pattern.relative_to(fixed)


def _cancel(submissions: Path) -> None:
    """Cancel the jobs and arrays whose scripts submitit has filed there, each under its number."""
    jobs = sorted({file.name.partition("_")[0] for file in submissions.rglob("*_submission.sh")})
    if jobs:
        cancel_slurm_jobs(jobs)
