"""Copying a finished study to the folder that is committed."""

import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from ipm.analysis.evidence import Study
from ipm.analysis.paper.numbers import MissingRuns
from ipm.analysis.paper.text import contradictions, quoted
from ipm.analysis.report.folder import (
    is_the_study,
    load_study,
    read_provenance,
    replacing_report,
    runs_file,
)
from ipm.analysis.report.page import write_report
from ipm.analysis.statistics.runs import is_true
from ipm.study.store import read_runs, write_runs
from ipm.support.atomic import atomic_path

MAX_BYTES = 15_000_000

# The folders of an absolute path, POSIX or Windows. A URL or a fraction does not match.
_FOLDERS = re.compile(r"""(?<![^\s"'=(\[,])(?:[A-Za-z]:)?[/\\](?:[^\s/\\"']+[/\\])+""")


def publish(source_dir: str | Path, target_dir: str | Path) -> None:
    """Put the study's report, figures, claims, provenance and compressed runs in `target_dir`.

    Paths of the machine are cut down to file names, and the report is drawn from what remains, so
    the published files agree with each other. Nothing is replaced unless all is ready and small
    enough, and unless a study's verdicts are those that its paper was written for.
    """
    source, target = Path(source_dir), Path(target_dir)
    runs, provenance = read_runs(runs_file(source)), read_provenance(source)
    if source.resolve() == target.resolve():
        raise ValueError(f"{source} cannot be published to itself")
    if not provenance:
        raise ValueError(f"{source} has no provenance.json, so its runs cannot be published")
    if borrowed := runs["run_id"][is_true(runs["borrowed"])].nunique():
        raise ValueError(f"{borrowed:,} of its runs are borrowed from the published study")
    if unlike := provenance.get("other_settings"):
        raise ValueError(f"its runs of {', '.join(unlike)} were made under other settings")
    _check_paper(load_study(source))
    provenance = {k: v for k, v in provenance.items() if k not in ("tables", "runs_sha256")}
    for column in ("reason", "warnings", "settings", "instance_settings", "raised_at", "traceback"):
        runs[column] = runs[column].map(_without_paths)
    with tempfile.TemporaryDirectory() as folder:
        staged = Path(folder)
        write_runs(runs, staged / "runs.csv.gz")
        text = json.dumps(_without_paths(provenance), indent=2, ensure_ascii=False)
        (staged / "provenance.json").write_text(text + "\n", encoding="utf-8")
        write_report(staged, compare=False)
        _replace(staged, target)


def _check_paper(study: Study) -> None:
    if not is_the_study(study):
        return
    try:
        quoted(study)
    except MissingRuns as missing:
        raise ValueError(f"the paper cannot be written, as the study lacks {missing}") from None
    if changed := [
        f'{finding.claim.id} is "{finding.verdict}", not "{" or ".join(expected)}"'
        for finding, expected in contradictions(study)
    ]:
        raise ValueError(
            f"the paper was written for other verdicts: {'; '.join(changed)}. Rewrite those parts "
            "of ipm/analysis/paper/paper.md, and the list of verdicts at its top"
        )


def _without_paths(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_paths(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_paths(item) for item in value]
    return _FOLDERS.sub("", value) if isinstance(value, str) else value


def _replace(staged: Path, target: Path) -> None:
    files = [path.relative_to(staged) for path in sorted(staged.rglob("*")) if path.is_file()]
    size = sum((staged / file).stat().st_size for file in files)
    if size > MAX_BYTES:
        raise ValueError(f"the study takes {size:,} bytes, but at most {MAX_BYTES:,} are published")
    with replacing_report(target):
        for file in files:
            with atomic_path(target / file) as path:
                shutil.copyfile(staged / file, path)
