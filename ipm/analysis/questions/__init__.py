"""The questions put to the runs. Each is a module here, with its text beside it as NAME.md.

A module defines `sections(study)`, and `judge(runs, claim)` if a claim names it. Its entry in
configs/questions.yaml says what it reads. docs/extending.md shows how to add one.
"""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd
import yaml

from ipm.analysis.verdicts.claims import Claim, Finding
from ipm.study.paths import CONFIGS


@cache
def all_questions() -> dict[str, ModuleType]:
    """In the order of the evidence. One without an entry comes before the closing sections."""
    listed, found = list(entries()["questions"]), pkgutil.iter_modules(__path__)
    others = [module.name for module in found if module.name not in listed]
    place = listed.index("users_methods")
    names = [*listed[:place], *others, *listed[place:]]
    return {name: import_module(f"{__name__}.{name}") for name in names}


@cache
def entries() -> dict[str, Any]:
    return yaml.safe_load((CONFIGS / "questions.yaml").read_text("utf-8"))


def entry_of(question: str) -> dict[str, Any]:
    """A module without an entry may list its `EXPERIMENTS` itself."""
    own = getattr(all_questions().get(question), "EXPERIMENTS", [])
    return entries()["questions"].get(question, {"experiments": own, "every_run": True})


def runs_read_by(question: str, runs: pd.DataFrame) -> pd.DataFrame:
    entry = entry_of(question)
    if entry.get("every_run") or "experiments" not in entry:
        return runs
    return runs[runs["experiment"].isin(entry["experiments"])]


def asked_experiments() -> frozenset[str]:
    """The experiments that some question reads. Any other gets the general section."""
    return frozenset().union(*(entry_of(name).get("experiments", ()) for name in all_questions()))


@cache
def study_experiments() -> frozenset[str]:
    """The experiments of the full study. A question that reads only others is a user's own."""
    full = yaml.safe_load((CONFIGS / "study" / "full.yaml").read_text("utf-8"))
    return frozenset(full["experiments"])


def is_users_question(name: str) -> bool:
    experiments = entry_of(name).get("experiments", ())
    return bool(experiments) and study_experiments().isdisjoint(experiments)


def judge_claims(runs: pd.DataFrame, claims: list[Claim]) -> dict[str, Finding]:
    """The finding on each claim, from runs that have been through `prepare`."""
    judges = {name: q.judge for name, q in all_questions().items() if hasattr(q, "judge")}
    for claim in claims:
        if getattr(claim, "question", None) not in judges:
            raise ValueError(f"the claim {claim.id} needs a question, one of {', '.join(judges)}")
    return {claim.id: judges[claim.question](runs, claim) for claim in claims}
