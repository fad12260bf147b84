"""The last section: where the runs came from, and how they compare with the published ones."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from ipm.analysis.evidence import Section, Study
from ipm.analysis.report.markup import Markdown
from ipm.analysis.statistics.estimates import Share
from ipm.analysis.statistics.runs import of_methods
from ipm.study.store import read_runs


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
    facts["netlib"] = (study.runs["family"] == "netlib").any()
    made = study.runs[~study.runs["borrowed"]]
    return Section(facts | {"comparison": _comparison(of_methods(made), published)})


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
