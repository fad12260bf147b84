"""Every number that the paper quotes, under the name by which its text asks for it."""

from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.evidence import Study
from ipm.analysis.questions.ranges import COMPARED, size_laws
from ipm.analysis.statistics.collections import SizeLaw, real_lps, real_qps
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.guarantees import coverage, monitor_reports
from ipm.analysis.statistics.runs import range_shares, select, tally

LARGE = 10_000  # columns
FITS = ("monotone_fit", "convex_fit", "monotone_fit_qp", "convex_fit_qp")


class MissingRuns(LookupError):
    """The runs lack something that the paper speaks of. The message completes "They lack …"."""


def one(rows: Table, **wanted: Any) -> dict[str, Any]:
    """The first row with these values."""
    for row in rows:
        if all(row.get(key) == value for key, value in wanted.items()):
            return row
    raise MissingRuns("enough runs of " + ", ".join(map(str, wanted.values())))


def numbers(study: Study) -> dict[str, Any]:
    """Call it only if every claim that the paper rests on has been tested."""
    return _real(study) | _everyday(study) | _causes(study) | _bounds(study)


def _real(study: Study) -> dict[str, Any]:
    band = study.claims["iterations_25_80"]
    laws = size_laws(real_lps(study.evidence, COMPARED))
    plain, mehrotra = (one(laws, algorithm=name) for name in ("infeasible", "mehrotra"))
    for row in (plain, mehrotra):
        row |= range_shares(row["runs"], band.low, band.high)
    large = range_shares(plain["runs"][plain["runs"]["cols"] >= LARGE], band.low, band.high)
    random = one(study.findings["log_growth"].tests, family="gaussian", algorithm="mehrotra")
    return {
        "band": band,
        "laws": laws,
        "plain": plain,
        "mehrotra": mehrotra,
        "by_size": _share_of_variance(mehrotra["runs"][mehrotra["runs"]["solved"]]),
        "large": LARGE,
        "plain_past": Share(large["above"].count + large["unsolved"].count, large["above"].total),
        "commercial": [row["law"].exponent.value for row in laws if row["family"] != "ours"],
        "qps": tally(real_qps(study.evidence, ["mehrotra"])),
        "series": [
            test["exponent"].value
            for test in study.findings["flat_within_a_model"].tests
            if test["algorithm"] == "mehrotra" and test["exponent"].known
        ],
        "gaussian": _ends(dict(zip(random["growth"].n, random["growth"].counts(), strict=True))),
    }


def _share_of_variance(runs: pd.DataFrame) -> float:
    """That of the log count which a power of the size explains, on the runs it is fitted to."""
    logs = np.log(runs.loc[runs["iterations"] > 0, ["cols", "iterations"]].to_numpy(float))
    return float(np.corrcoef(logs.T)[0, 1] ** 2)


def _ends(counts: dict[float, Any]) -> dict[str, Any]:
    """The smallest and the largest size, each with its count."""
    if not counts:
        raise MissingRuns("counts at several sizes")
    least, most = min(counts), max(counts)
    return {"from": int(least), "first": counts[least], "to": int(most), "last": counts[most]}


def _everyday(study: Study) -> dict[str, Any]:
    rows = study.findings["everyday_within_80"].facts["rows"]
    models = [row | _ends(row["counts"]) for row in rows if row["counts"]]
    ours = [row for row in models if row["algorithm"] == "mehrotra"]
    changes = study.findings["tight_runs_slow_the_fits"].facts["rows"]
    return {
        "models": ours,
        "ordinary": [row for row in ours if row["family"] not in ("same_blocks", *FITS)],
        "copies": one(ours, family="same_blocks"),
        "blocks": one(ours, family="fresh_blocks"),
        "monotone": one(ours, family="monotone_fit"),
        "convex": one(ours, family="convex_fit"),
        "convex_qp": one(ours, family="convex_fit_qp"),
        "convex_peers": [
            row
            for row in models
            if row["family"] == "convex_fit" and row["algorithm"] == "highs_ipx"
        ],
        "convex_fit": {
            change: one(changes, family="convex_fit", method=change)["trend"]
            for change in ("baseline", "noise = 0", "chain = 30", "tol = 0.0001", "curve = flat")
        },
    }


def _causes(study: Study) -> dict[str, Any]:
    found = study.findings
    sharing, steps = found["shared_step_causes_growth"].tests, found["length_counts_steps"]
    counts = steps.facts["counts"]
    on_cube = counts[(counts["group"] == "klee_minty") & counts["lengths"].notna()]
    real = counts[counts["group"].isin(["netlib", "newer", "fresh"])]
    if on_cube.empty:
        raise MissingRuns("the length of the cube's path")
    traced = real[(real["algorithm"] == "hsd") & real["lengths"].notna()]
    explains = found["length_explains"].tests
    return {
        "own_step": one(sharing, method="own step")["removed"],
        "own_mu": one(sharing, method="own μ")["removed"],
        "in_lengths": one(steps.tests, algorithm="hsd"),
        "traced": counts,
        "median_length": np.ceil(real.drop_duplicates("problem")["length"].median()),
        "length_law": SizeLaw.of(traced.assign(iterations=traced["length"])),
        "self_dual_law": SizeLaw.of(traced),
        "explained": [one(explains, method=name) for name in ("hsd", "mehrotra", "infeasible")],
        "by_count": one(found["length_beats_another_count"].tests, method="mehrotra"),
        "corner": on_cube.sort_values("length").iloc[-1].to_dict(),
        "overstep": one(found["overstep_wins"].tests, family="fresh"),
        "overstep_large": one(found["overstep_saves_15_percent"].tests, family="fresh"),
    }


def _bounds(study: Study) -> dict[str, Any]:
    found = study.findings
    bounds = {name: found[f"{name}_bound"].facts for name in ("mty", "long_step")}
    if not all(own[key] for own in bounds.values() for key in ("hard", "typical", "largest")):
        raise MissingRuns("exponents on the cube and on random LPs")
    rules = found["fixed_sigma_jams"].facts["rows"]
    duels = [t for t in found["practice_reverses_theory"].tests if t["rival"] == "mty"]
    return bounds | {
        "checked": coverage(monitor_reports(study.evidence)),
        "adaptive": one(rules, family="klee_minty", method="adaptive σ ≤ 0.999"),
        "fixed": one(rules, family="klee_minty", method="σ = 0.1"),
        "one_turn": one(found["root_n_per_turn"].tests, family="one_turn"),
        "cube_turn": one(found["root_n_per_turn"].tests, family="klee_minty"),
        "long_step_over_mty": [test["ratio"].value for test in duels],
        "winding": one(found["winding_doubles"].tests, algorithm="mehrotra"),
        "polished": _polished(select(study.evidence, algorithm="mehrotra")),
    }


def _polished(runs: pd.DataFrame) -> float:
    """The polishing steps, as a share of the iterations that are counted."""
    runs = runs.drop_duplicates("run_id")
    return float(runs["polishing"].sum() / np.nansum(runs["iterations"]))
