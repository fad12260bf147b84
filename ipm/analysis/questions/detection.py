"""Does the self-dual embedding tell solvable, infeasible and unbounded LPs apart?"""

from collections.abc import Iterator

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.statistics.estimates import Share
from ipm.analysis.statistics.runs import CONCLUSIVE, select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict
from ipm.analysis.verdicts.reliability import reliability


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    chosen = select(
        runs, apart_from=("max_iter", "presolve"), expected_status=CONCLUSIVE, **claim.runs
    )
    finding = reliability(chosen, claim)
    if not finding.tested:
        return finding
    right = {str(key): Share.of(own["solved"]) for key, own in chosen.groupby("expected_status")}
    wrong = chosen[chosen["wrong"]]
    key_figure = ", ".join(f"{share} {status}" for status, share in right.items())
    verdict = finding.verdict if len(right) == len(CONCLUSIVE) else Verdict.inconclusive
    facts = {"right": right, "wrong": wrong.to_dict("records")}
    key_figure = f"right on {key_figure} runs; {len(wrong)} wrong"
    return Finding(claim, verdict, key_figure, finding.tests, facts)


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("embedding_detects"):
        yield Section({"finding": finding})
