"""Does one Newton step towards the path square the distance from it?"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GUIDE, Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import slope
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict
from ipm.analysis.verdicts.theorems import breach, broken_checks, violations
from ipm.support.arrays import Vector

ROUNDING_FLOOR = 1e-10  # a proximity below this is rounding error, not Newton's doing


def newton_steps(runs: pd.DataFrame) -> pd.DataFrame:
    """The proximity before and after each pure Newton step that the theorems cover."""
    traces = (np.array(t["proximity"], float) for t in runs["trace"] if "proximity" in t)
    pairs = [pair for beta in traces for pair in pairwise(beta)]
    steps = pd.DataFrame(pairs, columns=["before", "after"], dtype=float)
    return steps[(steps["before"] < 1) & (steps["after"] > ROUNDING_FLOOR)]


def newton_bound(beta: Vector) -> Vector:
    return beta**2 * (1 + beta) / (1 - beta) ** 2


def sharp_newton_bound(beta: Vector) -> Vector:
    return beta**2 / (2 * (1 - beta))


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    facts = violations(runs, claim)
    steps = newton_steps(select(runs, **claim.runs))
    if steps.empty and not facts["violations"]:
        return Finding(claim)
    before, after = steps["before"].to_numpy(), steps["after"].to_numpy()
    ratios = after / sharp_newton_bound(before)
    facts |= {
        "steps": len(steps),
        "above": int((ratios > 1).sum()),
        "nearest": ratios.max(initial=0),
        "order": slope(np.log(before), np.log(after)) if np.unique(before).size > 1 else np.nan,
    }
    if facts["above"]:
        verdict = Verdict.refuted
    elif broken := breach(facts, claim):
        verdict = broken
    elif len(steps) < claim.min_runs:
        verdict = Verdict.inconclusive
    elif facts["nearest"] >= claim.tight:
        verdict = Verdict.tight
    else:
        verdict = Verdict.loose if facts["nearest"] < claim.loose else Verdict.holds
    key_figure = f"steps reach {facts['nearest']:.0%} of the smaller bound; {broken_checks(facts)}"
    return Finding(claim, verdict, key_figure, facts=facts)


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("quadratic_newton"):
        steps = newton_steps(select(study.runs, **finding.claim.runs))
        figure = plot_newton(study.palette, steps)
        yield Section({"finding": finding}, {"newton": figure})


def plot_newton(palette: Palette, steps: pd.DataFrame) -> Figure | None:
    """The proximity after a Newton step against that before it, under the two bounds."""
    if steps.empty:
        return None
    figure, axes = panels(["proximity after the step", "as a share of β²/(2(1−β))"], height=3.5)
    before, after = steps["before"].to_numpy(), steps["after"].to_numpy()
    beta = np.geomspace(0.8 * before.min(), 0.97, 200)
    looks: dict[str, dict[str, Any]] = {
        "one step": {"color": palette.colour("newton"), "marker": "o", "ms": 3, "ls": "none"},
        "β²/(2(1−β))": {"color": "black"},
        "β²(1+β)/(1−β)², proved for β < 1/3": {"color": GUIDE, "linestyle": "--"},
    }
    dots, sharp, plain = looks.values()
    axes[0].plot(before, after, alpha=0.6, **dots)
    axes[0].plot(beta, sharp_newton_bound(beta), **sharp)
    axes[0].plot(beta[beta < 1 / 3], newton_bound(beta[beta < 1 / 3]), **plain)
    axes[1].plot(before, after / sharp_newton_bound(before), alpha=0.6, **dots)
    axes[1].axhline(1, **sharp)
    axes[1].set_ylim(bottom=0)
    for ax in axes:
        log_axis(ax, "x")
    log_axis(axes[0], "y")
    label_axes(axes, "proximity β before the step", "")
    legend(figure, looks)
    return figure
