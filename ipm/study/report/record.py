"""The sections that let a reader check the study: what failed, and where it all came from."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from ipm.study.report.markup import Markdown
from ipm.study.report.study import Section, Study
from ipm.study.statistics.estimates import Share
from ipm.study.statistics.runs import select
from ipm.study.store import read_runs


def failures(study: Study) -> Iterator[Section]:
    # Pure Newton steps only centre, so they end at their iteration limit by design.
    runs = study.runs[study.runs["status"] != "missing"]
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
        if len(failed):
            groups.append({"experiment": experiment or "sweep", "rows": failed.to_dict("records")})
    distinct = runs.drop_duplicates("run_id")
    facts = {
        "groups": groups,
        "failed": Share.of(~distinct["solved"]),
        "timed_out": int((distinct["status"] == "time_limit").sum()),
        "centring": int(centring.sum()),
    }
    yield Section("failures", facts)


def provenance(study: Study, published: Path | None) -> Section:
    record = study.provenance
    shown = ("study", "created", "commit", "dirty", "code_hash", "versions", "blas", "hardware")
    rows = [{"item": key, "value": _flat(record[key])} for key in shown if key in record]
    seeds = sorted(int(seed) for seed in study.runs["seed"].dropna().unique())
    # As an indented code block, nothing in the config can be read as markup.
    config = yaml.safe_dump(
        record.get("config"), sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    block = "\n".join(f"    {line}" for line in config.splitlines()) if "config" in record else ""
    facts = {"rows": rows, "seeds": seeds, "config": Markdown(block)}
    return Section("provenance", facts | {"comparison": _comparison(study.runs, published)})


def _flat(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_flat(item)}" for key, item in value.items())
    return "; ".join(map(_flat, value)) if isinstance(value, list) else str(value)


def _comparison(runs: pd.DataFrame, published: Path | None) -> dict[str, Any] | None:
    if published is None:
        return None
    try:
        return compare(runs, read_runs(published))
    except ValueError as error:
        return {"unreadable": str(error).replace(str(published), published.name)}


def compare(runs: pd.DataFrame, published: pd.DataFrame) -> dict[str, Any]:
    """How many of the runs that both tables hold have the same status and count."""

    def comparable(table: pd.DataFrame) -> pd.DataFrame:
        # Where a clock or a missing peer ended a run, its count says nothing about the method.
        return table[~table["status"].isin(["time_limit", "missing"])].drop_duplicates("run_id")

    theirs = comparable(published)[["run_id", "status", "iterations"]]
    both = comparable(runs).merge(theirs, on="run_id", suffixes=("", " published"))
    counts = both[["iterations", "iterations published"]].astype(float).fillna(-1).to_numpy()
    same = (both["status"] == both["status published"]) & (counts[:, 0] == counts[:, 1])
    return {"same": Share.of(same), "differing": both[~same].to_dict("records")}
