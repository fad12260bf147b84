"""How bad can it get? Counts on the long-and-winding family, in as many bits as it needs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import Curve, plot_curves
from ipm.analysis.plots.growth import REFERENCE
from ipm.analysis.plots.style import NARROW, Palette
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.runs import of_methods, select
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, span

DEPTHS = 3  # the deepest, over which the growth is taken
DRAWN = ("mty", "long_step", "infeasible", "mehrotra")


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    runs = select(runs, family="long_and_winding", **claim.runs)
    runs["depth"] = runs["size"].astype(int) // 3  # n = 3·depth + 1
    runs["bits"] = [settings.get("precision", np.nan) for settings in runs["settings"]]
    central = of_methods(runs[runs["variant"] == "central"])
    if central.empty:
        return Finding(claim)
    rerun = beside(central, runs[runs["variant"] == "more_bits"])
    tests = []
    for algorithm, own in central.groupby("algorithm", sort=False):
        test = growth_by_depth(own)
        test["same"] = Share.of(rerun["ratio"][rerun["algorithm"] == algorithm] == 1)
        is_sure = own["solved"].all() and test["same"].count == test["same"].total
        test["outcome"] = Outcome.undecided
        if is_sure and test["factor"] >= claim.doubling:
            test["outcome"] = Outcome.met
        elif is_sure and test["factor"] < claim.slower:
            test["outcome"] = Outcome.failed
        tests.append(test)
    factors = span((test["factor"] for test in tests), ".2f")
    key_figure = f"each depth multiplies the count by {factors}, to depth {central['depth'].max()}"
    facts = {"runs": runs, "central": central, "same": Share.of(rerun["ratio"] == 1)}
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def growth_by_depth(runs: pd.DataFrame) -> dict[Any, Any]:
    """One method's counts by depth, and their growth for each depth at the deep end."""
    runs = runs.sort_values("depth")
    counts = runs["iterations"].where(runs["solved"]).set_axis(runs["depth"])
    last, deepest = counts.tail(DEPTHS), runs.iloc[-1]
    factor = np.nan
    if len(last) == DEPTHS:
        factor = (last.iloc[-1] / last.iloc[0]) ** (1 / np.ptp(last.index))
    names = dict.fromkeys(("method", "algorithm"), deepest["algorithm"])
    row = {"family": deepest["family"], "factor": factor, "n": int(deepest["size"])}
    row |= {"most": counts.iloc[-1], "per digit": deepest["rate"] * np.log(10)}
    return names | row | counts.to_dict()


def beside(central: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """The other runs, each with its count over that of the same method and depth, if solved."""
    keys = ["algorithm", "depth"]
    usual = central[central["solved"]].set_index(keys)["iterations"].rename("usual")
    others = others.join(usual, on=keys)
    return others.assign(ratio=others["iterations"].where(others["solved"]) / others["usual"])


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("winding_doubles"):
        runs, central = finding.facts["runs"], finding.facts["central"]
        variants = dict(list(runs.groupby("variant")))
        own_start = variants.get("own_start", runs[:0])
        bends = runs[runs["status"] == "measured"].sort_values("depth")
        depths: Table = central.drop_duplicates("depth").sort_values("depth").to_dict("records")
        facts = {
            "finding": finding,
            "depths": depths,
            "own": [growth_by_depth(own) for _, own in own_start.groupby("algorithm", sort=False)],
            "few": beside(central, variants.get("few_bits", runs[:0])).to_dict("records"),
            "squared": beside(central, variants.get("squared", runs[:0])).to_dict("records"),
            "bends": bends["curvature"].tolist(),
        }
        level = study.claims["iterations_25_80"].high
        figure = plot_winding(study.palette, central, own_start, level)
        yield Section(facts, {"winding": figure})


def plot_winding(
    palette: Palette, central: pd.DataFrame, own_start: pd.DataFrame, level: int
) -> Figure | None:
    curves = []
    for suffix, runs in {
        "": central[central["algorithm"].isin(DRAWN)],
        ", own start": own_start,
    }.items():
        for name, own in runs.groupby("algorithm", sort=False):
            n, counts, solved = (
                own.sort_values("depth")[k] for k in ("size", "iterations", "solved")
            )
            curves.append(
                Curve("", f"{name}{suffix}", str(name), n.to_numpy(), counts.to_numpy(), ~solved)
            )
    guides = {f"{level} iterations": REFERENCE}
    figure = plot_curves(palette, curves, "n", "iterations", log="y", guides=guides, width=NARROW)
    for ax in figure.axes if figure else ():
        ax.axhline(level, **REFERENCE)
        ax.set_xticks(central["size"].unique())
    return figure
