"""provenance.json: what a table of runs was made with."""

import json
import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_info

from ipm.instances.folder import file_checksum
from ipm.study.paths import ROOT
from ipm.study.store.fingerprint import NUMERICAL_PACKAGES, installed_version
from ipm.study.store.record import FORMAT_VERSION
from ipm.support.atomic import atomic_path

PACKAGES = (
    *("ipm", *NUMERICAL_PACKAGES),
    *("highspy", "highspy-extras", "clarabel", "piqp"),
    *("pandas", "hydra-core", "snakemake"),
)
BLAS_FACTS = ("internal_api", "version", "architecture")


def write_provenance(
    folder: Path, runs: pd.DataFrame, not_run: list[str], facts: dict[str, Any]
) -> None:
    """Describe this machine and the folder's runs.csv, beside the facts, which hold the config."""
    missing = runs[runs["status"] == "missing"]
    absent = dict(zip(missing["algorithm"], missing["reason"], strict=True))
    provenance = {
        "format_version": FORMAT_VERSION,
        "study": facts["config"].get("study", {}).get("name", "sweep"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _git("rev-parse", "HEAD"),
        "dirty": bool(_git("status", "--porcelain", "--", ".", ":!results")),
        **facts,
        "versions": {"python": platform.python_version()}
        | {name: installed_version(name) for name in PACKAGES},
        "blas": _blas(),
        "hardware": _hardware(),
        "seeds": sorted(map(int, runs["seed"].dropna().unique())),
        "not_run": not_run + [f"Not run: {name} ({why})." for name, why in absent.items()],
        "runs_sha256": file_checksum(folder / "runs.csv"),
    }
    with atomic_path(folder / "provenance.json") as temporary:
        temporary.write_text(json.dumps(provenance, indent=2) + "\n", encoding="utf-8")


def _blas() -> list[dict[str, Any]]:
    """Each BLAS that a run may call. The wheels of NumPy and SciPy each bring their own."""
    import_module("scipy.linalg")  # only a library that is loaded is listed
    libraries = [library for library in threadpool_info() if library["user_api"] == "blas"]
    described = [
        {"package": _owner(Path(library["filepath"]))} | {k: library.get(k) for k in BLAS_FACTS}
        for library in libraries
    ]
    return sorted(described, key=str)


def _owner(library: Path) -> str:
    """A wheel keeps its libraries in PACKAGE.libs/ or in PACKAGE/.dylibs/."""
    folders = {folder.name.removesuffix(".libs") for folder in library.parents[:2]}
    return next((name for name in NUMERICAL_PACKAGES if name in folders), "system")


def _git(*arguments: str) -> str:
    """Git's answer about the checkout; nothing for an installed package."""
    if (ROOT / ".git").exists():
        with suppress(OSError):
            command = ["git", "--no-optional-locks", *arguments]
            return subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    return ""


def _hardware() -> dict[str, Any]:
    hardware: dict[str, Any] = {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": platform.processor(),
        "cores": os.cpu_count(),
        "threads_per_run": 1,
    }
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        model = next(line for line in lines if line.startswith("model name"))
        hardware["processor"] = model.partition(":")[2].strip()
    with suppress(AttributeError, ValueError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        hardware["memory_gb"] = round(memory / 2**30, 1)
    return hardware
