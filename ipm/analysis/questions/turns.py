"""Why these exponents? Many mild turns on a random LP, and a few sharp ones on the cube."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.growth import plot_growth
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.growth import Growth, exponent_table
from ipm.analysis.statistics.runs import of_methods, select, series
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, span

FEASIBLE = ["mty", "long_step"]


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = _per_turn(select(runs, algorithm=FEASIBLE, **claim.runs))
    if not (chosen["experiment"] == "turns").any():
        return Finding(claim)
    rows: Table = []
    for names, own in series(chosen):
        growth = Growth.of(own).last()
        exponent = growth.exponent()
        is_near = abs(exponent.value - claim.exponent) <= claim.margin
        outcome = Outcome.met if is_near else Outcome.failed
        rows.append(
            names
            | {"exponent": exponent, "outcome": outcome if exponent.known else Outcome.undecided}
            | {"per root n": span(growth.typical / np.sqrt(growth.n), ".2g")}
            | {"per log n": span(growth.typical / np.log(growth.n), ",.1f")}
            | {"sizes": span(growth.n, ",.0f")}
        )
    tests = [row for row in rows if row["algorithm"] == claim.algorithm]
    key_figure = "exponent per turn: " + span((test["exponent"].value for test in tests), ".2f")
    verdict = combine(test["outcome"] for test in tests)
    return Finding(claim, verdict, key_figure, tests, {"rows": rows, "runs": chosen})


def _per_turn(runs: pd.DataFrame) -> pd.DataFrame:
    turns = [2 ** settings.get("d", 1) - 1 for settings in runs["instance_settings"]]
    return runs.assign(iterations=runs["iterations"] / turns, group=runs["family"])


def random_paths(study: Study) -> Table:
    """The curvature is the integrand's peak times a width in ln μ. Each has its own exponent."""
    runs = select(study.evidence, experiment="curvature", variant="", status="measured")
    runs = runs[runs["seed"].notna() & runs["trace"].map(bool)].assign(solved=True)
    runs["peak"] = [max(trace["integrand"]) for trace in runs["trace"]]
    runs["width"] = runs["curvature"] / runs["peak"]
    counts = select(study.evidence, experiment="scaling", algorithm="mty")
    rows: Table = []
    for names, own in series(runs):
        row: dict[str, Any] = {
            k: Growth.of(own, k).exponent() for k in ("curvature", "peak", "width")
        }
        row["count"] = Growth.of(counts[counts["problem"].isin(own["problem"])]).exponent()
        height = span(own["peak"] / own["pairs"] ** 0.25, ".2f")
        rows.append(names | row | {"height": height, "sizes": span(own["pairs"], ",.0f")})
    return [row for row in rows if row["peak"].known]


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("root_n_per_turn"):
        runs = select(study.evidence, experiment="turns", apart_from=("h",))
        table = [
            {"n": n, "curvature": own["curvature"].max()}
            | dict(zip(solved["algorithm"], solved["iterations"], strict=True))
            for n, own in runs.groupby("size")
            for solved in [of_methods(own[own["solved"]])]
        ]
        figure = plot_growth(study.palette, exponent_table(finding.facts["runs"]), sharey=True)
        for ax in figure.axes[:1] if figure else ():
            ax.set_ylabel("iterations for each turn")
        facts = {"finding": finding, "table": table, "random": random_paths(study)}
        yield Section(facts, {"turns": figure})
