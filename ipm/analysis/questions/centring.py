"""Is the long-step method's worst case the neighbourhood's doing, or that of its fixed σ?"""

from collections.abc import Iterator
from math import pi, sqrt
from typing import Any

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import growth_curves, plot_curves
from ipm.analysis.plots.style import NARROW
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.growth import exponent_table
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict

FIXED, ADAPTIVE = "long_step", "adaptive_long_step"
CUBE, ONE_TURN = "klee_minty", "one_turn"


def steps_through_a_turn(n: float, sigma: float, gamma: float) -> float:
    """What a jammed iterate needs on the one-turn LP, for large n. centring.md has the proof."""
    return pi / 2 * (1 - sigma) * sqrt(gamma) / (sigma * (1 - gamma)) * sqrt(n)


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = _by_rule(select(runs, algorithm=[FIXED, ADAPTIVE], **claim.runs))
    if not (chosen["algorithm"] == ADAPTIVE).any():
        return Finding(claim)
    rows = exponent_table(chosen)
    facts = {"rows": rows, "runs": chosen}
    on_cube = {row["method"]: row["final"] for row in rows if row["family"] == CUBE}
    fixed = on_cube.get(_label(FIXED, claim.sigma))
    adaptive = on_cube.get(_label(ADAPTIVE, claim.sigma_max))
    if not (fixed and fixed.known and adaptive and adaptive.known):
        return Finding(claim, Verdict.inconclusive, "too few cubes for both exponents", facts=facts)
    is_cured = adaptive.value <= claim.exponent + claim.margin
    holds = is_cured and fixed.value - adaptive.value > 2 * claim.margin
    key_figure = (
        f"the exponent on the cube is {fixed} with σ = {claim.sigma}, "
        f"and {adaptive} with an adaptive σ of up to {claim.sigma_max}"
    )
    return Finding(claim, Verdict.holds if holds else Verdict.refuted, key_figure, facts=facts)


def _by_rule(runs: pd.DataFrame) -> pd.DataFrame:
    """Label each run by its centring rule. A jammed iterate's σ is the highest that it allows."""
    runs = runs[runs["gamma"].isin(runs["gamma"][runs["algorithm"] == ADAPTIVE])]
    caps = runs["settings"].map(lambda own: own.get("sigma_max")).astype(float)
    runs = runs.assign(cap=runs["sigma"].fillna(caps), group=runs["family"])
    labels = list(map(_label, runs["algorithm"], runs["cap"]))
    runs = runs.assign(method=labels).drop_duplicates(["method", "problem"])
    return runs.sort_values(["group", "cap"], kind="stable")


def _label(algorithm: str, cap: float) -> str:
    return f"σ = {cap:g}" if algorithm == FIXED else f"adaptive σ ≤ {cap:g}"


def _against_the_formula(runs: pd.DataFrame) -> Table:
    """Each rule's three sharpest turns."""
    solved = runs[(runs["family"] == ONE_TURN) & runs["solved"]].sort_values(["cap", "size"])
    return [
        {"method": run["method"], "n": f"{run['size']:.0e}", "count": run["iterations"]}
        | {"formula": steps_through_a_turn(run["size"], run["cap"], run["gamma"])}
        for run in solved.groupby("method", sort=False).tail(3).to_dict("records")
    ]


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("fixed_sigma_jams"):
        rows, runs = finding.facts["rows"], finding.facts["runs"]
        grid: dict[str, Any] = {"log": "xy", "width": NARROW, "sharey": True}
        figure = plot_curves(study.palette, growth_curves(rows), "n", "iterations", **grid)
        facts = {"finding": finding, "rows": rows, "turn": _against_the_formula(runs)}
        facts["constant"] = steps_through_a_turn(1, finding.claim.sigma, runs["gamma"].iloc[0])
        yield Section(facts, {"centring": figure})
