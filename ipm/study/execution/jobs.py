"""The jobs that make runs. Snakemake's rules and Hydra's launchers both call these."""

import json
import traceback
from collections.abc import Callable, Collection
from contextlib import closing
from pathlib import Path
from typing import IO

from ipm.instances import MarosMeszaros, Netlib, RealLP
from ipm.instances.collection import Member, fetch
from ipm.study.execution.child import Child
from ipm.study.planning.plan import Plan
from ipm.study.run_spec import RunSpec
from ipm.study.store.cache import Cache
from ipm.study.store.instances import save_instance
from ipm.study.store.record import RunRecord
from ipm.support.atomic import atomic_path


def download(
    collection: str, names: list[str], listing: Path, say: Callable[[str], object]
) -> None:
    """Fetch the files named SET/NAME, and list each with the reason why it is absent, if it is."""
    (kind,) = (kind for kind in (Netlib, RealLP, MarosMeszaros) if kind.collection == collection)
    members = {name: kind(*name.split("/")[::-1]) for name in names}
    missing = fetch(members.values(), say=say)
    reasons = {name: missing.get(member) for name, member in members.items()}
    with atomic_path(listing) as path:
        path.write_text(json.dumps(reasons, indent=1) + "\n", encoding="utf-8")


def listed_as_absent(members: Collection[Member], *listings: Path) -> dict[Member, str]:
    """Those of the members that `download` could not get, each with the reason."""
    reasons = {listing.stem: json.loads(listing.read_text("utf-8")) for listing in listings}
    found = {own: reasons.get(own.collection, {}).get(f"{own.set}/{own.name}") for own in members}
    return {member: why for member, why in found.items() if why}


def generate(plan: Plan, folder: Path) -> None:
    """Build the plan's instances, and keep them in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for family in plan.generated:
        try:
            save_instance(family, folder)
        except OSError:
            raise
        except Exception:  # its runs meet the same fault, and record it
            traceback.print_exc()


def solve(
    runs: Collection[RunSpec], cache: Cache, instances: Path | None = None, log: IO | None = None
) -> list[RunRecord]:
    """The records of the runs, from the cache or made now. Runs on absent files are passed over."""
    public = {spec.instance for spec in runs if isinstance(spec.instance, Member)}
    absent, records = fetch(public, download=False), []
    with closing(Child(instances, log)) as child:
        for spec in runs:
            if not (record := cache.finished_run(spec)):
                if spec.instance in absent:
                    continue
                record = child.run(spec)
                cache.save_run(spec, record)
            records.append(record)
            if log:
                ending = f"{record.status}, {record.iterations} iterations"
                print(f"{record.algorithm} on {record.instance}: {ending}", file=log, flush=True)
    return records
