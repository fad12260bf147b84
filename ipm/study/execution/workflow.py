"""What the Snakefile needs to know: a study's experiments with their plans, and its questions."""

import csv
import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf

from ipm.instances.collection import Member
from ipm.instances.folder import file_checksum
from ipm.study.paths import CONFIGS, PACKAGE
from ipm.study.planning.blocks import experiment_grids
from ipm.study.planning.configs import SETTINGS
from ipm.study.planning.errors import ConfigError, check_size
from ipm.study.planning.plan import Plan
from ipm.study.planning.study_options import Study, compose_study, results_folder
from ipm.study.run_spec import digest
from ipm.study.store.fingerprint import code_hash
from ipm.study.store.workspace import Workspace


class StudyJobs:
    """A study, planned from Snakemake's `--config`. A bad config raises ConfigError."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._configs, self._config = compose_study(options)
        self._study = study = Study.of(self._config)
        self.workspace = Workspace(results_folder(options, study))
        self.folder, self.code, self.borrows = self.workspace.folder, code_hash(), study.paper
        asked = dict.fromkeys(study.experiments + ["folder"] * bool(study.folder))
        self.plans = {name: self._plan(name) for name in asked}
        check_size(sum(len(plan.rows) for plan in self.plans.values()))

        # Naming experiments adds them to the folder's table, and takes none away.
        earlier = _experiments_in(self.folder / "runs.csv") if "experiments" in options else []
        self.kept = [name for name in earlier if name not in asked]
        usual = study.experiments
        if "experiments" in options:
            others = {key: value for key, value in options.items() if key != "experiments"}
            usual = Study.of(compose_study(others)[1]).experiments
        everything = {*asked, *earlier}
        order = [*usual, *earlier] if self.kept else []
        self.experiments = [name for name in dict.fromkeys([*order, *asked]) if name in everything]
        self._entries = yaml.safe_load((CONFIGS / "questions.yaml").read_text("utf-8"))
        has_paper = study.paper and everything.issuperset(usual)
        self.paper_figures = self._entries["paper"]["figures"] if has_paper else []

    def plan_file(self, experiment: str) -> Path:
        return self.folder / "plans" / f"{experiment}.yaml"

    def table_file(self, experiment: str) -> Path:
        return self.folder / "runs" / f"{experiment}.csv"

    @cached_property
    def public(self) -> dict[str, list[Member]]:
        """The public problems that the experiments need, by collection."""
        members = dict.fromkeys(own for plan in self.plans.values() for own in plan.public)
        names = dict.fromkeys(member.collection for member in members)
        return {name: [own for own in members if own.collection == name] for name in names}

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What provenance.json says of the study."""
        described: Any = OmegaConf.to_container(self._config, resolve=True)
        config = {key: described[key] for key in ("study", *SETTINGS)}
        config["study"]["experiments"] = [
            name for name in self.experiments if name != "folder" or not self._study.folder
        ]
        unlike = [name for name in self.kept if not self._is_planned_alike(name)]
        return {"code_hash": self.code, "config": config, "other_settings": unlike}

    @cached_property
    def questions(self) -> dict[str, dict[str, Any]]:
        """The entries of questions.yaml that get a job, with the experiments that each `reads`."""
        chosen = {}
        for name, entry in self._entries["questions"].items():
            own = [e for e in self.experiments if e in entry.get("experiments", ())]
            if own and "figures" in entry:
                chosen[name] = entry | {
                    "reads": self.experiments if entry.get("every_run") else own
                }
        return chosen

    @cached_property
    def analysis_version(self) -> str:
        """Changes with the code, texts and rules that turn runs into a report."""
        kinds = ".py", ".md", ".html", ".csv"
        files = [file for file in (PACKAGE / "analysis").rglob("*") if file.suffix in kinds]
        files += [PACKAGE / "central_path/plot.py", CONFIGS / "claims.yaml"]
        return digest(sorted(map(file_checksum, [*files, CONFIGS / "questions.yaml"])))

    def _plan(self, name: str) -> Plan:
        content = self._configs.option("experiment", name)
        grids = list(experiment_grids(self._configs, self._config, name, content))
        return Plan(self._configs, grids, self._study.batch_seconds)

    def _is_planned_alike(self, name: str) -> bool:
        try:
            return self._plan(name).text == self.plan_file(name).read_text("utf-8")
        except (ConfigError, OSError):
            return False


def rows_of(table: Path) -> list[dict[str, str]]:
    """A table of runs as text, read without waiting for pandas. Empty if there is none."""
    csv.field_size_limit(sys.maxsize)  # a trace is one cell
    with suppress(OSError, ValueError, csv.Error), table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
    return []


def _experiments_in(table: Path) -> list[str]:
    """Those with rows, and those of which no run could be made, which only the provenance names."""
    names = dict.fromkeys(row.get("experiment") for row in rows_of(table))
    with suppress(OSError, ValueError, KeyError, TypeError):
        listed = json.loads(table.with_name("provenance.json").read_text("utf-8"))["tables"]
        names = dict.fromkeys([*listed, *names])
    return [name for name in names if name and Path(name).name == name]
