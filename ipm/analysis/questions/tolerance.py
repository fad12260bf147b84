"""Does every further digit of accuracy cost the same number of iterations?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.sweeps import plot_digits
from ipm.analysis.statistics.estimates import (
    MIN_SEEDS,
    Estimate,
    Share,
    Typical,
    interquartile_mean,
    rank_unsolved_last,
    resample,
    slope,
)
from ipm.analysis.statistics.runs import select, series
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, span
from ipm.support.arrays import Vector

MIN_TOLERANCES = 4


@dataclass(frozen=True)
class DigitCost:
    """Iterations per digit over the looser and the tighter half of the measured tolerances."""

    early: float
    late: float
    bend: Estimate  # late / early: 1 for a straight line
    tightest: float  # the tightest tolerance whose typical count is not censored

    @classmethod
    def of(cls, runs: pd.DataFrame) -> "DigitCost | None":
        """Fit one method on the problems run at every tolerance; None with too few tolerances."""
        runs = runs.drop_duplicates(["problem", "tol"])
        runs = runs[runs.groupby("problem")["tol"].transform("size") == runs["tol"].nunique()]
        columns = {}
        for tol, cell in runs.sort_values("problem").groupby("tol"):
            own, solved = cell["iterations"].to_numpy(float), cell["solved"].to_numpy(bool)
            if not Typical.of(own, solved).censored:
                columns[tol] = rank_unsolved_last(own, solved)
        if len(columns) < MIN_TOLERANCES:
            return None
        tols = np.array(list(columns)[::-1], dtype=float)
        counts: Vector = np.array(list(columns.values())[::-1])
        early, late, bend = _halves(-np.log10(tols), interquartile_mean(counts))
        resampled = None
        if runs["seed"].nunique() >= MIN_SEEDS:
            # A problem is drawn with all its tolerances, because they lie on one trajectory.
            typical = interquartile_mean(counts[:, resample(counts.shape[1])]).T
            resampled = _halves(-np.log10(tols), typical)[2]
        return cls(float(early), float(late), Estimate.of(float(bend), resampled), float(tols[-1]))


def _halves(digits: Vector, counts: Vector) -> tuple[Vector, Vector, Vector]:
    half = (digits.size + 1) // 2
    early = slope(digits[:half], counts[..., :half])
    late = slope(digits[-half:], counts[..., -half:])
    return early, late, late / np.maximum(early, 1e-3)


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, apart_from=("tol",), **claim.runs)
    tests = [names | _digit_test(own, claim) for names, own in series(chosen)]
    if not tests:
        return Finding(claim)
    fitted = [test for test in tests if "bend" in test]
    linear = Share.of([test["outcome"] == Outcome.met for test in tests])
    bends = span((test["bend"].value for test in fitted), ".2f")
    key_figure = f"linear in {linear} tests; a late digit costs {bends} times an early one"
    verdict = combine(test["outcome"] for test in tests)
    return Finding(claim, verdict, key_figure if fitted else "too few tolerances", tests)


def _digit_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    cost = DigitCost.of(runs)
    at_tightest = {"solved": Share.of(runs["solved"][runs["tol"] == runs["tol"].min()])}
    if cost is None:
        return at_tightest | {"outcome": Outcome.undecided}
    if cost.bend.value > claim.factor:
        outcome = Outcome.failed if cost.bend.low > claim.factor else Outcome.undecided
    else:
        outcome = Outcome.met if cost.bend.value >= 1 / claim.factor else Outcome.loose
    return at_tightest | vars(cost) | {"outcome": outcome}


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("log_tolerance"):
        runs = select(study.runs, apart_from=("tol",), **finding.claim.runs)
        # The full-step methods take tens of times as many iterations as the others.
        slow = runs["algorithm"].isin(["short_step", "full_newton"])
        runs = runs.assign(group=runs["group"].mask(slow, runs["group"] + ", full-step methods"))
        figure = plot_digits(study.palette, runs, by=None)
        yield Section({"finding": finding}, {"tolerance": figure})
