"""Are the bounds of mty and long_step attained, and what does the cube do to the others?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.names import in_prose
from ipm.analysis.plots.growth import plot_exponents, plot_growth
from ipm.analysis.plots.style import NARROW, Palette
from ipm.analysis.statistics.estimates import NoLaw, Table
from ipm.analysis.statistics.growth import exponent_table
from ipm.analysis.statistics.guarantees import iteration_ceiling
from ipm.analysis.statistics.runs import crediting_peers, select, series, tally, without_fallback
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict
from ipm.analysis.verdicts.theorems import audit, breach, broken_checks

CLAIMS = ("mty_bound", "long_step_bound")
COMPARED = ["mty", "long_step", "infeasible", "mehrotra"]
TITLES = {
    "feasible": "Feasible methods",
    "practical": "Practical methods, own start",
    "central": "From the central path",
    "peers": "Other codes, presolve off",
}


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    facts = audit(select(runs, algorithm=claim.algorithm).drop_duplicates("run_id"), claim)
    chosen = select(runs, algorithm=claim.algorithm, **claim.runs)
    tests = _exponents(chosen, claim)
    fits = [row for row in tests if row["exponent"].known]
    if not facts["checks"] and not fits:
        return Finding(claim)
    for name, hard in {"hard": True, "typical": False}.items():
        own = [row for row in fits if row["hard"] == hard]
        facts[name] = max(own, key=lambda row: row["exponent"].value, default=None)
    steep = claim.exponent + 2 * claim.margin
    facts["too_steep"] = [row for row in tests if row["rate"].exponent().low > steep]
    figures = [
        f"exponent {facts[name]['exponent'].value:.2f} on {in_prose(facts[name]['family'])}"
        for name in ("hard", "typical")
        if facts[name]
    ]
    cube = chosen[chosen["family"].isin(claim.hard_families) & chosen["solved"]]
    cube = cube.assign(used=cube["iterations"] / iteration_ceiling(cube)).sort_values("pairs")
    facts["largest"] = cube.iloc[-1].to_dict() if len(cube) else None
    if facts["largest"]:
        figures.append(f"the largest cube uses {facts['largest']['used']:.1g} of the ceiling")
    by_exponent = breach(facts, claim) or _tightness(facts, claim)
    is_far = not facts["largest"] or facts["largest"]["used"] < claim.near
    verdict = Verdict.holds if by_exponent == Verdict.tight and is_far else by_exponent
    key_figure = "; ".join([*figures, broken_checks(facts)])
    return Finding(claim, verdict, key_figure, tests, facts, by_exponent)


def _exponents(runs: pd.DataFrame, claim: Claim) -> Table:
    """A hard family's exponent is that of its largest sizes, since the small ones are easy."""
    rows = exponent_table(runs, claim.max_error)
    for row in rows:
        row["hard"] = row["family"].split()[0] in claim.hard_families
        row["exponent"] = row["final" if row["hard"] else "per unit"]
    return rows


def _tightness(facts: dict[str, Any], claim: Claim) -> Verdict:
    """By the exponents alone."""
    steepest = [facts[name]["exponent"] for name in ("hard", "typical") if facts[name]]
    if facts["too_steep"] or not facts["checks"] or not steepest:
        return Verdict.inconclusive
    if any(exponent.low >= claim.exponent - claim.margin for exponent in steepest):
        return Verdict.tight
    if facts["hard"] and all(e.high < claim.exponent - 2 * claim.margin for e in steepest):
        return Verdict.loose
    return Verdict.holds


def first_stop(runs: pd.DataFrame, finding: Finding) -> dict[str, Any] | None:
    """The cube's trend, and the verdict, had its runs ended where they were first meant to."""
    claim = finding.claim
    early = select(runs, algorithm=claim.algorithm, experiment="worst_case", variant="first_stop")
    rows = _exponents(early, claim)
    if not rows:
        return None
    hard = rows[0] if rows[0]["exponent"].known else None
    facts = finding.facts | {"hard": hard}
    verdict = breach(facts, claim) or _tightness(facts, claim)
    return {"verdict": verdict, "finding": finding, "counts": rows[0]["growth"]}


def sections(study: Study) -> Iterator[Section]:
    findings, claim = study.tested(*CLAIMS), study.claims[CLAIMS[0]]
    level = study.claims["iterations_25_80"].high
    parts = [select(study.runs, experiment="worst_case", variant=variant) for variant in TITLES]
    runs = crediting_peers(pd.concat(parts)).assign(group=lambda own: own["variant"].map(TITLES))
    if runs.empty and not findings:
        return
    rows = exponent_table(runs, claim.max_error)
    for row, (_, own) in zip(rows, series(runs), strict=True):
        past = own["pairs"][own["iterations"] > level]
        row |= tally(own) | {"passes at": past.min(), "passes": not past.empty}
    compared = select(
        study.evidence,
        experiment=["worst_case", "scaling"],
        variant=["feasible", "practical"],
        algorithm=COMPARED,
    )
    # A practical method's first gap on the cube is erratic, so no rate per unit of it is drawn.
    compared = compared[(compared["experiment"] == "scaling") | (compared["variant"] == "feasible")]
    exponents = sorted(_exponents(compared, claim), key=lambda row: row["hard"])
    families = Palette(row["family"] for row in exponents)
    proved = {finding.claim.algorithm: finding.claim.exponent for finding in findings}
    bounded = runs[runs["algorithm"].isin(proved)].assign(group=lambda own: own["algorithm"])
    drawn = exponent_table(without_fallback(runs))
    narrow: dict[str, Any] = {"headroom": None, "width": NARROW, "sharey": True, "height": 3.0}
    figures = {
        "ceilings": plot_growth(study.palette, exponent_table(bounded), bounded, **narrow),
        "exponents": plot_exponents(families, exponents, proved),
        "worst_case": plot_growth(study.palette, drawn, runs, level, columns=2),
    }
    facts = {
        "findings": findings,
        "rows": rows,
        "lawless": sum(isinstance(row["exponent"], NoLaw) for row in exponents),
        "first": [first for f in findings if (first := first_stop(study.evidence, f))],
    }
    yield Section(facts | {"titles": TITLES, "level": level, "claim": claim}, figures)
