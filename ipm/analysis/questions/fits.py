"""Why does the count on the monotone and the convex fit grow like a power of n?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import growth_curves, plot_curves
from ipm.analysis.plots.style import Palette
from ipm.analysis.statistics.estimates import MIN_SEEDS, Estimate, Share, Table, resample
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.runs import by_model, select
from ipm.analysis.verdicts.claims import Claim, Finding, combine, span
from ipm.analysis.verdicts.thresholds import above, below

BASELINE = "baseline"
PANELS = {
    "noise": "noise",
    "curve": "curve and chain",
    "chain": "curve and chain",
    "tol": "tolerance",
}
ORDERS = {"monotone_fit": 1, "convex_fit": 2}  # of the differences that each keeps nonnegative
COLUMNS_PER_POINT = 3


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = by_model(select(runs, algorithm="mehrotra", **claim.runs))
    chosen["method"] = [_change(run) for run in chosen.to_dict("records")]
    rows = [row for _, own in chosen.groupby("group", sort=False) for row in _rows(own)]
    expected = {
        "noise = 0": (below, -claim.margin),
        f"chain = {claim.chain}": (below, -claim.margin),
        f"tol = {claim.tol:g}": (above, -claim.margin),
        "curve = flat": (above, 0),
    }
    tests = [
        row | {"outcome": side(row["change"], threshold)}
        for row in rows
        for change, (side, threshold) in expected.items()
        if row["method"] == change
    ]
    if not tests:
        return Finding(claim)
    trends = [
        span((row["trend"].value for row in rows if row["method"] == change), ".2f")
        for change in (BASELINE, "noise = 0", f"chain = {claim.chain}")
    ]
    key_figure = "trends of {} fall to {} without noise, and to {} in short pieces".format(*trends)
    facts = {"rows": rows, "runs": chosen}
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def _change(run: dict[Any, Any]) -> str:
    """A variant is named after the one setting that it changes."""
    value = (run | run["instance_settings"]).get(run["variant"])
    if value is None:
        return BASELINE
    return f"{run['variant']} = {value if isinstance(value, str) else format(value, 'g')}"


def _rows(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Each change to one model, against its baseline."""
    baseline = Growth.of(runs[runs["method"] == BASELINE]).trends()
    for change, own in runs.groupby("method", sort=False):
        growth = Growth.of(own)
        yield {
            "family": own["group"].iloc[0],
            "method": change,
            "variant": own["variant"].iloc[0],
            "growth": growth,
            "counts": ", ".join(map(str, growth.counts())),
            "solved": Share.of(own["solved"]),
            "trend": growth.exponent(),
            "change": Estimate.of_samples(growth.trends() - baseline),
        }


def tight_run(settings: dict[str, Any]) -> float:
    """About how many points in a row have tight constraints between them at the optimum.

    Over k of N points the curve departs from a constant by k/N, and from a line by (k/N)². A fit
    follows that only if it stands out from the noise of k points, which is noise/√k.
    """
    points, order = settings["n"] / COLUMNS_PER_POINT, ORDERS[settings["model"]]
    run = (settings["noise"] * points**order) ** (1 / (order + 1 / 2))
    if settings["curve"] == "flat" or (settings["curve"] == "line" and order == 2):
        run = points
    return max(1, min(run, points, settings.get("chain", points)))


def by_tight_runs(runs: pd.DataFrame) -> Table:
    """Fit count = a·(a run's length)^p·(the number of runs)^q to all noises, curves and chains."""
    rows = []
    for model, own in runs[runs["solved"] & (runs["variant"] != "tol")].groupby(
        "group", sort=False
    ):
        seeds = [np.flatnonzero(own["seed"] == seed) for seed in own["seed"].unique()]
        if len(seeds) < MIN_SEEDS or model not in ORDERS:
            continue
        count, n = np.log(own[["iterations", "size"]].clip(lower=1).to_numpy(float)).T
        run = np.log(own["instance_settings"].map(tight_run).to_numpy(float))
        terms = np.column_stack([run, n - run, np.ones(n.size)])
        draws = [range(len(seeds)), *resample(len(seeds))]
        picks = (np.concatenate([seeds[k] for k in draw]) for draw in draws)
        fits = np.array([np.linalg.lstsq(terms[pick], count[pick])[0] for pick in picks])
        rows.append(
            {"family": model, "runs": len(own)}
            | {"p": Estimate.of_samples(fits[:, 0]), "q": Estimate.of_samples(fits[:, 1])}
            | {"explained": f"{1 - np.var(count - terms @ fits[0]) / np.var(count):.0%}"}
            | {"by n": f"{np.corrcoef(n, count)[0, 1] ** 2:.0%}"}
        )
    return rows


def paths(study: Study) -> Table:
    """The turns of each traced path, and the share of its length that columns' bounds block."""
    runs = by_model(select(study.evidence, experiment="fits", status="measured"))
    rows = []
    for run in runs.sort_values("group", kind="stable").to_dict("records"):
        trace, settings = run["trace"], run["instance_settings"]
        of_columns = np.array(trace["blocking_columns"], float)
        shares = of_columns / np.maximum(of_columns + trace["blocking_rows"], 1)
        rows.append(
            {"family": run["group"], "n": run["size"], "length": run["length"]}
            | {"noise": settings["noise"], "chain": settings.get("chain")}
            | {"turns": run["events"]["turns"], "samples": len(trace["mu"])}
            | {"crossings": f"{shares @ trace['length'] / run['length']:.0%}"}
        )
    return rows


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("tight_runs_slow_the_fits"):
        rows = finding.facts["rows"]
        drawn = [
            row | {"family": f"{row['family']}: {panel}", "algorithm": row["variant"]}
            for model in dict.fromkeys(row["family"] for row in rows)
            for panel in dict.fromkeys(PANELS.values())
            for row in rows
            if row["family"] == model and PANELS.get(row["variant"], panel) == panel
        ]
        palette = Palette(row["algorithm"] for row in drawn)
        curves, labels = growth_curves(drawn), ("columns", "iterations")
        figure = plot_curves(palette, curves, *labels, log="xy", sharex=True, sharey=True)
        facts = {"finding": finding, "rows": rows, "paths": paths(study)}
        yield Section(facts | {"laws": by_tight_runs(finding.facts["runs"])}, {"fits": figure})
