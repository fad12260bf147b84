"""How far a sweep or a study has come, and how long it still needs."""

import sys
import threading
from collections.abc import Callable, Container, Iterable
from pathlib import Path
from time import perf_counter
from typing import Self

from ipm.study.planning.batches import estimated_seconds
from ipm.study.run_spec import RunSpec
from ipm.study.store.cache import Cache

# Lines grow rarer as the work goes on, so that hours of it still fit a screen or two.
SHORTEST_PAUSE, LONGEST_PAUSE = 5.0, 300.0  # seconds


class Progress:
    """Prints a line now and then, while its `with` block lasts.

    It watches the runs arrive in the cache, so it needs no word from the jobs, wherever they run.
    """

    def __init__(
        self, cache: Cache, runs: Iterable[RunSpec], absent: Callable[[], Container] = tuple
    ) -> None:
        """`absent` gives the instances that are known by now not to be had."""
        runs = list(runs)
        self.to_run = {spec for spec in runs if cache.finished_run(spec) is None}
        self._earlier, self._absent = len(runs) - len(self.to_run), absent
        self._specs = {cache.run_file(spec): spec for spec in self.to_run}
        self._work = {file: estimated_seconds(spec) for file, spec in self._specs.items()}
        # A run that is tried again has a file already, and is done when that changes.
        self._waiting = {file: _modified(file) for file in self._work}
        self._began = perf_counter()
        self._stopped = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._watcher.join()

    def line(self, seconds: float) -> str:
        """The state of the work, that many seconds after it began."""
        absent = self._absent()
        for file in [file for file in self._waiting if self._specs[file].instance in absent]:
            del self._waiting[file], self._work[file]
        self._waiting = {f: then for f, then in self._waiting.items() if _modified(f) == then}
        earlier, total = self._earlier, self._earlier + len(self._work)
        done = total - len(self._waiting)
        text = f"{done:,} of {total:,} runs, {earlier:,} from earlier, {duration(seconds)}"
        if not self._waiting or done == earlier or self._stopped.is_set():
            return text
        # The estimates are rough, so only their proportions are used.
        work_left = sum(self._work[file] for file in self._waiting)
        work_done = sum(self._work.values()) - work_left
        return f"{text}; about {duration(seconds * work_left / work_done)} left"

    def _watch(self) -> None:
        seconds, is_over = 0.0, False
        while not is_over:
            self._stopped.wait(min(max(seconds / 4, SHORTEST_PAUSE), LONGEST_PAUSE))
            seconds, is_stopped = perf_counter() - self._began, self._stopped.is_set()
            line = self.line(seconds)
            is_over = is_stopped or not self._waiting
            print(line + "; now the tables" * (is_over and not is_stopped), file=sys.stderr)


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _modified(file: Path) -> int | None:
    try:
        return file.stat().st_mtime_ns
    except OSError:
        return None
