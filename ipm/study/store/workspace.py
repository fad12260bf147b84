"""A results folder: its cache and its lock."""

import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from ipm.study.store.cache import Cache


@dataclass(frozen=True)
class Workspace:
    """The output folder of a study or a sweep. All that is not a result lies under work/."""

    folder: Path

    def cache(self, code: str) -> Cache:
        """The single runs that the code with this hash has made."""
        return Cache(self.folder / "work" / "cache" / code)

    @property
    def error_log(self) -> Path:
        return self.folder / "errors.log"

    def correct_future_dates(self) -> None:
        """Files from a machine whose clock is ahead would make Snakemake refuse what it writes."""
        now = time.time()
        for file in self.folder.rglob("*"):
            with suppress(OSError):
                if file.stat().st_mtime > now:
                    os.utime(file, (now, now))

    def lock(self) -> FileLock:
        """Held by whoever writes here. It goes with its process, so a crash leaves no lock."""
        return FileLock(self.folder / "work" / "lock", blocking=False)
