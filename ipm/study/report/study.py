"""What the report is made from, and what it is made of."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.study.claims import judge, load_claims
from ipm.study.claims.verdict import Finding
from ipm.study.figures.style import Palette
from ipm.study.paths import CONFIGS
from ipm.study.statistics.runs import prepare
from ipm.study.store import read_runs


@dataclass(frozen=True)
class Study:
    """A folder's runs, with the verdicts that follow from them."""

    runs: pd.DataFrame
    provenance: dict[str, Any]
    findings: dict[str, Finding]
    palette: Palette

    @classmethod
    def load(cls, directory: Path) -> "Study":
        runs = prepare(read_runs(runs_file(directory)))
        findings = judge(runs, load_claims(CONFIGS / "claims.yaml"))
        return cls(runs, read_provenance(directory), findings, Palette(runs["algorithm"]))

    def tested(self, *claims: str) -> list[Finding]:
        return [self.findings[claim] for claim in claims if self.findings[claim].tested]


@dataclass(frozen=True)
class Section:
    """A template under templates/sections/, what it prints, and its figures by file name."""

    template: str
    facts: Mapping[str, Any]
    figures: Mapping[str, Figure | None] = field(default_factory=dict)


def runs_file(directory: Path) -> Path:
    for name in ("runs.csv", "runs.csv.gz"):
        if (directory / name).is_file():
            return directory / name
    raise FileNotFoundError(f"{directory} holds no runs.csv")


def read_provenance(directory: Path) -> dict[str, Any]:
    """Empty if the folder has no provenance.json."""
    path = directory / "provenance.json"
    if not path.is_file():
        return {}
    try:
        provenance = json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}") from None
    if not isinstance(provenance, dict):
        raise ValueError(f"{path} is damaged: it holds no mapping")
    return provenance
