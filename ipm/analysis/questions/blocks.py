"""Do independent blocks take longer together because they share a step length, or a μ?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import growth_curves, plot_curves
from ipm.analysis.plots.style import PAPER, Palette
from ipm.analysis.statistics.estimates import Estimate, Percentage, Share, Table
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import by_model, select
from ipm.analysis.verdicts.claims import Claim, Finding, combine
from ipm.analysis.verdicts.thresholds import above, below
from ipm.support.arrays import Vector

# What each block has of its own, by the settings own_step and own_mu.
OWN = {
    (False, False): "both shared",
    (False, True): "own μ",
    (True, False): "own step",
    (True, True): "own step and μ",
}
SHARED, OWN_MU, OWN_STEP, OWN_BOTH = OWN.values()
COPIES = "copies of one LP"
COLOURS = {SHARED: "baseline", OWN_MU: "baseline", OWN_STEP: "own", OWN_BOTH: "own", COPIES: "same"}


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = by_model(select(runs, **claim.runs))
    blockwise, control = (chosen[chosen["algorithm"] == name] for name in ("blockwise", "mehrotra"))
    freed = [(own.get("own_step"), own.get("own_mu")) for own in blockwise["settings"]]
    cases = {label: blockwise.loc[[own == key for own in freed]] for key, label in OWN.items()}
    if any(cases[label].empty for label in (SHARED, OWN_MU, OWN_STEP)):
        return Finding(claim)
    cases[COPIES] = control[control["group"] == "same_blocks"]
    shared = Growth.of(cases[SHARED]).rises()
    rows = {label: _row(label, own, shared) for label, own in cases.items() if len(own)}
    tests: Table = [
        rows[OWN_STEP] | {"outcome": above(rows[OWN_STEP]["removed"], claim.most)},
        rows[OWN_MU] | {"outcome": below(rows[OWN_MU]["removed"], claim.most)},
    ]
    key_figure = "a step for each block removes {} of the growth, and a μ for each {}".format(
        *(test["removed"] for test in tests)
    )
    duel = Duel.of(cases[SHARED], control)
    facts = {"rows": list(rows.values()), "alike": Share(duel.ties, duel.pairs)}
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def _row(label: str, runs: pd.DataFrame, shared: Vector) -> dict[str, Any]:
    growth = Growth.of(runs)
    rises = growth.rises()
    return {
        "family": "",
        "method": label,
        "algorithm": COLOURS[label],
        "growth": growth,
        "counts": ", ".join(map(str, growth.counts())),
        "solved": Share.of(runs["solved"]),
        "rise": Estimate.of_samples(rises),
        "removed": Percentage.of_samples(1 - rises / np.where(shared > 0, shared, np.nan)),
    }


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("shared_step_causes_growth"):
        rows = finding.facts["rows"]
        palette = Palette(row["algorithm"] for row in rows)
        curves, labels = growth_curves(rows), ("variables, 20 to a block", "iterations")
        figure = plot_curves(palette, curves, *labels, log="x", width=PAPER, height=3.2)
        yield Section({"finding": finding, "rows": rows}, {"blocks": figure})
