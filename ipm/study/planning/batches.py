"""Runs packed into batches that are long enough to be worth a process's start-up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ipm.instances import Family, KleeMinty
from ipm.study.run_spec import RunSpec, digest
from ipm.study.store.sources import source_version

# Rough iteration counts as (factor, power of n). They share out the work, and nothing else.
ITERATIONS = {"short_step": (200, 0.5), "full_newton": (100, 0.5), "mty": (15, 0.25)}
ITERATIONS["curvature"] = ITERATIONS["mty"]
ITERATIONS_ON_CUBE = ITERATIONS | {"mty": (5, 0.4), "curvature": (5, 0.4), "long_step": (0.03, 1.0)}


@dataclass(frozen=True)
class Batch:
    """The runs of one job."""

    runs: tuple[RunSpec, ...]

    @cached_property
    def key(self) -> str:
        """Changes with the runs, and with any code behind them that `code_hash` does not cover."""
        families = {type(spec.instance): spec.instance for spec in self.runs}.values()
        versions = sorted(a.version() for a in {spec.algorithm for spec in self.runs})
        runs = [(spec.run_id, spec.time_limit) for spec in self.runs]
        return digest(sorted(map(source_version, families)), versions, runs)

    @property
    def megabytes(self) -> int:
        """Memory to ask a scheduler for."""
        largest = max(map(_nonzeros, self.runs))
        return 1000 + min(largest // 1000, 3000)

    @property
    def minutes(self) -> int:
        """Time to ask a scheduler for: ample for the estimate, plus two runs that hang."""
        longest = max(spec.time_limit or 0 for spec in self.runs)
        return 10 + math.ceil((10 * sum(map(estimated_seconds, self.runs)) + 4 * longest) / 60)


def pack(runs: Iterable[RunSpec], seconds: float) -> list[Batch]:
    """Cut the runs into batches of about that many seconds, those on one instance together."""
    by_instance: dict[Family, list[RunSpec]] = {}
    for spec in runs:
        by_instance.setdefault(spec.instance, []).append(spec)
    batches: list[list[RunSpec]] = []
    load = math.inf
    for spec in (spec for same in by_instance.values() for spec in same):
        if load >= seconds:
            batches.append([])
            load = 0.0
        batches[-1].append(spec)
        load += estimated_seconds(spec)
    return [Batch(tuple(runs)) for runs in batches]


def estimated_seconds(spec: RunSpec) -> float:
    """A guess from sizes alone, so that batches are the same on every machine."""
    rows, cols, _ = spec.instance.dimensions()
    nonzeros, settings = _nonzeros(spec), dict(spec.settings)
    counts = ITERATIONS_ON_CUBE if isinstance(spec.instance, KleeMinty) else ITERATIONS
    factor, power = counts.get(spec.algorithm.name, (30, 0.0))
    iterations = min(
        factor * (spec.instance.size or cols) ** power, settings.get("max_iter") or 1e9
    )
    dense = 2 * nonzeros > rows * cols
    work = rows * nonzeros / 3e10 + nonzeros / 1e8 if dense else nonzeros / 4e6
    if bits := settings.get("precision"):
        iterations, work = max(iterations, bits / 8), (rows + cols) * 2e-4 * (1 + bits / 3000)
    if dense and spec.algorithm.is_peer:
        work *= 20  # they use sparse linear algebra throughout
    return min(0.005 + iterations * (5e-4 + work), spec.time_limit or math.inf)


def _nonzeros(spec: RunSpec) -> int:
    written_out = spec.instance.has_multiplicity and spec.algorithm.is_peer
    return (spec.instance.size or 0) if written_out else spec.instance.dimensions().nonzeros
