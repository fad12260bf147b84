"""Does the central path's length explain the count, and better than its rivals do?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GROUPS, GUIDE, NARROW, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Estimate, Share, Table, resample
from ipm.analysis.statistics.runs import by_set, of_methods, select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict, combine, span
from ipm.analysis.verdicts.predictors import contest

CLAIMS = ("length_counts_steps", "length_explains", "length_beats_another_count")
FITTED_ON, CUBE = "netlib", "klee_minty"


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    counts = _beside_their_paths(select(runs, **claim.runs))
    if counts.empty:
        return Finding(claim)
    return (_against_rivals if hasattr(claim, "rivals") else _in_lengths)(counts, claim)


def _beside_their_paths(runs: pd.DataFrame) -> pd.DataFrame:
    """Each method's run on each traced LP, with every quantity that might predict its count."""
    paths = runs[runs["algorithm"] == "curvature"].drop_duplicates("problem").set_index("problem")
    counts = of_methods(runs[runs["problem"].isin(paths.index)])
    counts = by_set(counts.drop_duplicates(["problem", "algorithm"]))
    # The experiment `length` names its own groups, which pool the newer sets.
    counts["group"] = counts["variant"].where(counts["experiment"] == "length", counts["group"])
    for measure in ("curvature", "length"):
        counts[measure] = counts["problem"].map(paths[measure]).astype(float)
    solved = counts[counts["solved"]].set_index(["problem", "algorithm"])["iterations"].to_dict()
    others = np.where(counts["algorithm"] == "infeasible", "mehrotra", "infeasible")
    counts["another count"] = [
        solved.get(key, np.nan) for key in zip(counts["problem"], others, strict=True)
    ]
    return counts.assign(constant=1.0)


def _against_rivals(counts: pd.DataFrame, claim: Claim) -> Finding:
    counts = counts[counts["algorithm"].isin(claim.algorithms) & (counts["group"] != CUBE)]
    by_method = counts.groupby("algorithm", sort=False)
    rows = [row for _, own in by_method for row in contest(own, FITTED_ON, claim)]
    tests = [row for row in rows if row["family"] in claim.held_out]
    if not tests:
        return Finding(claim, facts={"rows": rows})
    own, best = (span((t[k].value for t in tests), ".2f") for k in (claim.predictor, "best rival"))
    key_figure = f"held-out error: a factor of {own} by {claim.predictor}, {best} by the best rival"
    verdict = combine(test["outcome"] for test in tests)
    return Finding(claim, verdict, key_figure, tests, {"rows": rows})


def _in_lengths(counts: pd.DataFrame, claim: Claim) -> Finding:
    counts = counts.assign(lengths=counts["iterations"].where(counts["solved"]) / counts["length"])
    groups = counts[counts["group"] != CUBE].groupby(["algorithm", "group"], sort=False)
    rows = [_lengths(own, claim) for _, own in groups]
    facts = {"rows": rows, "counts": counts}
    for row in rows:
        if row["algorithm"] == claim.algorithm and row["family"] in claim.held_out:
            inside = row["inside"]
            verdict = Verdict.holds if inside.fraction >= claim.usually else Verdict.refuted
            verdict = verdict if inside.total >= claim.min_runs else Verdict.inconclusive
            key_figure = f"{claim.low} to {claim.high} lengths on {inside} fresh LPs"
            return Finding(claim, verdict, key_figure, [row], facts)
    return Finding(claim, facts=facts)


def _lengths(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """One method's counts on one group, in lengths of each LP's path."""
    lengths = runs["lengths"][runs["lengths"] > 0].to_numpy(float)
    row: dict[str, Any] = {
        "family": runs["group"].iloc[0],
        "algorithm": runs["algorithm"].iloc[0],
        "LPs": Share(lengths.size, len(runs)),
        "inside": Share.of(runs["lengths"].between(claim.low, claim.high)),
    }
    if lengths.size:
        logs = np.log(lengths)
        row["mean"] = Estimate.of(np.exp(logs.mean()), np.exp(logs[resample(logs.size)].mean(1)))
        row["middle"] = span(np.quantile(lengths, [0.05, 0.95]), ".2f")
    return row


def sections(study: Study) -> Iterator[Section]:
    steps, explains, other = (study.findings[name] for name in CLAIMS)
    bends = study.findings["curvature_predicts"]
    facts: dict[str, Any] = {"steps": steps, "explains": explains, "other": other, "bends": bends}
    if (counts := steps.facts.get("counts")) is None:
        if bends.tested:
            yield Section(facts | {"traced": None})
        return
    paths = counts.drop_duplicates("problem")
    is_copied = counts["instance_settings"].map(lambda own: own.get("model") == "same_blocks")
    copies = counts[is_copied & (counts["algorithm"] == steps.claim.algorithm)]
    facts |= {
        "traced": Share.of(paths["length"].notna()),
        "lost": paths["instance"][paths["length"].isna()].tolist(),
        "copies": _records(copies),
        "cube": _records(counts[(counts["group"] == CUBE) & counts["lengths"].notna()]),
    }
    yield Section(facts, {"length": plot_counts(counts[counts["lengths"] > 0])})


def _records(runs: pd.DataFrame) -> Table:
    return [{str(key): cell for key, cell in run.items()} for run in runs.to_dict("records")]


def plot_counts(counts: pd.DataFrame) -> Figure | None:
    """Each method against the length, and the one that follows the path against the curvature."""
    shown = [(name, "length") for name in ("hsd", "mehrotra", "infeasible")] + [
        ("hsd", "curvature")
    ]
    shown = [(name, measure) for name, measure in shown if (counts["algorithm"] == name).any()]
    if not shown:
        return None
    titles = [f"{name}, against {measure}" for name, measure in shown]
    figure, axes = panels(titles, columns=2, height=2.6, width=NARROW)
    equal: dict[str, Any] = {"color": GUIDE, "linewidth": 0.8}
    looks: dict[str, dict[str, Any]] = {}
    for ax, (algorithm, measure) in zip(axes, shown, strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        own = counts[counts["algorithm"] == algorithm]
        for group, (label, look) in GROUPS.items():
            if len(points := own[own["group"] == group]):
                looks[label] = look
                ax.plot(points[measure], points["iterations"], **look)
        if measure == "length":
            ends = own["length"].min(), own["iterations"].max()
            ax.plot(ends, ends, zorder=0, **equal)
    label_axes(axes, "length or curvature", "iterations")
    legend(figure, looks | {"one iteration per length": equal})
    return figure
