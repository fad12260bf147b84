"""The jobs of a study or a sweep. Snakemake and Hydra's launchers both start these."""

import pickle
import sys
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ipm.atomic import atomic_path
from ipm.study.shelf import Shelf, read_records, write_records
from ipm.study.spec import instance_id
from ipm.study.worker import Worker

if TYPE_CHECKING:
    from ipm.study.batches import Batch
    from ipm.study.plan import Plan

PROGRESS_SECONDS = 10.0


@dataclass(frozen=True)
class Workspace:
    """The output folder of a study or a sweep. All that is not a result lies under work/."""

    folder: Path
    code: str

    @property
    def shelf(self) -> Shelf:
        return Shelf(self.folder / "work" / "shelves" / self.code)

    def order_file(self, key: str) -> Path:
        """What a job is to do."""
        return self.folder / "work" / "orders" / f"{key}.pickle"

    def instances_file(self, key: str) -> Path:
        """The list of the instances that a batch needs, once they are on the shelf."""
        return self.folder / "work" / "instances" / f"{key}.txt"

    def batch_file(self, key: str) -> Path:
        """The records of a finished batch."""
        return self.folder / "work" / "batches" / f"{key}.jsonl"

    def write_orders(self, plan: "Plan", batches: list["Batch"]) -> None:
        """Write down each job's work, so that no job has to plan the study again."""
        orders: dict[str, Any] = {"aggregate": (plan, [batch.key for batch in batches])}
        for batch in batches:
            orders[batch.key] = orders[batch.instances_key] = (batch,)
        for key, arguments in orders.items():
            with atomic_path(self.order_file(key)) as temporary, temporary.open("wb") as file:
                pickle.dump(sys.path, file)  # the user's classes must be found to be unpickled
                pickle.dump((self.code, arguments), file)


def build_instances(workspace: Workspace, batch: "Batch") -> None:
    """Put a batch's instances on the shelf."""
    for family in batch.instances:
        with suppress(Exception):  # its runs meet the same fault, and record it
            workspace.shelf.save_instance(family)
    with atomic_path(workspace.instances_file(batch.instances_key)) as temporary:
        lines = [f"{instance_id(family)} {family.label}\n" for family in batch.instances]
        temporary.write_text("".join(lines), encoding="utf-8")


def solve_batch(workspace: Workspace, batch: "Batch") -> None:
    """Make those runs of a batch that are not on the shelf yet."""
    shelf, records, reused = workspace.shelf, [], 0
    began = shown = perf_counter()
    with closing(Worker(shelf)) as worker:
        for spec in batch.runs:
            if record := shelf.finished_run(spec):
                reused += 1
            else:
                record = worker.run(spec)
                shelf.save_run(spec, record)
            records.append(replace(record, time_limit=spec.time_limit))
            if perf_counter() - shown > PROGRESS_SECONDS or len(records) == len(batch.runs):
                shown = perf_counter()
                done = f"{len(records)} of {len(batch.runs)} runs, {reused} from earlier"
                print(f"batch {batch.key[:8]}: {done}, {shown - began:.0f} s", file=sys.stderr)
    write_records(records, workspace.batch_file(batch.key))


def aggregate(workspace: Workspace, plan: "Plan", keys: list[str]) -> None:
    """Write runs.csv and provenance.json."""
    from ipm.study.provenance import write_provenance
    from ipm.study.store import runs_frame, write_runs

    found = {r.run_id: r for key in keys for r in read_records(workspace.batch_file(key))}
    records = [
        replace(found[spec.run_id], experiment=experiment, variant=variant)
        for experiment, variant, spec in plan.rows
    ]
    write_provenance(plan, records, workspace.code, workspace.folder / "provenance.json")
    write_runs(runs_frame(records), workspace.folder / "runs.csv")
    workspace.shelf.discard_outdated_instances()


def carry_out(job: str, order_file: str | Path) -> None:
    """Do the job that `Workspace.write_orders` wrote down."""
    order_file = Path(order_file)
    with order_file.open("rb") as file:
        sys.path += [entry for entry in pickle.load(file) if entry not in sys.path]
        code, arguments = pickle.load(file)
    jobs: dict[str, Any] = {
        "instances": build_instances,
        "solve": solve_batch,
        "aggregate": aggregate,
    }
    jobs[job](Workspace(order_file.parents[2], code), *arguments)
