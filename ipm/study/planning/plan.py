"""The plan of an experiment or a sweep: its grids, their runs, and the jobs that share them out."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import yaml

from ipm.instances import Family
from ipm.instances.collection import Member
from ipm.study.planning.batches import Batch, pack
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import explained, within_limit
from ipm.study.planning.grid import Grid, expand
from ipm.study.run_spec import RunSpec
from ipm.study.store.fingerprint import code_hash


class Row(NamedTuple):
    """A run, and who asks for it."""

    experiment: str
    variant: str
    spec: RunSpec


@dataclass(frozen=True)
class Plan:
    """Jobs read it from the file that holds its `text`, and expand its grids again."""

    configs: Configs
    grids: list[Grid]
    batch_seconds: float = math.inf
    code: str = ""  # the hash under which the runs are cached; by default today's

    def __post_init__(self) -> None:
        object.__setattr__(self, "code", self.code or code_hash())

    @cached_property
    def rows(self) -> list[Row]:
        """Without repeats. Rows that differ only in their time limit share the most generous."""
        rows = list(within_limit(self._expanded()))
        specs: dict[str, RunSpec] = {}
        for _, _, spec in rows:
            kept = specs.setdefault(spec.run_id, spec)
            if (spec.time_limit or math.inf) > (kept.time_limit or math.inf):
                specs[spec.run_id] = replace(kept, time_limit=spec.time_limit)
        keys = dict.fromkeys((row.experiment, row.variant, row.spec.run_id) for row in rows)
        return [Row(experiment, variant, specs[run_id]) for experiment, variant, run_id in keys]

    @cached_property
    def runs(self) -> list[RunSpec]:
        return list({row.spec.run_id: row.spec for row in self.rows}.values())

    @cached_property
    def instances(self) -> list[Family]:
        return list(dict.fromkeys(spec.instance for spec in self.runs))

    @property
    def public(self) -> list[Member]:
        return [instance for instance in self.instances if isinstance(instance, Member)]

    @property
    def generated(self) -> list[Family]:
        return [own for own in self.instances if own.kind == "linear" and not own.from_file]

    @cached_property
    def parts(self) -> dict[str, Batch]:
        """The runs of each job, by its number."""
        return {str(k): batch for k, batch in enumerate(pack(self.runs, self.batch_seconds), 1)}

    @cached_property
    def text(self) -> str:
        """YAML that changes exactly when the runs do, or the code that makes them."""
        content = {
            "code": self.code,
            "config_dir": self.configs.config_dir,
            "batch_seconds": self.batch_seconds,
            "parts": {k: {"runs": len(own.runs), "key": own.key} for k, own in self.parts.items()},
            "grids": [grid._asdict() for grid in self.grids],
        }
        plain = json.loads(json.dumps(content))  # a shared object would be written as an alias
        return yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=100)

    @classmethod
    def read(cls, path: str | Path) -> "Plan":
        content = yaml.safe_load(Path(path).read_text("utf-8"))
        grids = [Grid(**grid) for grid in content["grids"]]
        return cls(Configs(content["config_dir"]), grids, content["batch_seconds"], content["code"])

    def _expanded(self) -> Iterator[Row]:
        for experiment, variant, axes in self.grids:
            with explained("" if experiment == "sweep" else f"experiment {experiment}"):
                yield from (Row(experiment, variant, spec) for spec in expand(self.configs, axes))
