"""The claims that are proved inequalities: can a run break them, and how near does one come?"""

from typing import Any

import numpy as np
import pandas as pd

from ipm.study.claims.verdict import Claim, Finding, Verdict
from ipm.study.statistics import guarantees
from ipm.study.statistics.estimates import Share, slope
from ipm.study.statistics.growth import exponent_table
from ipm.study.statistics.runs import select


def full_step_bound(runs: pd.DataFrame, claim: Claim) -> Finding:
    own = select(runs, algorithm=claim.algorithm).drop_duplicates("run_id")
    facts = _audit(own, claim)
    if not facts["checks"] and not facts["over"].total:
        return Finding(claim)
    watched = own[own["monitors"].map(bool)]
    facts |= {"solved": Share.of(own["solved"]), "proximity": watched["max_proximity"].max()}
    # The monitors pass over a step that rounding has made infeasible; the trace does not.
    outside = watched["max_proximity"] > guarantees.RADII[claim.algorithm]
    facts["outside"] = Share.of(outside)
    facts["broken_on"] = sorted({*facts["broken_on"], *watched["family"][outside]})
    enough = facts["checks"] and facts["solved"].fraction >= claim.reliably
    verdict = _broken(facts, claim) or (Verdict.holds if enough else Verdict.inconclusive)
    key_figure = _checks(facts)
    if facts["over"].total:
        key_figure += f"; counts reach {facts['nearest']:.0%} of the ceiling"
    return Finding(claim, verdict, key_figure, facts=facts)


def adaptive_bound(runs: pd.DataFrame, claim: Claim) -> Finding:
    facts = _audit(select(runs, algorithm=claim.algorithm).drop_duplicates("run_id"), claim)
    chosen = select(runs, apart_from=("max_iter",), algorithm=claim.algorithm, **claim.runs)
    # One setting may have been run under two iteration limits; the longer run knows more.
    longest = chosen.sort_values("iterations").drop_duplicates(["problem", "method"], keep="last")
    tests = exponent_table(longest.sort_index())
    fits = [row for row in tests if row["final"].known]
    if not facts["checks"] and not fits:
        return Finding(claim)
    hard = [row for row in fits if row["family"].split()[0] in claim.hard_families]
    for name, rows in {"hard": hard, "typical": [r for r in fits if r not in hard]}.items():
        facts[name] = max(rows, key=lambda row: row["final"].value, default=None)
    facts["too_steep"] = [
        row for row in fits if row["per unit"].low > claim.exponent + 2 * claim.margin
    ]
    verdict = _broken(facts, claim) or _tightness(facts, claim)
    exponents = [
        f"{facts[name]['final'].value:.2f} on {facts[name]['family']}"
        for name in ("hard", "typical")
        if facts[name]
    ]
    steepest = f"exponent at large n: up to {', '.join(exponents)}; " if exponents else ""
    return Finding(claim, verdict, steepest + _checks(facts), tests, facts)


def _tightness(facts: dict[str, Any], claim: Claim) -> Verdict:
    steepest = [facts[name]["final"] for name in ("hard", "typical") if facts[name]]
    if facts["too_steep"] or not facts["checks"] or not steepest:
        return Verdict.inconclusive
    if any(exponent.low >= claim.exponent - claim.margin for exponent in steepest):
        return Verdict.tight
    if facts["hard"] and all(e.high < claim.exponent - 2 * claim.margin for e in steepest):
        return Verdict.loose
    return Verdict.holds


def quadratic_newton(runs: pd.DataFrame, claim: Claim) -> Finding:
    facts = _violations(runs, claim)
    steps = guarantees.newton_steps(select(runs, **claim.runs))
    if steps.empty and not facts["violations"]:
        return Finding(claim)
    before, after = steps["before"].to_numpy(), steps["after"].to_numpy()
    ratios = after / guarantees.sharp_newton_bound(before)
    facts |= {
        "steps": len(steps),
        "above": int((ratios > 1).sum()),
        "nearest": ratios.max(initial=0),
        "order": slope(np.log(before), np.log(after)) if np.unique(before).size > 1 else np.nan,
    }
    if facts["above"]:
        verdict = Verdict.refuted
    elif broken := _broken(facts, claim):
        verdict = broken
    elif len(steps) < claim.min_runs:
        verdict = Verdict.inconclusive
    elif facts["nearest"] >= claim.tight:
        verdict = Verdict.tight
    else:
        verdict = Verdict.loose if facts["nearest"] < claim.loose else Verdict.holds
    key_figure = f"steps reach {facts['nearest']:.0%} of the smaller bound; {_checks(facts)}"
    return Finding(claim, verdict, key_figure, facts=facts)


def _violations(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    reports = guarantees.monitor_reports(runs)
    reports = reports[reports["monitor"].isin(claim.monitors)]
    return {
        "monitors": guarantees.monitor_totals(reports),
        "checks": int(reports["checks"].sum()),
        "violations": int(reports["violations"].sum()),
        "broken_on": sorted(set(reports["family"][reports["violations"] > 0])),
    }


def _audit(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """The monitors' findings, and apart from them each count against its ceiling."""
    facts = _violations(runs, claim)
    used = (runs["iterations"] / guarantees.iteration_ceiling(runs)).dropna()
    over_on = set(runs["family"][used.index[used > 1]])
    return facts | {
        "over": Share.of(used > 1),
        "nearest": used.max(),
        "broken_on": sorted(over_on.union(facts["broken_on"])),
    }


def _broken(facts: dict[str, Any], claim: Claim) -> Verdict | None:
    if not facts["broken_on"]:
        return None
    excused = all(family.startswith(tuple(claim.rounding_prone)) for family in facts["broken_on"])
    return Verdict.partly if excused else Verdict.refuted


def _checks(facts: dict[str, Any]) -> str:
    return f"{facts['violations']:,} of {facts['checks']:,} checks broken"
