"""A results folder, as the report finds it."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ipm.analysis.evidence import Findings, Study
from ipm.analysis.plots.style import Palette
from ipm.analysis.questions import (
    asked_experiments,
    is_users_question,
    judge_claims,
    runs_read_by,
    study_experiments,
)
from ipm.analysis.statistics.runs import is_users_method, prepare
from ipm.analysis.verdicts.claims import Claim, Finding, load_claims
from ipm.study.paths import CONFIGS
from ipm.study.store import read_runs


def load_study(directory: Path) -> Study:
    """The folder's runs, and verdicts by configs/claims.yaml."""
    file = runs_file(directory)
    return study_of(read_runs(file), read_provenance(directory), file.name)


def study_of(table: pd.DataFrame, provenance: dict[str, Any], data: str = "runs.csv") -> Study:
    runs = prepare(table)
    built_in = runs[~is_users_method(runs)]

    def judge(claim: Claim) -> Finding:
        """Only the built-in methods decide the study's claims. A user's claim may rest on any."""
        question = getattr(claim, "question", "")
        own = runs_read_by(question, runs if is_users_question(question) else built_in)
        (found,) = judge_claims(own, [claim]).values()
        if not own["borrowed"].any():
            return found
        (without,) = judge_claims(own[~own["borrowed"]], [claim]).values()
        gists = {(f.verdict, f.key_figure, len(f.tests)) for f in (found, without)}
        return replace(found, borrowed=len(gists) > 1)

    claims = {claim.id: claim for claim in load_claims(CONFIGS / "claims.yaml")}
    findings, palette = Findings(claims, judge), Palette(runs["algorithm"])
    return Study(runs, provenance, claims, findings, palette, asked_experiments(), data)


def is_the_study(study: Study) -> bool:
    """Whether the runs are of the built-in study, and not of a sweep or a user's experiments."""
    is_sweep = study.provenance.get("study") == "sweep"
    return not is_sweep and bool(study.runs["experiment"].isin(study_experiments()).any())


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


def belongings(directory: Path) -> set[str]:
    """The files that the folder's report shows, links to or has put in tables/."""
    text, files = _text(directory / "report.md"), set()
    if "](appendix.md" in text:
        text += _text(directory / "appendix.md")
        files = {"appendix.md", "appendix.html"}
    for stem in re.findall(r"\]\((figures/\w+)\.png\)", text):
        files |= {f"{stem}.png", f"{stem}.pdf"}
    for stem in re.findall(r"\]\((tables/\w+)\.csv\)", text):
        files |= {f"{stem}.csv", f"{stem}.tex"}
    return files


@contextmanager
def replacing_report(directory: Path) -> Iterator[None]:
    """Afterwards, delete the figures, tables and appendix that only the earlier report had."""
    earlier = belongings(directory)
    yield
    for name in earlier - belongings(directory):
        (directory / name).unlink(missing_ok=True)


def _text(path: Path) -> str:
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""
