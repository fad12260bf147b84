"""Tables, figures and verdicts from a folder's runs.csv."""

import csv
from collections.abc import Iterator
from pathlib import Path

from ipm.atomic import atomic_path
from ipm.formats.spreadsheet import escape_cell
from ipm.study.figures.style import save, theme
from ipm.study.paths import ROOT
from ipm.study.report import practice, record, sweeps, theory
from ipm.study.report.markup import Markdown, render_html, render_markdown
from ipm.study.report.study import Section, Study
from ipm.study.statistics.estimates import CONFIDENCE, RESAMPLES

__all__ = ["write_report"]

PUBLISHED = Path("results/published/runs.csv.gz")

_SECTIONS = (
    theory.methods_at_work,
    theory.scaling,
    theory.growth_law,
    theory.full_steps,
    theory.worst_case,
    theory.practice,
    practice.ranges,
    practice.real_codes,
    practice.ablation,
    practice.parameters,
    practice.tolerance,
    theory.newton,
    theory.termination,
    theory.detection,
    practice.barrier,
    sweeps.other_runs,
    theory.slack,
    record.failures,
)


def write_report(directory: str | Path, *, compare: bool = True) -> None:
    """Write claims.csv, figures/, report.md and report.html beside `directory`/runs.csv.

    With `compare`, the report says how many counts match those in results/published.
    """
    directory = Path(directory)
    study = Study.load(directory)
    (directory / "figures").mkdir(exist_ok=True)
    published = _published(directory) if compare else None
    with theme():
        texts = [_write_section(section, directory) for section in _sections(study, published)]
    markdown = render_markdown(
        "report.md",
        name=study.provenance.get("study"),
        designed=bool(study.runs["experiment"].isin(sweeps.DESIGNED).any()),
        runs=study.runs[study.runs["status"] != "missing"].drop_duplicates("run_id"),
        findings=list(study.findings.values()),
        not_run=_not_run(study),
        sections=texts,
        confidence=CONFIDENCE,
        resamples=RESAMPLES,
    )
    _write_claims(study, directory / "claims.csv")
    pages = {"report.md": markdown, "report.html": render_html(markdown, directory)}
    for name, page in pages.items():
        with atomic_path(directory / name) as path:
            path.write_text(page, encoding="utf-8")


def _not_run(study: Study) -> list[str]:
    missing = study.runs[study.runs["status"] == "missing"].drop_duplicates("algorithm")
    absent = missing["algorithm"] + " (" + missing["reason"] + ")."
    return [notice.removeprefix("Not run: ") for notice in study.provenance.get("not_run", absent)]


def _published(directory: Path) -> Path | None:
    """The published runs under the working folder, or else those of the checkout."""
    found = next((path for path in (PUBLISHED, ROOT / PUBLISHED) if path.is_file()), None)
    return None if found is None or found.parent.resolve() == directory.resolve() else found


def _sections(study: Study, published: Path | None) -> Iterator[Section]:
    for build in _SECTIONS:
        yield from build(study)
    yield record.provenance(study, published)


def _write_section(section: Section, directory: Path) -> Markdown:
    drawn = {name: figure for name, figure in section.figures.items() if figure is not None}
    for name, figure in drawn.items():
        save(figure, directory / "figures" / name)
    template = f"sections/{section.template}.md"
    return Markdown(render_markdown(template, drawn=list(drawn), **section.facts))


def _write_claims(study: Study, target: Path) -> None:
    with atomic_path(target) as path, path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "statement", "verdict", "key_figure", "rule", "evidence"])
        for finding in study.findings.values():
            claim = finding.claim
            evidence = f"report.html#{claim.section}" if finding.tested else ""
            cells = claim.id, claim.statement, finding.verdict, finding.key_figure, claim.rule
            writer.writerow(map(escape_cell, [*cells, evidence]))
