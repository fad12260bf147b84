"""long_step has the worst bound of the feasible methods. Does it take the fewest iterations?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.names import in_prose
from ipm.analysis.plots.counts import plot_ratios
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim, Finding, combine
from ipm.analysis.verdicts.duels import duel_test, pairings, total_wins

ADAPTIVE = "mty"  # the one rival whose count is not fixed by arithmetic


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    tests = _duels(select(runs, **claim.runs), claim)
    if not tests:
        return Finding(claim)
    beside = _duels(select(runs, **claim.beside), claim)
    by_rival = {
        rival: total_wins([test for test in tests if test["rival"] == rival])
        for rival in dict.fromkeys(test["rival"] for test in tests)
    }
    key_figure = "fewer factorisations at its default settings than " + "; ".join(
        f"{in_prose(rival)} on {wins} LPs" for rival, wins in by_rival.items()
    )
    facts = {"by_rival": by_rival, "beside": beside}
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def _duels(runs: pd.DataFrame, claim: Claim) -> Table:
    tests = [
        names | duel_test(Duel.of(first, second), claim)
        for names, first, second in pairings(runs, [claim.algorithm], claim.rivals)
    ]
    return [test for test in tests if test["duel"].pairs]


def in_cycles(runs: pd.DataFrame, claim: Claim) -> Table:
    """The duels with a predictor and its corrector counted as one iteration."""
    runs = select(runs, algorithm=[claim.algorithm, ADAPTIVE], **claim.runs)
    halved = runs["iterations"].mask(runs["algorithm"] == ADAPTIVE, np.ceil(runs["iterations"] / 2))
    return _duels(runs.assign(iterations=halved), claim)


def by_setting(runs: pd.DataFrame, claim: Claim) -> Table:
    """Each cell of the grid of σ and γ against the adaptive rival, on the LPs that both ran."""
    grid = select(runs, experiment="parameters", variant="gamma", algorithm=claim.algorithm)
    rival = select(runs, experiment="tolerance", algorithm=ADAPTIVE, tol=list(grid["tol"].unique()))
    rows: Table = [
        {"gamma": gamma, "sigma": sigma, "duel": Duel.of(own, rival)}
        for (gamma, sigma), own in grid.groupby(["gamma", "sigma"])
    ]
    return [row for row in rows if row["duel"].pairs]


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("practice_reverses_theory"):
        figure = plot_ratios(
            study.palette,
            finding.tests + finding.facts["beside"],
            panel="rival",
            label="family",
            colour="rival",
            x_label="long-step count / the rival's",
        )
        claim, runs = finding.claim, study.evidence
        facts = {"finding": finding, "adaptive": ADAPTIVE, "cycles": in_cycles(runs, claim)}
        facts["settings"] = by_setting(runs, claim)
        yield Section(facts, {"practice": figure})
