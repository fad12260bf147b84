"""Does the count grow when one real model grows?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import Curve, plot_curves
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.runs import by_set, criteria, select, series, without_fallback
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, combine_on_size, span
from ipm.instances import Netlib, RealLP


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = _by_series(select(runs, **claim.runs))
    if chosen.empty:
        return Finding(claim)
    tests = [names | _growth_test(own, claim) for names, own in series(chosen)]
    fitted = [test for test in tests if test["exponent"].known]
    key_figure = "no series has enough solved sizes"
    if fitted:
        grow = sum(test["outcome"] == Outcome.failed for test in fitted)
        key_figure = (
            f"trends of {span((test['exponent'].value for test in fitted), '.2f')} in "
            f"{len({test['family'] for test in fitted})} series; "
            f"{grow} of {len(fitted)} exceed {claim.margin}"
        )
    outcomes = [test["outcome"] for test in tests]
    verdict = combine_on_size(outcomes, claim.usually)
    return Finding(claim, verdict, key_figure, tests, earlier=combine(outcomes))


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("flat_within_a_model"):
        runs = _by_series(select(study.runs, **finding.claim.runs))
        curves = [_curve(names, own) for names, own in series(without_fallback(runs))]
        grid: dict[str, Any] = {"log": "xy", "sharex": True, "sharey": True}
        figure = plot_curves(study.palette, curves, "columns", "iterations", **grid)
        yield Section({"finding": finding}, {"model_growth": figure})


def _by_series(runs: pd.DataFrame) -> pd.DataFrame:
    """A group for each model, smallest size first. The pds series spans two collections."""
    models = {
        (kind.family, name): facts["series"]
        for kind in (Netlib, RealLP)
        for (_, name), facts in kind.catalogue().items()
    }
    groups = [models.get(key, "") for key in zip(runs["family"], runs["instance"], strict=True)]
    runs = by_set(runs).assign(group=groups)
    return runs[runs["group"] != ""].sort_values(["group", "cols"], kind="stable")


def _growth_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    exponent = Growth.of(runs).exponent()
    if exponent.value > claim.margin:
        outcome = Outcome.failed
    else:
        outcome = Outcome.met if exponent.known and runs["solved"].all() else Outcome.undecided
    counts = zip(runs["iterations"], runs["solved"], strict=True)
    return criteria(runs) | {
        "columns": span(runs["cols"], ",.0f"),
        "counts": ", ".join(f"{count:.0f}" if solved else "unsolved" for count, solved in counts),
        "exponent": exponent,
        "outcome": outcome,
    }


def _curve(names: dict[str, Any], runs: pd.DataFrame) -> Curve:
    """An unsolved run is drawn at the count that it reached."""
    x, y = runs["cols"].to_numpy(float), np.fmax(runs["iterations"].to_numpy(float), 1)
    censored = ~runs["solved"].to_numpy(bool)
    return Curve(names["family"], names["method"], names["algorithm"], x, y, censored)
