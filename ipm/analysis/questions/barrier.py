"""Do primal-dual methods beat the primal barrier method, in steps and in accuracy?"""

from collections.abc import Iterator
from dataclasses import astuple, replace
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import Curve, plot_curves, setting_curves
from ipm.analysis.statistics.estimates import Table, slope
from ipm.analysis.statistics.labels import run_settings
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import select, series, typical_count
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, combine, span
from ipm.analysis.verdicts.duels import duel_test, pairings, total_wins
from ipm.support.arrays import Vector

SATURATED = 1 / np.finfo(float).eps  # double precision cannot measure a larger condition number


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = _untuned(runs, claim)
    factors = select(runs, ("t_factor",), algorithm="barrier", tol=claim.tol, **claim.runs)
    factors["t_factor"] = [own.get("t_factor", np.nan) for own in run_settings(factors)]
    steps, accuracy, first = [], [], []
    for names, ours, barrier in pairings(chosen, claim.algorithms, ["barrier"]):
        own, default = (side[side["tol"] == claim.tol] for side in (ours, barrier))
        tuning = _tuning(default, factors[factors["problem"].isin(default["problem"])])
        test = duel_test(Duel.of(own, tuning.pop("runs")), claim)
        steps.append(names | tuning | test | {"own": typical_count(own) if len(own) else None})
        accuracy.append(names | _accuracy(ours, barrier, claim))
        first += [duel_test(duel, claim) for duel in (Duel.of(own, default), accuracy[-1]["duel"])]
    if not steps:
        return Finding(claim)
    measured = series(chosen[chosen["max_condition"].notna()])
    conditioning: Table = [names | _conditioning(own, claim) for names, own in measured]
    counted = [row for row in conditioning if row["method"] == "barrier"]
    tests = steps + accuracy + counted
    key_figure = (
        f"fewer steps in {total_wins(steps)} pairs; more accuracy in {total_wins(accuracy)}, with "
        f"{sum(row['open'] for row in accuracy)} tied at the tightest tolerance; the barrier's "
        f"condition number gains {span((row['growth'] for row in counted), '.1f')} digits a digit"
    )
    facts = {"steps": steps, "accuracy": accuracy, "conditioning": conditioning, "counted": counted}
    verdicts = (combine(test["outcome"] for test in own) for own in (tests, first + counted))
    return Finding(claim, next(verdicts), key_figure, tests, facts | {"first": next(verdicts)})


def _untuned(runs: pd.DataFrame, claim: Claim) -> pd.DataFrame:
    return select(runs[runs["variant"] != "tuned"], apart_from=("tol",), **claim.runs)


def _tuning(default: pd.DataFrame, factors: pd.DataFrame) -> dict[str, Any]:
    """The barrier's runs at the factor with the least typical count."""
    tried = [(factor, own) for factor, own in factors.groupby("t_factor", dropna=False)]
    if not tried or default.empty:
        return {"runs": default, "tried": 0}
    factor, best = min(tried, key=lambda pair: astuple(typical_count(pair[1]))[::-1])
    counts = {"default": typical_count(default), "tuned": typical_count(best)}
    return counts | {"runs": best, "t_factor": factor, "tried": len(tried)}


def _accuracy(ours: pd.DataFrame, barrier: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    tightest = _tightest_solved(ours), _tightest_solved(barrier)
    floor = ours["tol"].min()
    there = [set(own["problem"][own["solved"] & (own["tol"] == floor)]) for own in tightest]
    reached = {
        key: own["tol"].where(own["solved"], np.inf).quantile(0.5, interpolation="higher")
        for key, own in zip(("reached", "rival reached"), tightest, strict=True)
    }
    ties = len(there[0] & there[1])
    test = duel_test(Duel.of(*tightest, measure="tol"), claim, open_ties=ties)
    return reached | test | {"open": ties, "floor": floor}


def _tightest_solved(runs: pd.DataFrame) -> pd.DataFrame:
    """For each problem its solved run at the least tolerance, or else one unsolved run."""
    return runs.sort_values(["solved", "tol"], ascending=[False, True]).drop_duplicates("problem")


def _conditioning(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """The median condition number at each tolerance, loosest first, while it can be measured."""
    medians = runs["max_condition"].groupby(runs["tol"]).median().sort_index(ascending=False)
    known = medians[~(medians >= SATURATED).cummax()]
    row = {"medians": known, "saturates": len(known) < len(medians)}
    if len(known):
        row |= {"first": known.iloc[0], "last": known.iloc[-1], "until": known.index[-1]}
    if len(known) < 2:
        return row | {"growth": np.nan, "outcome": Outcome.undecided}
    growth = float(slope(-np.log10(known.index.to_numpy(float)), np.log10(known.to_numpy())))
    outcome = Outcome.met if growth >= claim.min_growth else Outcome.failed
    return row | {
        "growth": growth,
        "outcome": outcome,
    }


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("primal_dual_beats_barrier"):
        conditions = [
            Curve(row["family"], row["method"], row["algorithm"], *_points(row["medians"]))
            for row in finding.facts["conditioning"]
            if len(row["medians"])
        ]
        steps = setting_curves(_untuned(study.runs, finding.claim), "tol")
        plots = {
            "barrier_steps": (steps, "Newton steps", "x"),
            "barrier_condition": (conditions, "condition number", "xy"),
        }
        grid: dict[str, Any] = {"columns": 4, "sharex": True, "sharey": True}
        figures = {
            name: plot_curves(
                study.palette, [replace(c, x=1 / c.x) for c in curves], "1/ε", y, log=log, **grid
            )
            for name, (curves, y, log) in plots.items()
        }
        yield Section({"finding": finding, "saturated": SATURATED}, figures)


def _points(values: pd.Series) -> tuple[Vector, Vector]:
    return values.index.to_numpy(float), values.to_numpy(float)
