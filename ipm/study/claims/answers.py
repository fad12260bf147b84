"""The claims that a procedure gives the right answer: the partition, or the LP's status."""

import pandas as pd

from ipm.study.claims.verdict import Claim, Finding, Outcome, Verdict, combine
from ipm.study.statistics.estimates import Share, Table
from ipm.study.statistics.runs import CONCLUSIVE, is_true, select, series, typical_count


def finite_termination(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(runs, **claim.runs)
    found = is_true(chosen["partition_found"]) & chosen["solved"]
    planted = found & chosen["partition_correct"].notna()
    chosen = chosen.assign(solved=found, wrong=planted & ~is_true(chosen["partition_correct"]))
    finding = _reliability(chosen, claim)
    if not finding.tested:
        return finding
    correct = Share.of(~chosen["wrong"][planted])
    key_figure = f"exact on {Share.of(found)} runs; {correct} planted partitions right"
    facts = {"found": Share.of(found), "correct": correct, "runs": chosen}
    return Finding(claim, finding.verdict, key_figure, finding.tests, facts)


def embedding_detects(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(
        runs, apart_from=("max_iter", "presolve"), expected_status=CONCLUSIVE, **claim.runs
    )
    finding = _reliability(chosen, claim)
    if not finding.tested:
        return finding
    right = {str(key): Share.of(own["solved"]) for key, own in chosen.groupby("expected_status")}
    wrong = chosen[chosen["wrong"]]
    key_figure = ", ".join(f"{share} {status}" for status, share in right.items())
    verdict = finding.verdict if len(right) == len(CONCLUSIVE) else Verdict.inconclusive
    facts = {"right": right, "wrong": wrong.to_dict("records"), "runs": chosen}
    key_figure = f"right on {key_figure} runs; {len(wrong)} wrong"
    return Finding(claim, verdict, key_figure, finding.tests, facts)


def _reliability(runs: pd.DataFrame, claim: Claim) -> Finding:
    tests: Table = []
    for names, own in series(runs):
        right, wrong = Share.of(own["solved"] & ~own["wrong"]), int(own["wrong"].sum())
        if len(own) < claim.min_runs and not wrong:
            outcome = Outcome.undecided
        else:
            outcome = Outcome.failed if wrong or right.fraction < claim.reliably else Outcome.met
        counts = {"right": right, "wrong": wrong, "typical": typical_count(own)}
        tests.append(names | counts | {"outcome": outcome})
    return Finding(claim, combine(test["outcome"] for test in tests), tests=tests)
