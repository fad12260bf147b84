"""Which runs ended without a verified, right answer?"""

from collections.abc import Iterator

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.runs import of_methods, select


def sections(study: Study) -> Iterator[Section]:
    # Pure Newton steps only centre, so they end at their iteration limit by design.
    runs = of_methods(study.runs[study.runs["status"] != "missing"])
    centring = (runs["algorithm"] == "newton") & (runs["status"] == "iteration_limit")
    runs = runs[~centring]
    groups = []
    for experiment, own in runs.groupby("experiment", sort=False):
        methods = (
            select(own, apart_from=("max_iter",))["method"]
            .reindex(own.index)
            .fillna(own["algorithm"])
        )
        failed = own.assign(method=methods)[~own["solved"]].drop_duplicates("run_id")
        failed["status"] = failed["status"].mask(failed["wrong"], failed["status"] + " (wrong)")
        right = failed["status"] + " (right objective)"
        failed["status"] = failed["status"].mask(failed["right_objective"], right)
        if len(failed):
            groups.append({"experiment": experiment or "sweep", "rows": failed.to_dict("records")})
    distinct = runs.drop_duplicates("run_id")
    facts = {
        "groups": groups,
        "failed": Share.of(~distinct["solved"]),
        "timed_out": int((distinct["status"] == "time_limit").sum()),
        "polishing": polishing(study.runs),
        "centring": int(centring.sum()),
    }
    yield Section(facts)


def polishing(runs: pd.DataFrame) -> Table:
    """For each of our methods, how many runs went on past their stop rule, and how far."""
    ours = of_methods(runs[runs["back_solves"].notna()]).drop_duplicates("run_id")
    rows = []
    for algorithm, own in ours.groupby("algorithm", sort=False):
        steps = own["polishing"][own["polishing"] > 0]
        amounts = {"median": steps.median(), "most": steps.max(), "steps": int(steps.sum())}
        counts = {"polished": Share(len(steps), len(own)), "iterations": own["iterations"].sum()}
        rows.append({"method": algorithm} | counts | amounts)
    return rows
