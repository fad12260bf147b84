"""How does the count grow on models that people really solve?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.names import in_prose
from ipm.analysis.plots.curves import growth_curves, plot_curves
from ipm.analysis.plots.growth import REFERENCE
from ipm.analysis.plots.style import Palette
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.laws import LAWS, LOG, POWER, HeldOut
from ipm.analysis.statistics.runs import by_model, select, series
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine

FLAT, UNDECIDED = "flat", "undecided"


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = by_model(select(runs, **claim.runs))
    if chosen.empty:
        return Finding(claim)
    # No optimum is known to credit a peer with, so the end of its own stop rule is its count.
    chosen["verified"] = chosen["solved"]
    chosen["solved"] |= (chosen["status"] == "unverified") & (chosen["claimed_status"] == "optimal")
    rows = [names | _growth(own, claim) for names, own in series(chosen)]
    tests = [
        _test(own, claim)
        for algorithm in claim.algorithms
        if (own := [row for row in rows if row["algorithm"] == algorithm])
    ]
    most = [f"{test['most']} for {in_prose(test['method'])}" for test in tests]
    verdict = combine(test["outcome"] for test in tests)
    return Finding(claim, verdict, "the highest count is " + ", ".join(most), tests, {"rows": rows})


def _growth(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """One method on one model. The law comes from the sizes that have several seeds."""
    seeded, everything = Growth.of(runs[runs["variant"] != "beyond"]), Growth.of(runs)
    row: dict[str, Any] = {
        "growth": seeded,
        "counts": dict(zip(everything.n, everything.counts(), strict=True)),
        "beyond": everything.part(~np.isin(everything.n, seeded.n)),
        "verified": Share.of(runs["verified"]),
        "trend": seeded.exponent(),
        "law": _law(seeded, claim),
    }
    if trial := HeldOut.of(seeded, claim.held_out):
        row |= {f"{law} misses": f"{trial.errors[law]:.0%}" for law in (LOG, POWER)}
    if row["trend"].known and row["beyond"].n.size:
        known, far = seeded.measured(), row["beyond"].n[-1]
        row |= {"far": far, "there": row["counts"][far]}
        row |= {law: LAWS[law](known.n, known.typical, np.array([far]))[0] for law in (LOG, POWER)}
    return row


def _law(growth: Growth, claim: Claim) -> str | None:
    trend, trial = growth.exponent(), HeldOut.of(growth, claim.held_out)
    if trend.interval and trend.high < claim.flat:
        return FLAT
    if not trend.interval or trial is None:
        return None
    for law, rival in ((LOG, POWER), (POWER, LOG)):
        if trial.wins(law, rival) >= claim.confidence:
            return law
    return UNDECIDED


def _test(rows: Table, claim: Claim) -> dict[str, Any]:
    """One method on all the models."""
    counts = [count for row in rows for count in row["counts"].values()]
    passing = [
        row["family"] for row in rows if any(c.value > claim.high for c in row["counts"].values())
    ]
    outcome = Outcome.undecided if any(count.censored for count in counts) else Outcome.met
    return {
        "method": rows[0]["method"],
        "most": max(counts, key=lambda count: np.nan_to_num(count.value)),
        "passing": ", ".join(passing) or "none",
        "outcome": Outcome.failed if passing else outcome,
    }


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("everyday_within_80"):
        rows = finding.facts["rows"]
        decades = sorted({n for row in rows for n in row["counts"] if np.log10(n).is_integer()})
        columns = [f"n = {n:,.0f}" for n in decades]
        rows = [
            row | {name: row["counts"].get(n) for name, n in zip(columns, decades, strict=True)}
            for row in rows
        ]
        figures = {"everyday": plot_models(study.palette, rows, finding.claim.high)}
        yield Section({"finding": finding, "rows": rows, "columns": columns}, figures)


def plot_models(palette: Palette, rows: Table, level: int) -> Figure | None:
    """A panel for each model. A dotted line leads to the size that has only one seed."""
    curves = growth_curves(rows)
    guides = {f"{level} iterations": REFERENCE}
    grid: dict[str, Any] = {"columns": 5, "height": 2.4, "sharex": True, "sharey": True}
    figure = plot_curves(palette, curves, "columns", "iterations", log="xy", guides=guides, **grid)
    if figure is None:
        return None
    axes = dict(zip(dict.fromkeys(curve.panel for curve in curves), figure.axes, strict=True))
    for ax in axes.values():
        ax.axhline(level, **REFERENCE)
    for row in rows:
        if "far" in row and not row["there"].censored:
            last = row["growth"].measured()
            ends = [last.n[-1], row["far"]], [last.typical[-1], row["there"].value]
            axes[row["family"]].plot(*ends, **palette.look(row["algorithm"], linestyle=":"))
    return figure
