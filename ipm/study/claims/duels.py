"""The claims that one method beats another, tested on the same instances."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ipm.study.claims.verdict import Claim, Finding, Outcome, combine, duel_outcome, span
from ipm.study.statistics.estimates import Share, Table, slope
from ipm.study.statistics.paired import Duel
from ipm.study.statistics.runs import select


def practice_reverses_theory(runs: pd.DataFrame, claim: Claim) -> Finding:
    def duels(selector: dict[str, Any]) -> Table:
        chosen = select(runs, **selector)
        return [
            names | _judge(Duel.of(first, second), claim)
            for names, first, second in _pairings(chosen, [claim.algorithm], claim.rivals)
        ]

    tests = [test for test in duels(claim.runs) if test["duel"].pairs]
    if not tests:
        return Finding(claim)
    beside = [test for test in duels(claim.beside) if test["duel"].pairs]
    facts = {"wins": _wins(tests), "beside": beside, "wins_beside": _wins(beside)}
    key_figure = f"fewer iterations in {facts['wins']} typical pairs"
    if beside:
        key_figure += f"; on the cube, in {facts['wins_beside']}"
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def primal_dual_beats_barrier(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, apart_from=("tol",), **claim.runs)
    steps, accuracy = [], []
    for names, ours, barrier in _pairings(chosen, claim.algorithms, ["barrier"]):
        duel = Duel.of(ours[ours["tol"] == claim.tol], barrier[barrier["tol"] == claim.tol])
        steps.append(names | _judge(duel, claim))
        tightest = _tightest_solved(ours), _tightest_solved(barrier)
        reached = {
            key: own["tol"].where(own["solved"], np.inf).quantile(0.5, interpolation="higher")
            for key, own in zip(("reached", "rival reached"), tightest, strict=True)
        }
        accuracy.append(names | reached | _judge(Duel.of(*tightest, measure="tol"), claim))
    if not steps:
        return Finding(claim)
    conditioning: Table = [
        {"family": family, "method": method} | _conditioning(own, claim)
        for (family, method), own in chosen.groupby(["group", "method"], sort=False)
        if own["max_condition"].notna().any()
    ]
    counted = [row for row in conditioning if row["method"] == "barrier"]
    tests = steps + accuracy + counted
    key_figure = (
        f"fewer steps in {_wins(steps)} pairs, more accuracy in {_wins(accuracy)}; the barrier's "
        f"condition number gains {span((row['growth'] for row in counted), '.1f')} digits a digit"
    )
    facts = {"steps": steps, "accuracy": accuracy, "conditioning": conditioning, "counted": counted}
    return Finding(claim, combine(test["outcome"] for test in tests), key_figure, tests, facts)


def _pairings(
    runs: pd.DataFrame, algorithms: Sequence[str], rivals: Sequence[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame, pd.DataFrame]]:
    for family, own in runs.groupby("group", sort=False):
        firsts, seconds = (own[own["algorithm"].isin(names)] for names in (algorithms, rivals))
        for method, first in firsts.groupby("method", sort=False):
            for rival, second in seconds.groupby("method", sort=False):
                yield {"family": family, "method": method, "rival": rival}, first, second


def _judge(duel: Duel, claim: Claim) -> dict[str, Any]:
    outcome = duel_outcome(duel, claim)
    return {"duel": duel, "ratio": duel.ratio, "p": duel.p_value, "outcome": outcome}


def _wins(tests: Table) -> Share:
    return sum((Share(test["duel"].wins, test["duel"].pairs) for test in tests), Share(0, 0))


def _tightest_solved(runs: pd.DataFrame) -> pd.DataFrame:
    """For each problem its solved run at the least tolerance, or else one unsolved run."""
    return runs.sort_values(["solved", "tol"], ascending=[False, True]).drop_duplicates("problem")


def _conditioning(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    # A condition number computed in double precision saturates near 1/eps.
    saturated = 1 / np.finfo(float).eps
    typical = runs["max_condition"].clip(upper=saturated).groupby(runs["tol"]).median().dropna()
    loosest_first = typical.sort_index(ascending=False)
    rising = loosest_first[~(loosest_first >= saturated).shift(fill_value=False).cummax()]
    row = {"first": loosest_first.iloc[0], "last": loosest_first.iloc[-1]}
    if len(rising) < 2:
        return row | {"growth": np.nan, "outcome": Outcome.undecided}
    growth = float(slope(-np.log10(rising.index.to_numpy(float)), np.log10(rising.to_numpy())))
    outcome = Outcome.met if growth >= claim.min_growth else Outcome.failed
    return row | {"growth": growth, "outcome": outcome}
