"""How much memory this process may have."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

GROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def memory_limit() -> float:
    """In bytes. Past it, the system may end the process with no exception to catch."""
    own = resource.getrlimit(resource.RLIMIT_AS)[0]
    return _machine_limit() if own == resource.RLIM_INFINITY else min(own, _machine_limit())


@cache
def _machine_limit() -> float:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for path in _limit_files():
        with suppress(OSError, ValueError):
            limits.append(int(path.read_text()))
    return min(limits)


def _limit_files() -> Iterator[Path]:
    """Those of this process's control group and of all above it, in both of Linux's versions.

    A container sets its limit at what looks like the root, and Slurm on a job, above its steps.
    """
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            group = Path(path.lstrip("/"))
            for folder in (group, *group.parents):
                if not controllers:
                    yield GROUPS / folder / "memory.max"
                elif "memory" in controllers.split(","):
                    yield GROUPS / "memory" / folder / "memory.limit_in_bytes"
