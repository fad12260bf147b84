"""A child process for the runs, so that a crash or a hang costs one run and not its batch."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from time import perf_counter, sleep
from typing import IO, Any

from ipm.instances import Family
from ipm.study.execution.run import record_of, run
from ipm.study.run_spec import RunSpec
from ipm.study.store.instances import load_instance
from ipm.study.store.record import RunRecord

ONE_THREAD = dict.fromkeys(
    (f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")), "1"
) | {"VECLIB_MAXIMUM_THREADS": "1"}
GRACE_SECONDS = 2.0  # a solver sees its limit only between iterations; it gets half as much again
SET_UP_SECONDS = 900.0  # for compiling and for building the instance


class Child:
    """Runs one spec after another in a child, which is replaced when it dies."""

    def __init__(self, instances: Path | None = None, log: IO | None = None) -> None:
        self.instances, self.log = instances, log
        self.process: subprocess.Popen[bytes] | None = None

    def run(self, spec: RunSpec) -> RunRecord:
        """The run's record. A crash is tried again once, since it may have come from outside."""
        for _ in range(2):
            began, overdue = perf_counter(), threading.Event()
            try:
                self._ask(spec, SET_UP_SECONDS, overdue)
                began = perf_counter()
                deadline = spec.time_limit and 1.5 * spec.time_limit + GRACE_SECONDS
                return self._ask("go", deadline, overdue)
            except (EOFError, OSError, pickle.UnpicklingError):
                seconds, code = perf_counter() - began, self.close()
            if overdue.is_set():
                reason = f"killed after {seconds:.0f} s, well past its time limit"
                return record_of(spec, status="time_limit", reason=reason, seconds=seconds)
        cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        return record_of(spec, status="error", reason=f"the process died: {cause}")

    def close(self) -> int:
        """End the child, and return its exit status."""
        child, self.process = self.process, None
        if child is None:
            return 0
        with suppress(subprocess.TimeoutExpired):
            child.communicate(timeout=1)
        child.kill()
        return child.wait()

    def _ask(self, message: Any, seconds: float | None, overdue: threading.Event) -> Any:
        if self.process is None:
            command = [sys.executable, "-P", "-m", __name__]
            env = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)}
            pipe = subprocess.PIPE
            self.process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=self.log, env=env
            )
            _send(self.instances, self.process.stdin)
        child = self.process
        assert child.stdout

        def give_up() -> None:
            overdue.set()
            child.kill()

        timer = threading.Timer(
            min(seconds or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), give_up
        )
        timer.start()
        try:
            _send(message, child.stdin)
            return pickle.load(child.stdout)
        finally:
            timer.cancel()


def _send(message: Any, pipe: IO[bytes] | None) -> None:
    assert pipe
    pickle.dump(message, pipe)
    pipe.flush()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_exit_with_parent, args=(os.getppid(),), daemon=True).start()
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must stay out of the replies
    instances = pickle.load(requests)

    @lru_cache(maxsize=1)
    def load(family: Family) -> tuple[Any, list[warnings.WarningMessage]]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            return load_instance(family, instances), caught

    def build(family: Family) -> Any:
        instance, caught = load(family)
        for warning in caught:
            warnings.warn(warning.message, stacklevel=1)
        return instance

    while True:
        spec = pickle.load(requests)
        with suppress(Exception):  # the run meets the same fault, and records it
            spec.algorithm.prepare()
            load(spec.instance)
        _send("ready", replies)
        pickle.load(requests)
        _send(run(spec, build), replies)


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        _serve()
