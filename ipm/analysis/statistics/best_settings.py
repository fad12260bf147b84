"""Each method's best setting, allowing for having picked it from many."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ipm.analysis.statistics.estimates import CONFIDENCE, MIN_SEEDS, Estimate, Share
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.runs import of_methods, select

PENALTY = 2  # an unsolved run counts as this many times the most that any run took on its problem
MOST_NAMED = 4  # of the settings that tie


def at_tightest(runs: pd.DataFrame) -> pd.DataFrame:
    """A looser tolerance always wins, so it is no setting to choose. The rest is labelled anew."""
    tightest = runs.groupby(["algorithm", "family"])["tol"].transform("min")
    return select(runs[~(runs["tol"] > tightest)])


def size_classes(runs: pd.DataFrame) -> pd.Series:
    """Each run's size, as a label. A collection of six or more is cut into two halves."""
    labels = pd.Series([f"n = {size:,.0f}" for size in runs["size"]], runs.index, str)
    for _, own in runs[runs["size"].isna()].groupby("group"):
        columns = own.drop_duplicates("problem")["cols"].dropna()
        labels[own.index] = "all sizes"
        if len(columns) >= 2 * MIN_SEEDS and columns.max() > (middle := columns.median() // 1):
            halves = f"over {middle:,.0f} columns", f"up to {middle:,.0f} columns"
            labels[own.index] = np.where(own["cols"] > middle, *halves)
    return labels


def log_counts(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each problem and a column for each method, the best first. NaN if not tried."""
    counts = runs["iterations"].fillna(1).clip(lower=1)
    counts = counts.where(
        runs["solved"], PENALTY * counts.groupby(runs["problem"]).transform("max")
    )
    logs = runs.assign(log=np.log(counts))
    table = logs.pivot_table("log", "problem", "method", sort=False)[runs["method"].unique()]
    excess = table.sub(table.min(axis=1), axis=0).mean().round(12)
    return table[excess.sort_values(kind="stable").index]


def unbeaten(table: pd.DataFrame, risk: float = 1 - CONFIDENCE) -> list[str]:
    """The methods that no other beats in a paired t-test: Gupta's subset selection.

    The risk is split over the rivals, so the true best is left out with at most that chance.
    """
    kept = []
    for method in table:
        excess = table.rsub(table[method], axis=0)
        level = stdtrit(excess.count() - 1, 1 - risk / max(table.shape[1] - 1, 1))
        is_beaten = (excess.mean() > level * excess.sem() + 1e-12) & (excess.count() >= MIN_SEEDS)
        kept += [] if is_beaten.any() else [str(method)]
    return kept


@dataclass(frozen=True)
class Best:
    """One algorithm on one family. Settings are labels, such as "σ=0.1 r=0.99"."""

    family: str
    algorithm: str
    method: str  # the best setting's label, with the algorithm's name
    tried: int
    count: float  # geometric mean
    held_out: float  # the same, with each problem's setting chosen on the other problems
    solved: Share
    ties: list[str]
    sizes: int
    beaten_at: dict[str, str]  # the sizes at which another setting is better, with that setting
    last_leader: str  # the setting with the least count at the largest size
    exponent: Estimate

    @classmethod
    def of(cls, runs: pd.DataFrame) -> "Best":
        table, sizes = log_counts(runs), size_classes(runs)
        best, (family, algorithm) = table.columns[0], runs[["group", "algorithm"]].iloc[0]
        own, beaten_at = runs[runs["method"] == best], {}
        for size, part in runs.sort_values("cols").groupby(sizes, sort=False):
            there = log_counts(part)
            leader = there.columns[0].removeprefix(f"{algorithm} ")
            if best in there and best not in unbeaten(there, (1 - CONFIDENCE) / sizes.nunique()):
                beaten_at[str(size)] = leader
        filled = table.fillna(table.max(axis=None)).to_numpy()
        chosen = (filled.sum(axis=0) - filled).argmin(axis=1)
        held_out = filled[np.arange(chosen.size), chosen].mean()
        ties = [name.removeprefix(f"{algorithm} ") for name in unbeaten(table) if name != best]
        counts = float(np.exp(table[best].mean())), float(np.exp(held_out))
        names, solved = (family, algorithm, best, table.shape[1]), Share.of(own["solved"])
        exponent = Growth.of(own).exponent()
        return cls(*names, *counts, solved, ties, sizes.nunique(), beaten_at, leader, exponent)

    @property
    def setting(self) -> str:
        return self.method.removeprefix(self.algorithm).strip()

    def __str__(self) -> str:
        if not self.solved.count:
            return "It solves no problem."
        count = f"{self.count:,.0f}" if self.count >= 100 else f"{self.count:.3g}"
        parts = [f"It takes {count} iterations." if self.count > 1 else "It takes 0 or 1 steps."]
        if self.tried > 1:
            held_out = f" ({self.held_out:.{3 if self.held_out < 1000 else 7}g} held out)"
            held_out *= self.solved.total > 1
            parts = [f"Best of {self.tried}: {self.setting}, at {count} iterations{held_out}."]
            parts += self._against_the_others()
        if self.solved.fraction < 1:
            parts.append(f"It solves only {self.solved}, and pays for the others.")
        if self.exponent.known:
            parts.append(f"The exponent of n is {self.exponent}.")
        return " ".join(parts)

    def _against_the_others(self) -> list[str]:
        if self.solved.total < MIN_SEEDS:
            return ["Too few problems to tell the settings apart."]
        more = len(self.ties) - MOST_NAMED
        ties = "; ".join([*self.ties[:MOST_NAMED], *[f"and {more} more"] * (more > 0)])
        parts = [f"It ties with {ties}." if ties else "None ties with it."]
        if self.beaten_at:
            others = "; ".join(f"{name} at {size}" for size, name in self.beaten_at.items())
            parts.append(f"That changes with n: better is {others}.")
        elif self.solved.total >= MIN_SEEDS * self.sizes and self.sizes > 1:
            leads = f", though {self.last_leader} leads at the largest"
            leads *= self.last_leader != self.setting
            parts.append(f"At no size is another shown to be better{leads}.")
        elif self.sizes > 1:
            parts.append("Too few seeds to tell if that changes with n.")
        return parts


def best_settings(runs: pd.DataFrame) -> list[Best]:
    runs = at_tightest(of_methods(runs))
    return [Best.of(own) for _, own in runs.groupby(["group", "algorithm"], sort=False)]
