"""Can a method stop early with an exact, strictly complementary solution?"""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Share
from ipm.analysis.statistics.runs import is_true, select
from ipm.analysis.verdicts.claims import Claim, Finding
from ipm.analysis.verdicts.reliability import reliability


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, **claim.runs)
    found = is_true(chosen["partition_found"]) & chosen["solved"]
    planted = found & chosen["partition_correct"].notna()
    chosen = chosen.assign(solved=found, wrong=planted & ~is_true(chosen["partition_correct"]))
    finding = reliability(chosen, claim)
    if not finding.tested:
        return finding
    correct = Share.of(~chosen["wrong"][planted])
    key_figure = f"exact on {Share.of(found)} runs; {correct} planted partitions right"
    facts = {"found": Share.of(found), "correct": correct, "runs": chosen}
    return Finding(claim, finding.verdict, key_figure, finding.tests, facts)


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("finite_termination"):
        runs = finding.facts["runs"]
        figure = plot_termination(study.palette, runs)
        mus = list(runs["final_mu"][runs["solved"]])
        yield Section({"finding": finding, "mus": mus}, {"termination": figure})


def plot_termination(palette: Palette, runs: pd.DataFrame) -> Figure | None:
    """The μ at which each projection succeeded."""
    found = runs[runs["solved"] & (runs["final_mu"] > 0)]
    if found.empty:
        return None
    families = list(found.groupby("group", sort=False))
    figure, axes = panels([str(name) for name, _ in families], sharey=True)
    looks = {}
    for ax, (_, family) in zip(axes, families, strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        for method, own in family.groupby("method", sort=False):
            looks[str(method)] = look = palette.look(own["algorithm"].iloc[0], ls="none")
            ax.plot(own["pairs"], own["final_mu"], alpha=0.7, **look)
    label_axes(axes, "n", "μ when the projection succeeded")
    legend(figure, looks)
    return figure
