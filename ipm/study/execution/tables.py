"""The jobs that gather runs: into an experiment's table, and into that of a study or a sweep."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypedDict

import pandas as pd

from ipm.instances.collection import Member
from ipm.study.paths import PUBLISHED_RUNS
from ipm.study.planning.plan import Plan
from ipm.study.store.provenance import write_provenance
from ipm.study.store.record import RunRecord
from ipm.study.store.table import read_runs, runs_frame, write_runs
from ipm.study.store.troubles import write_error_log
from ipm.study.store.workspace import Workspace


class Lost(TypedDict):
    """A row that a table lacks, since its public file could not be had."""

    problem: str
    collection: str
    reason: str
    advice: str


def collect(
    plan: Plan, records: Iterable[RunRecord], absent: Mapping[Member, str], borrow: bool = False
) -> tuple[pd.DataFrame, list[Lost]]:
    """The plan's rows, and those that are lost.

    With `borrow`, a run that was not made is taken from the published runs, and marked so.
    """
    limits = {spec.run_id: spec.time_limit for spec in plan.runs}
    runs = runs_frame(replace(record, time_limit=limits[record.run_id]) for record in records)
    lacking = set(limits).difference(runs["run_id"])
    if borrow and lacking:
        published = read_runs(PUBLISHED_RUNS).drop_duplicates("run_id")
        runs = joined([runs, published[published["run_id"].isin(lacking)].assign(borrowed=True)])
    position = {run_id: k for k, run_id in enumerate(runs["run_id"])}
    rows = [row for row in plan.rows if row.spec.run_id in position]
    table = runs.iloc[[position[row.spec.run_id] for row in rows]].assign(
        experiment=[row.experiment for row in rows], variant=[row.variant for row in rows]
    )
    lost = [row.spec.instance for row in plan.rows if row.spec.run_id not in position]
    return table, [_lost(instance, absent) for instance in lost]


def _lost(instance: Any, absent: Mapping[Member, str]) -> Lost:
    if instance not in absent:
        raise ValueError(f"{instance.label} changed or went while the runs were made")
    reason, advice = absent[instance], instance.how_to_supply()
    return Lost(problem=instance.label, collection=instance.plural, reason=reason, advice=advice)


def joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [table for table in tables if len(table)]
    return pd.concat(filled, ignore_index=True) if filled else runs_frame([])


def not_run(lost: list[Lost]) -> list[str]:
    """A sentence on each collection."""
    notices = []
    for collection in dict.fromkeys(row["collection"] for row in lost):
        rows = [row for row in lost if row["collection"] == collection]
        problems = list(dict.fromkeys(row["problem"] for row in rows))
        names = ", ".join(problems[:5]) + ", …" * (len(problems) > 5)
        notices.append(
            f"Not run: {len(rows)} runs on {len(problems)} of the {collection} ({names}), because "
            f"{rows[0]['reason']}. {rows[0]['advice']}, or run again with network access; only "
            "the missing runs are then made."
        )
    return notices


def aggregate(workspace: Workspace, runs: pd.DataFrame, lost: list[Lost], **facts: Any) -> None:
    """Write runs.csv, errors.log, and provenance.json with these facts in it."""
    write_runs(runs, workspace.folder / "runs.csv")
    write_error_log(list(runs.itertuples()), workspace.error_log)
    write_provenance(workspace.folder, runs, not_run(lost), facts)
