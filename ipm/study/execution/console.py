"""What a study shows on the terminal. The file under .snakemake/log keeps Snakemake's whole log."""

import atexit
import json
import logging
import re
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from filelock import Timeout

from ipm.instances.collection import Member
from ipm.study.execution.jobs import listed_as_absent
from ipm.study.execution.progress import Progress
from ipm.study.execution.workflow import StudyJobs, rows_of
from ipm.study.store.troubles import troubles

INTERRUPTED = threading.Event()
HOW_TO_RESUME = "interrupted; the finished runs are kept, and the same command resumes the study"

# Snakemake has no hook for every kind of end. So the lock, and whatever else lasts as long as a
# study, is put on this stack, which `ipm study` closes or else Python does as it exits.
AT_END = ExitStack()
atexit.register(AT_END.close)

_SNAKEMAKE = logging.getLogger("snakemake.logging")


class Console:
    """Follows one call of Snakemake, if that `is_executing`. `made` gives its jobs' outputs."""

    def __init__(
        self, study: StudyJobs, made: Callable[[], Iterable[str]], is_executing: Callable[[], bool]
    ) -> None:
        self.study, self._made, self._is_executing = study, made, is_executing
        self._folder = study.folder.absolute()  # Snakemake leaves its working folder before the end
        self._is_unfinished = False
        self._progress, self._slurm_jobs = ExitStack(), list[str]()
        INTERRUPTED.clear()
        AT_END.callback(self._say_how_it_ended)

    def start(self, verbose: bool) -> None:
        """Keep other studies and sweeps out of the folder, and show the progress from here on."""
        study, self._is_unfinished = self.study, True
        try:
            AT_END.enter_context(study.workspace.lock())
        except Timeout:
            sys.exit(f"error: another study or sweep is writing to {study.folder}")
        AT_END.enter_context(_noting_interrupts())
        study.workspace.correct_future_dates()
        for handler in _SNAKEMAKE.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(lambda record: self._is_shown(record) or verbose)
        made = set(self._made())
        plans = [own for name, own in study.plans.items() if str(study.plan_file(name)) in made]
        runs = {spec.run_id: spec for plan in plans for spec in plan.runs}.values()
        progress = Progress(study.workspace.cache(study.code), runs, self._absent)
        AT_END.enter_context(self._progress).enter_context(progress)

    def succeed(self) -> None:
        self._progress.close()
        self._is_unfinished = False

    def _is_shown(self, record: logging.LogRecord) -> bool:
        """Hides the account of each job, and the errors that only follow from Ctrl-C."""
        self._slurm_jobs += re.findall(r"with SLURM jobid (\d+)", str(record.msg))
        if INTERRUPTED.is_set():
            return record.levelno == logging.WARNING
        return record.levelno >= logging.WARNING

    def _absent(self) -> set[Member]:
        members = [member for own in self.study.public.values() for member in own]
        with suppress(OSError):  # a listing is being made again
            return set(listed_as_absent(members, *self._folder.glob("downloads/[!.]*.json")))
        return set()

    def _say_how_it_ended(self) -> None:
        if INTERRUPTED.is_set():
            if self._slurm_jobs:  # Snakemake has tried, but its failure is one of the hidden errors
                cancel_slurm_jobs(self._slurm_jobs)
            print(HOW_TO_RESUME, file=sys.stderr)
        elif self._is_executing() and not self._is_unfinished:
            made = set(self._made())
            lines = self._warnings() if str(self.study.folder / "runs.csv") in made else []
            if str(self.study.folder / "report.html") in made:
                lines.append(f"The report is {self._folder / 'report.html'}")
            sys.stderr.writelines(f"{line}\n" for line in lines)

    def _warnings(self) -> list[str]:
        """What was not run, and what went wrong."""
        provenance = json.loads(Path(self._folder, "provenance.json").read_text("utf-8"))
        runs = [SimpleNamespace(**row) for row in rows_of(self._folder / "runs.csv")]
        lines = [notice for notice in provenance["not_run"] if "because" in notice]
        if borrowed := len({run.run_id for run in runs if run.borrowed == "True"}):
            lines.append(
                f"{borrowed:,} runs on public problems are borrowed from the published study, "
                f"since their files could not be had. {self.study.folder / 'downloads'} says why."
            )
        return lines + troubles(runs, self.study.workspace.error_log)


@contextmanager
def _noting_interrupts() -> Iterator[None]:
    """Set INTERRUPTED on Ctrl-C, which Snakemake catches and then reports as a failed job."""

    def note(*_: object) -> None:
        INTERRUPTED.set()
        raise KeyboardInterrupt

    # Only the main thread gets signals, and a program that ignores Ctrl-C means to.
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    # Snakemake would load Polars later, whose handler keeps Ctrl-C from ending a wait.
    with suppress(ImportError):
        import_module("polars")
    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def cancel_slurm_jobs(jobs: list[str]) -> None:
    """Cancel those that have not ended, and say whether that worked."""
    command = ["scancel", *jobs]
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError):
        message = f"warning: the jobs may still be running; stop them with: {shlex.join(command)}"
    else:
        message = f"cancelled the Slurm job {', '.join(jobs)}"
    print(message, file=sys.stderr)
