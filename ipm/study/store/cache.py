"""Finished runs on disk, filed under the hash of the code that made them."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ipm.arithmetic.text import for_json
from ipm.study.run_spec import RunSpec, digest
from ipm.study.store.record import FORMAT_VERSION, REAL_COLUMNS, RunRecord, parsed, parsed_trace
from ipm.study.store.sources import source_version
from ipm.support.atomic import atomic_path

NOT_FINAL = ("error", "unreadable", "missing")  # these may well go another way next time


class Cache:
    """A folder that many jobs fill at once. Each file is complete or absent."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save_run(self, spec: RunSpec, record: RunRecord) -> None:
        """Keep one record, so that it outlives a batch that is killed."""
        write_records([record], self.run_file(spec))

    def finished_run(self, spec: RunSpec) -> RunRecord | None:
        """The stored record, if running again under today's time limit would repeat it."""
        try:
            (record,) = read_records(self.run_file(spec))
        except (OSError, ValueError):
            return None
        if record.status in NOT_FINAL:
            return None
        # A peer does not always say that the clock stopped it, or the search for its certificate.
        cut_short = record.status == "time_limit" or (
            spec.algorithm.is_peer and not record.verified
        )
        in_time = not cut_short and (record.seconds or 0) <= (spec.time_limit or math.inf)
        return record if in_time or record.time_limit == spec.time_limit else None

    def run_file(self, spec: RunSpec) -> Path:
        key = digest(spec.run_id, spec.algorithm.version(), source_version(spec.instance))
        return self.folder / f"{key}.json"


def write_records(records: Iterable[RunRecord], path: Path) -> None:
    """Write one line of JSON for each record, atomically."""
    lines = [json.dumps(vars(record), default=for_json) for record in records]
    with atomic_path(path) as temporary:
        temporary.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def read_records(path: Path) -> list[RunRecord]:
    """The inverse of `write_records`."""
    try:
        rows = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
        if all(row["format_version"] == FORMAT_VERSION for row in rows):
            return [RunRecord(**row | _numbers(row)) for row in rows]
    except (ValueError, TypeError, KeyError):
        pass
    raise ValueError(f"{path} holds no runs of format version {FORMAT_VERSION}; delete it")


def _numbers(row: dict[str, Any]) -> dict[str, Any]:
    numbers = {name: parsed(row[name]) for name in REAL_COLUMNS if name in row}
    return numbers | {"trace": parsed_trace(row["trace"])}
