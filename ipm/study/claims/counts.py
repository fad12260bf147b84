"""The claims about how large the count is, and how it grows with n and with accuracy."""

from typing import Any

import pandas as pd

from ipm.study.claims.verdict import Claim, Finding, Outcome, combine, span
from ipm.study.statistics.accuracy import DigitCost
from ipm.study.statistics.estimates import Share
from ipm.study.statistics.growth import LAWS, Growth, HeldOut
from ipm.study.statistics.runs import range_shares, select, series, tally

LOG = "log n"


def iteration_range(runs: pd.DataFrame, claim: Claim) -> Finding:
    own = select(runs, algorithm=claim.algorithm, **claim.runs)
    if own.empty:
        return Finding(claim)
    chosen = pd.concat([own, select(runs, algorithm=claim.peers, **claim.runs)])
    tests = [names | range_test(group, claim) for names, group in series(chosen)]
    shares = range_shares(own, claim.low, claim.high)
    parts = ", ".join(f"{share.fraction:.0%} {name}" for name, share in shares.items())
    key_figure = f"{len(own):,} runs: {parts}"
    if exponents := [test["exponent"].value for test in tests if test["exponent"].known]:
        key_figure += f"; exponents in n of {span(exponents, '.2f')}"
    return Finding(claim, combine(t["outcome"] for t in tests), key_figure, tests, shares)


def range_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """One method on one family against the claim's range."""
    shares = range_shares(runs, claim.low, claim.high)
    trend = Growth.of(runs).exponent()
    grows = trend.low > claim.margin
    exceeds = (shares["inside"].count + shares["below"].count) < claim.usually * len(runs)
    if len(runs) < claim.min_runs:
        outcome = Outcome.undecided
    elif exceeds:
        outcome = Outcome.failed
    elif grows:
        outcome = Outcome.partly
    elif not trend.known:
        outcome = Outcome.undecided
    else:
        outcome = Outcome.met if shares["inside"].fraction >= claim.usually else Outcome.loose
    counts = {name: share.count for name, share in shares.items()}
    return {"runs": len(runs), **counts, **tally(runs), "exponent": trend, "outcome": outcome}


def log_growth(runs: pd.DataFrame, claim: Claim) -> Finding:
    rows = [names | _law_test(own, claim) for names, own in series(select(runs, **claim.runs))]
    tests = [row for row in rows if row["algorithm"] in claim.algorithms]
    if not tests:
        return Finding(claim)
    key_figure = "; ".join(
        f"{t['method']}: log n errs by {t[LOG]:.1%} on held-out sizes, "
        + ("the least" if t["best"] == LOG else f"{t['best']} by {t[t['best']]:.1%}")
        + (f" (not told apart from: {', '.join(t['tied'])})" if t["tied"] else "")
        for t in tests
        if "best" in t
    )
    verdict = combine(test["outcome"] for test in tests)
    facts = {"fitted": [row for row in rows if "best" in row]}
    return Finding(claim, verdict, key_figure or "too few sizes to hold any out", tests, facts)


def _law_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    growth = Growth.of(runs)
    trial = HeldOut.of(growth, claim.held_out)
    if trial is None:
        return {"outcome": Outcome.undecided}
    rivals = [law for law in LAWS if law != LOG]
    beaten = [law for law in rivals if trial.beats(LOG, law, claim.confidence)]
    better = [law for law in rivals if trial.beats(law, LOG, claim.confidence)]
    accurate = trial.errors[LOG] <= claim.max_error
    if better and not accurate:
        outcome = Outcome.failed
    elif accurate and beaten == rivals and not growth.censored.any():
        outcome = Outcome.met
    else:
        outcome = Outcome.undecided
    return trial.errors | {
        "best": trial.best,
        "beaten": beaten,
        "better": better,
        "tied": [law for law in rivals if law not in beaten + better],
        "exponent": growth.exponent(),
        "growth": growth,
        "trial": trial,
        "outcome": outcome,
    }


def log_tolerance(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, apart_from=("tol",), **claim.runs)
    tests = [names | _digit_test(own, claim) for names, own in series(chosen)]
    if not tests:
        return Finding(claim)
    fitted = [test for test in tests if "bend" in test]
    linear = Share.of([test["outcome"] == Outcome.met for test in tests])
    bends = span((test["bend"].value for test in fitted), ".2f")
    key_figure = f"linear in {linear} tests; a late digit costs {bends} times an early one"
    verdict = combine(test["outcome"] for test in tests)
    return Finding(claim, verdict, key_figure if fitted else "too few tolerances", tests)


def _digit_test(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    cost = DigitCost.of(runs)
    at_tightest = {"solved": Share.of(runs["solved"][runs["tol"] == runs["tol"].min()])}
    if cost is None:
        return at_tightest | {"outcome": Outcome.undecided}
    if cost.bend.value > claim.factor:
        outcome = Outcome.failed if cost.bend.low > claim.factor else Outcome.undecided
    else:
        outcome = Outcome.met if cost.bend.value >= 1 / claim.factor else Outcome.loose
    return at_tightest | vars(cost) | {"outcome": outcome}
