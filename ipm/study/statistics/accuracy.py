"""What each further digit of accuracy costs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ipm.arrays import Vector
from ipm.study.statistics.estimates import (
    MIN_SEEDS,
    Estimate,
    Typical,
    interquartile_mean,
    rank_unsolved_last,
    resample,
    slope,
)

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
