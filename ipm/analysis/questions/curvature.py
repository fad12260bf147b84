"""Does the central path's curvature predict the count?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GUIDE, NARROW, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.prediction import PowerLaw, explained, with_interval
from ipm.analysis.statistics.runs import by_set, of_methods, select
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, span

EXPERIMENTS = ["curvature"]
SIZES = ("cols", "rows", "nonzeros")
PREDICTORS = ("curvature", *SIZES)
FITTED_ON, HELD_OUT = "netlib", "real_lp"
LOOKS = {
    "NETLIB, fitted": ("#0072B2", "o"),
    "newer LPs, held out": ("#D55E00", "D"),
    "random LPs": ("#AAAAAA", "s"),
    "cube": ("#000000", "X"),
}


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    measured = select(runs, algorithm="curvature", **claim.runs).drop_duplicates("problem")
    counts = of_methods(runs[runs["problem"].isin(measured["problem"])])
    counts = by_set(select(counts, **claim.runs).drop_duplicates(["problem", "algorithm"]))
    if counts.empty:
        return Finding(claim)
    counts["curvature"] = counts["problem"].map(measured.set_index("problem")["curvature"])
    counts["usable"] = counts["solved"] & (counts[["iterations", *PREDICTORS]] > 0).all(axis=1)
    rows = [row for _, own in counts.groupby("algorithm", sort=False) for row in _rows(own, claim)]
    tests = [row for row in rows if row["held out"] and row["algorithm"] in claim.algorithms]
    facts = {
        "rows": rows,
        "counts": counts[counts["usable"]],
        "measured": Share.of(measured["status"] == "measured"),
        "lost": measured[measured["status"] != "measured"].to_dict("records"),
    }
    if not tests:
        return Finding(claim, facts=facts)
    errors = [span((t[k].value for t in tests), ".2f") for k in ("curvature", "best size")]
    key_figure = "held-out error: a factor of {} by curvature, {} by the best size".format(*errors)
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def _rows(runs: pd.DataFrame, claim: Claim) -> Table:
    """One method on each set and family, against the laws that its NETLIB counts give."""
    fitted = runs[runs["usable"] & (runs["group"] == FITTED_ON)]
    if len(fitted) < 3:
        return []
    laws = {column: PowerLaw.of(fitted, column) for column in PREDICTORS}
    constant = PowerLaw.of(fitted.assign(one=1), "one")
    rows = []
    for group, own in runs.groupby("group", sort=False):
        usable = own[own["usable"]]
        if usable.empty:
            continue
        errors = {column: law.errors(usable) for column, law in laws.items()}
        ratios = usable["iterations"] / laws["curvature"].at(usable["curvature"].to_numpy())
        worst = int(np.argmax(abs(np.log(ratios))))
        row: dict[str, Any] = {column: with_interval(values) for column, values in errors.items()}
        row |= {f"{column} explains": explained(usable, column) for column in PREDICTORS}
        row |= {"family": group, "method": own["algorithm"].iloc[0], "LPs": Share.of(own["usable"])}
        row |= {"algorithm": row["method"], "held out": (own["family"] == HELD_OUT).all()}
        row |= {"law": laws["curvature"], "power": with_interval(laws["curvature"].power)}
        row |= {"worst": usable["instance"].iloc[worst], "worst ratio": ratios.iloc[worst]}
        row["constant"] = with_interval(constant.errors(usable.assign(one=1)))
        row["random"] = bool(own["seed"].notna().all())
        row["best size"] = min((row[size] for size in SIZES), key=lambda error: error.value)
        row["size explains"] = max(row[f"{size} explains"] for size in SIZES)
        rows.append(row | {"outcome": _outcome(errors, row["LPs"], claim)})
    return rows


def _outcome(errors: dict[str, Any], usable: Share, claim: Claim) -> Outcome:
    if usable.count < claim.min_runs or usable.fraction < claim.usually:
        return Outcome.undecided
    margins = np.array([errors[size][1:] - errors["curvature"][1:] for size in SIZES])
    if ((margins > 0).mean(axis=1) >= claim.confidence).all():
        return Outcome.met
    beaten = ((margins < 0).mean(axis=1) >= claim.confidence).any()
    return Outcome.failed if beaten else Outcome.undecided


def sections(study: Study) -> Iterator[Section]:
    finding = study.findings["curvature_predicts"]
    if not (rows := finding.facts.get("rows")):
        return
    fits = {row["algorithm"]: row for row in rows if row["family"] == FITTED_ON}
    shown = {name: fits[name]["law"] for name in finding.claim.algorithms if name in fits}
    figures = {"curvature": plot_counts(finding.facts["counts"], shown)}
    yield Section({"finding": finding, "rows": rows, "fits": fits}, figures)


def plot_counts(counts: pd.DataFrame, laws: dict[str, PowerLaw]) -> Figure | None:
    if not laws:
        return None
    figure, axes = panels(list(laws), columns=2, height=2.3, width=NARROW, sharex=True)
    fitted, held_out, random, cube = LOOKS
    kinds = {FITTED_ON: fitted, HELD_OUT: held_out, "klee_minty": cube}
    looks: dict[str, dict[str, Any]] = {}
    for ax, (algorithm, law) in zip(axes, laws.items(), strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        own = counts[counts["algorithm"] == algorithm]
        for kind in (random, fitted, held_out, cube):
            if len(points := own[own["family"].map(kinds).fillna(random) == kind]):
                colour, marker = LOOKS[kind]
                looks[kind] = {"color": colour, "marker": marker, "linestyle": "none", "mew": 0}
                size = 5 if kind == cube else 3
                ax.plot(points["curvature"], points["iterations"], ms=size, **looks[kind])
        ends = np.array([own["curvature"].min(), own["curvature"].max()])
        ax.plot(ends, law.at(ends), color=GUIDE, linewidth=0.8, zorder=0)
    label_axes(axes, "curvature", "iterations")
    legend(figure, looks | {"power law fitted to NETLIB": {"color": GUIDE, "linewidth": 0.8}})
    return figure
