"""Do real LPs take the few dozen iterations that the texts promise, and does size matter?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import plot_band, plot_profiles, plot_sets, plot_spread
from ipm.analysis.questions import judge_claims
from ipm.analysis.questions.commercial import published_runs
from ipm.analysis.statistics.collections import SizeLaw, real_lps, real_qps
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.runs import (
    by_set,
    crediting_peers,
    criteria,
    decades,
    range_shares,
    select,
    series,
    tally,
    without_fallback,
)
from ipm.analysis.verdicts.claims import Claim, Finding, Outcome, Verdict, combine
from ipm.analysis.verdicts.ranges import judge_sets, range_test, size_test

CLAIMS = {"iterations_25_80": "iterations_any_size", "iterations_20_80": "gap_target_any_size"}
COMPARED = ["infeasible", "mehrotra", "highs_ipx"]
PEERS = ["highs_ipx", "highs_hipo", "clarabel", "piqp"]
CREDITING = ("ranges", "quadratic", "model_growth")  # the questions that credit peers


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    if not hasattr(claim, "algorithm"):  # it speaks of every method that was run
        return judge_sets(by_set(select(runs, **claim.runs)), claim)
    if select(runs, algorithm=claim.algorithm, **claim.runs).empty:
        return Finding(claim)
    before = judge_sets(by_set(_chosen(_without_newer(runs), claim)), claim)
    finding = judge_sets(by_set(_chosen(runs, claim)), claim)
    return replace(finding, earlier=before.earlier or before.verdict)


def _chosen(runs: pd.DataFrame, claim: Claim) -> pd.DataFrame:
    return select(runs, algorithm=[claim.algorithm, *claim.peers], **claim.runs)


def _without_newer(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["experiment"] != "real_lps"]


def first_verdict(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """By the rule first written: sizes pooled, peers verified, and growth a failure."""
    return combine(
        Outcome.failed
        if size_test(own, claim)["outcome"] == Outcome.failed
        else range_test(own, claim)["outcome"]
        for _, own in series(_chosen(_without_newer(runs), claim))
    )


def sections(study: Study) -> Iterator[Section]:
    band, newer = study.claims["iterations_25_80"], study.findings["real_lps_25_80"]
    pairs = [_one_method(study, finding) for finding in study.tested(*CLAIMS)]
    lps = real_lps(study.evidence, COMPARED)
    netlib = select(study.runs, experiment="netlib", expected_status="optimal")
    netlib = crediting_peers(select(netlib, variant=["practical", "peers", "embedding"]))
    if not pairs and not newer.tested and netlib.empty:
        return
    practical = netlib[netlib["variant"] != "embedding"]
    newer_runs = by_set(select(study.runs, **newer.claim.runs))
    gap_target = select(study.runs, algorithm="gap_target").drop_duplicates("run_id")
    peers = select(study.evidence, algorithm=PEERS).drop_duplicates("run_id")
    facts = _overview(lps, band) | {
        "band": band,
        "pairs": pairs,
        "newer": (newer, study.findings["real_lps_any_size"]),
        "standings": [names | _standing(own) for names, own in series(netlib)],
        "credited": Share.of(peers["right_objective"][~peers["solved"]]),
        "moved": _moved(study),
        "fell_back": Share.of([own.get("negative_gap", 0) > 0 for own in gap_target["events"]]),
    }
    figures = plot_sets(study.palette, newer_runs, band.low, band.high, "real_lps") | {
        "real_problems": _plot_collections(study, lps, band),
        "netlib_band": plot_band(study.palette, practical, band.low, band.high),
        "profiles": plot_profiles(study.palette, without_fallback(practical)),
    }
    yield Section(facts, figures)


def _overview(lps: pd.DataFrame, band: Claim) -> dict[str, Table]:
    """The counts by collection and by size, and a power law through all of them."""

    def spread(runs: pd.DataFrame) -> dict[str, Any]:
        return {"LPs": len(runs)} | tally(runs) | range_shares(runs, band.low, band.high)

    return {
        "collections": [names | spread(own) for names, own in series(lps)],
        "sizes": [
            names | {"columns": columns} | spread(cell)
            for names, own in series(lps.assign(group=""))
            for columns, cell in decades(own)
        ],
        "laws": size_laws(lps),
    }


def size_laws(lps: pd.DataFrame) -> Table:
    """Each method on all our LPs, and each commercial code on Mittelmann's."""
    if lps.empty:
        return []
    theirs = published_runs().query("set == 'mittelmann'")
    rows = [
        names | tally(own) | {"law": SizeLaw.of(own), "runs": own}
        for names, own in series(pd.concat([lps.assign(group="ours"), theirs]))
    ]
    return [row for row in rows if row["law"]]


def _one_method(study: Study, finding: Finding) -> dict[str, Any]:
    claim = finding.claim
    cube = select(study.runs, ("scale",), algorithm=claim.algorithm, experiment="worst_case")
    own_stop = select(study.runs, algorithm=claim.algorithm, variant="source_stop")
    own_stop["method"] += " stop=" + own_stop["stop"]
    shown = pd.concat([own_stop, cube])
    return {
        "range": finding,
        "size": study.findings[CLAIMS[claim.id]],
        "first": first_verdict(study.evidence, claim),
        "beside": [names | range_test(own, claim) for names, own in series(shown)],
    }


def _standing(runs: pd.DataFrame) -> dict[str, object]:
    presolve = "/".join(sorted({"on" if on else "off" for on in runs["presolve"]}))
    return tally(runs) | criteria(runs) | {"presolve": presolve}


def _moved(study: Study) -> Table:
    """The verdicts that would differ if other codes' answers had to be verified."""
    claims = [claim for claim in study.claims.values() if claim.question in CREDITING]
    strict = judge_claims(study.evidence.assign(right_objective=False), claims)
    return [
        {"claim": name, "verdict": study.findings[name].verdict, "strict": finding.verdict}
        for name, finding in strict.items()
        if finding.verdict != study.findings[name].verdict
    ]


def _plot_collections(study: Study, lps: pd.DataFrame, band: Claim) -> Figure | None:
    if lps.empty:
        return None
    theirs = published_runs()
    theirs["group"] += ", published"
    qps = real_qps(study.evidence, ["infeasible", "mehrotra", "piqp"])
    return plot_spread(pd.concat([lps, qps, theirs]), band.low, band.high)
