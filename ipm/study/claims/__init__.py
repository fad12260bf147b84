"""Verdicts on the claims, computed from the runs by the rules in configs/claims.yaml."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd
import yaml

from ipm.study.claims import answers, counts, duels, theorems
from ipm.study.claims.verdict import Claim, Finding

TESTS: dict[str, Callable[[pd.DataFrame, Claim], Finding]] = {
    "full_step_bound": theorems.full_step_bound,
    "adaptive_bound": theorems.adaptive_bound,
    "quadratic_newton": theorems.quadratic_newton,
    "iteration_range": counts.iteration_range,
    "log_growth": counts.log_growth,
    "log_tolerance": counts.log_tolerance,
    "practice_reverses_theory": duels.practice_reverses_theory,
    "primal_dual_beats_barrier": duels.primal_dual_beats_barrier,
    "finite_termination": answers.finite_termination,
    "embedding_detects": answers.embedding_detects,
}


def load_claims(path: Path) -> list[Claim]:
    """Read the claims, each with the shared thresholds and with its rule put into words."""
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    claims = []
    for name, entry in config["claims"].items():
        fields = config["thresholds"] | entry
        if fields.get("test") not in TESTS:
            raise ValueError(f"{path}: {name} needs a test, one of {', '.join(TESTS)}")
        words = {k: ", ".join(v) if isinstance(v, list) else v for k, v in fields.items()}
        claims.append(Claim(id=name, **fields | {"rule": fields["rule"].format(**words)}))
    return claims


def judge(runs: pd.DataFrame, claims: list[Claim]) -> dict[str, Finding]:
    """The finding on each claim, from runs that have been through `prepare`."""
    return {claim.id: TESTS[claim.test](runs, claim) for claim in claims}
