"""On random LPs, does the count grow like log n?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import growth_curves, plot_curves
from ipm.analysis.plots.style import GUIDE, NARROW, Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.laws import LAWS, LOG, HeldOut, parting_size
from ipm.analysis.statistics.runs import select, series
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, Verdict, combine

RIVALS = [law for law in LAWS if law != LOG]
_LAW_DASHES = (":", "-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)))


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, **claim.runs).drop_duplicates(["problem", "method"])
    rows = [names | _law_test(own, claim) for names, own in series(chosen)]
    tests = [row for row in rows if row["algorithm"] in claim.algorithms]
    if not tests:
        return Finding(claim)
    outcomes = [test["outcome"] for test in tests]
    split = {Outcome.met, Outcome.failed} <= set(outcomes)
    met, failed = outcomes.count(Outcome.met), outcomes.count(Outcome.failed)
    key_figure = f"log n predicts best in {met} of {len(tests)} tests, and another law in {failed}"
    facts = {"others": [r for r in rows if r["algorithm"] not in claim.algorithms and "best" in r]}
    return Finding(claim, Verdict.partly if split else combine(outcomes), key_figure, tests, facts)


def _law_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    interpolated = bool(runs["crossing"][runs["solved"]].notna().all())
    counts = runs["crossing"].fillna(runs["iterations"]) if interpolated else runs["iterations"]
    growth = Growth.of(runs.assign(iterations=counts))
    row = {"growth": growth, "interpolated": interpolated, "outcome": Outcome.undecided}
    row["to"] = growth.n.max(initial=0)
    trial = HeldOut.of(growth, claim.held_out)
    if trial is None:
        return row | {"reason": "too few sizes"}
    again = HeldOut.of(growth.part(slice(claim.dropped, None)), claim.held_out)
    errors = (again or trial).errors
    if any(errors[law] < errors[LOG] for law in _beating_log(trial, claim)):
        row["outcome"] = Outcome.failed
    elif _log_wins(trial, growth, claim) and (again or trial).best == LOG:
        row["outcome"] = Outcome.met
    rival = min(RIVALS, key=trial.errors.__getitem__)
    row |= {"best": trial.best, "rival": rival, "trial": trial, "again": again}
    if row["outcome"] == Outcome.undecided:
        row["reason"] = _reason(trial, growth, claim)
        return row | {"parting": parting_size(growth, LOG, rival)}
    winner, losers = (LOG, RIVALS) if row["outcome"] == Outcome.met else (rival, [LOG])
    firm = again and all(again.wins(winner, law) >= claim.confidence for law in losers)
    return row | {"firm": bool(firm)}


def _reason(trial: HeldOut, growth: Growth, claim: Claim) -> str:
    """Why a test is undecided."""
    if growth.censored.any():
        return "unsolved runs"
    if _log_wins(trial, growth, claim):
        return "hangs on small sizes"
    return "no law fits" if trial.errors[trial.best] > claim.max_error else "too close"


def _beating_log(trial: HeldOut, claim: Claim) -> list[str]:
    return [law for law in RIVALS if trial.wins(law, LOG) >= claim.confidence]


def _log_wins(trial: HeldOut, growth: Growth, claim: Claim) -> bool:
    beats = all(trial.wins(LOG, law) >= claim.confidence for law in RIVALS)
    return beats and trial.errors[LOG] <= claim.max_error and not growth.censored.any()


def first_verdict(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """By the rule first written: whole counts on Gaussian LPs, and no failure while accurate."""
    outcomes = []
    chosen = select(runs, experiment="scaling", family="gaussian", algorithm=claim.algorithms)
    for _, own in series(chosen):
        trial = HeldOut.of(growth := Growth.of(own), claim.held_out)
        if trial and trial.errors[LOG] > claim.max_error and _beating_log(trial, claim):
            outcomes.append(Outcome.failed)
        else:
            met = trial and _log_wins(trial, growth, claim)
            outcomes.append(Outcome.met if met else Outcome.undecided)
    return combine(outcomes)


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("log_growth"):
        curves = [
            replace(curve, panel=curve.label, label=curve.panel, algorithm=curve.panel.split()[0])
            for curve in growth_curves(finding.tests)
        ]
        families = Palette(curve.algorithm for curve in curves)
        grid: dict[str, Any] = {"width": NARROW, "sharey": True, "height": 3.2}
        fitted = [test for test in finding.tests if "best" in test]
        figures = {
            "growth": plot_curves(families, curves, "n", "iterations", log="x", **grid),
            "growth_laws": plot_laws(study.palette, fitted),
        }
        first = first_verdict(study.evidence, finding.claim)
        facts = {"finding": finding, "first": first, "fitted": fitted, "log": LOG}
        yield Section(facts, figures)


def plot_laws(palette: Palette, rows: Table) -> Figure | None:
    """Each growth law, fitted to the filled points and extended to the hollow ones."""
    if not rows:
        return None
    titles = [row["family"] for row in rows]
    figure, axes = panels(titles, columns=4, height=2.7)
    looks: dict[str, dict[str, Any]] = {
        law: {"color": "black" if law == LOG else "#888888", "ls": dashes, "lw": 1.1}
        for law, dashes in zip(LAWS, _LAW_DASHES, strict=True)
    }
    for ax, row in zip(axes, rows, strict=True):
        known, fitted = row["growth"].measured(), row["trial"].fitted
        n = np.geomspace(known.n[0], known.n[-1], 50)
        for name, law in LAWS.items():
            ax.plot(n, law(fitted.n, fitted.typical, n), **looks[name])
        dots: dict[str, Any] = {"color": palette.colour(row["algorithm"]), "ms": 6.5}
        ax.plot(known.n, known.typical, "o", markerfacecolor="white", mew=1.5, **dots)
        ax.plot(fitted.n, fitted.typical, "o", **dots)
        log_axis(ax, "x")
        ax.set_ylim(0.85 * known.typical.min(), 1.3 * known.typical.max())
    label_axes(axes, "n", "iterations")
    dot = {"marker": "o", "color": GUIDE, "linestyle": "none"}
    methods = {row["method"]: dot | {"color": palette.colour(row["algorithm"])} for row in rows}
    legend(figure, looks | methods | {"held out": dot | {"markerfacecolor": "white"}})
    return figure
