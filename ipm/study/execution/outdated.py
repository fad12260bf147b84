"""Whether a file in a results folder is of today's settings, judged by what it holds.

Snakemake judges by dates, and by records in the working folder. Neither travels with results that
are copied, and neither knows of a public file that has arrived since.
"""

import json
import re
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

from ipm.instances.collection import Member, fetch
from ipm.instances.folder import file_checksum
from ipm.study.execution.jobs import listed_as_absent
from ipm.study.execution.workflow import StudyJobs, rows_of
from ipm.study.store.instances import file_stem


def _or_unreadable(is_outdated: Callable[..., bool]) -> Callable[..., bool]:
    @wraps(is_outdated)
    def judge(*arguments: Any) -> bool:
        try:
            return is_outdated(*arguments)
        except (OSError, ValueError, KeyError, AttributeError, TypeError):
            return True

    return judge


class Outdated:
    """Each method speaks of one rule's output. `may_download` is asked only when it matters."""

    def __init__(self, study: StudyJobs, may_download: Callable[[], bool]) -> None:
        self.study, self.may_download = study, may_download
        self.absent = cache(self._absent)

    def _absent(self, collection: str) -> set[Member]:
        """The files that are not on disk. A download that failed last time is tried again."""
        members, listing = self.study.public[collection], self.listing(collection)
        if listing.exists() and self.may_download():
            fetch(listed_as_absent(members, listing))
        return set(fetch(members, download=False))

    def listing(self, collection: str) -> Path:
        return self.study.folder / "downloads" / f"{collection}.json"

    @_or_unreadable
    def download(self, collection: str) -> bool:
        listed = listed_as_absent(self.study.public[collection], self.listing(collection))
        return set(listed) != self.absent(collection)

    @_or_unreadable
    def plan(self, experiment: str) -> bool:
        """Also if the experiment's table lacks a run that can be made, or holds a foreign one."""
        plan, table = self.study.plans[experiment], self.study.table_file(experiment)
        if self.study.plan_file(experiment).read_text("utf-8") != plan.text:
            return True
        absent = {own for name in {m.collection for m in plan.public} for own in self.absent(name)}
        possible = {spec.run_id for spec in plan.runs if spec.instance not in absent}
        made = {row["run_id"] for row in rows_of(table) if row["borrowed"] != "True"}
        return table.exists() and not possible <= made <= {spec.run_id for spec in plan.runs}

    def generate(self, experiment: str) -> bool:
        folder = self.study.folder / "instances" / experiment
        there = {file.stem for file in folder.glob("*.*")}
        return not there.issuperset(map(file_stem, self.study.plans[experiment].generated))

    @_or_unreadable
    def aggregate(self) -> bool:
        record = self._read("provenance.json")
        tables = self._checksums(self.study.experiments)
        wanted = json.loads(json.dumps(self.study.facts)) | {"tables": tables}
        wanted["runs_sha256"] = file_checksum(self.study.folder / "runs.csv")
        return any(record[key] != value for key, value in wanted.items())

    @_or_unreadable
    def analyse(self, question: str) -> bool:
        record = self._read(f"answers/{question}.json")
        tables = self._checksums(self.study.questions[question]["reads"])
        is_whole = all((self.study.folder / name).exists() for name in record["files"])
        return not is_whole or record["made_from"] != [self.study.analysis_version, tables]

    @_or_unreadable
    def report(self) -> bool:
        """Each page ends with the checksum of its table, and must find the files that it shows."""
        folder = self.study.folder
        checksum, names = file_checksum(folder / "runs.csv"), ["report.md", "report.html"]
        if "](appendix.md" in (folder / "report.md").read_text("utf-8"):
            names += ["appendix.md", "appendix.html"]
        pages = [(folder / name).read_text("utf-8") for name in names]
        shown = re.findall(r"\]\(((?:figures|tables)/[\w.]+)\)", "".join(pages[::2]))
        is_whole = all((folder / name).exists() for name in shown)
        return not (is_whole and all(checksum in page for page in pages))

    def _read(self, name: str) -> Any:
        return json.loads((self.study.folder / name).read_text("utf-8"))

    def _checksums(self, experiments: list[str]) -> dict[str, str]:
        return {name: file_checksum(self.study.table_file(name)) for name in experiments}
