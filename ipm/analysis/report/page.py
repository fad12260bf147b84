"""Tables, figures and verdicts from a folder's runs.csv."""

import csv
import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ipm.analysis.evidence import Study, View
from ipm.analysis.paper.figures import figures as paper_figures
from ipm.analysis.paper.numbers import MissingRuns
from ipm.analysis.paper.text import contradictions, manuscript, quoted
from ipm.analysis.plots.style import theme
from ipm.analysis.questions import all_questions, entries
from ipm.analysis.report.answers import Answer, answer, written
from ipm.analysis.report.folder import is_the_study, load_study, replacing_report
from ipm.analysis.report.html import render_html
from ipm.analysis.report.links import link_sections, list_references, number_figures
from ipm.analysis.report.markup import Markdown, render, render_source
from ipm.analysis.report.provenance import provenance
from ipm.analysis.statistics.estimates import CONFIDENCE, RESAMPLES
from ipm.analysis.statistics.labels import check_known
from ipm.analysis.statistics.runs import of_methods, subset
from ipm.formats.spreadsheet import escape_cell
from ipm.study.paths import ROOT
from ipm.support.atomic import atomic_path

PUBLISHED = Path("results/published/runs.csv.gz")


def write_report(
    directory: str | Path,
    *,
    compare: bool = True,
    answered: Mapping[str, Answer] = {},
    view: View | None = None,
) -> None:
    """Write claims.csv, figures/, tables/ and the pages beside `directory`/runs.csv.

    With `compare`, the report says how many counts match those in results/published. The questions
    that are `answered` have their files in the folder already.
    """
    directory = Path(directory)
    study = load_study(directory)
    if view:
        keys = view.x, view.y, None if view.panels == "none" else view.panels
        check_known(subset(study.runs, view.where), keys)
        study = replace(study, view=view)
    (directory / "figures").mkdir(exist_ok=True)
    published = _published(directory) if compare else None
    pages, anchors = compose(study, directory, published, answered)
    *_, details = pages
    links = {name: f"{details}.html#{anchor}" for name, anchor in anchors.items()}
    _write_claims(study, links, directory / "claims.csv")
    checksum = hashlib.sha256((directory / study.data).read_bytes()).hexdigest()
    with replacing_report(directory):
        for name, markdown in pages.items():
            markdown += f"\n<!-- Drawn from the {study.data} whose SHA-256 is {checksum} -->\n"
            html = render_html(markdown, directory, wide=name == details)
            for suffix, page in ((".md", markdown), (".html", html)):
                with atomic_path(directory / f"{name}{suffix}") as path:
                    path.write_text(page, encoding="utf-8")


def compose(
    study: Study,
    directory: Path | None = None,
    published: Path | None = None,
    answered: Mapping[str, Answer] = {},
) -> tuple[dict[str, str], dict[str, str]]:
    """The Markdown of each page, and each question's anchor in the last.

    The study has its paper, with the evidence as an appendix. Any other runs, and a study that
    lacks some which the paper speaks of, have one page with the evidence alone.
    """
    is_study, numbers, lacking = is_the_study(study), None, ""
    if is_study:
        try:
            numbers = quoted(study)
        except MissingRuns as missing:
            lacking = str(missing)
    answers = {q: answered.get(q) or answer(study, q, directory) for q in all_questions()}
    answers["provenance"] = written(study, "provenance", [provenance(study, published)], directory)
    anchors = {name: own.anchor for name, own in answers.items() if own.sections}
    notes = [Markdown(note) for own in answers.values() for note in own.notes if is_study]
    facts = _page_facts(study) | {"notes": notes, "has_paper": bool(numbers), "lacking": lacking}

    def page(markdown: str, details: str = "", prefix: str = "") -> str:
        linked = link_sections(str(markdown), anchors, details)
        return list_references(number_figures(linked, prefix)) + "\n"

    sections = [Markdown(text) for own in answers.values() for text in own.sections]
    evidence = render("evidence.md", sections=sections, contradictions=[], **facts)[0]
    if numbers is None:
        return {"report": page(evidence)}, anchors
    with theme():
        figures = paper_figures(study.palette, numbers)
        public = figures.keys() - entries()["paper"]["generated"]
        answers["paper"] = Answer()
        answers["paper"].draw(figures, directory, public if study.borrows else ())
    needed, prose = manuscript()
    facts["rested_on"] = {name: study.findings[name] for name in needed}
    for key in ("drawn", "borrowed"):
        facts[key] = [name for own in answers.values() for name in getattr(own, key)]
    paper = render_source(prose, contradictions=contradictions(study), **facts, **numbers)
    return {"report": page(paper, "appendix.md"), "appendix": page(evidence, prefix="A")}, anchors


def _page_facts(study: Study) -> dict[str, Any]:
    """What both pages say of the runs as a whole."""
    record, runs = study.provenance, study.runs.drop_duplicates("run_id")
    return {
        "name": record.get("study"),
        "date": str(record.get("created") or "")[:10],
        "commit": str(record.get("commit") or "")[:7],
        "dirty": record.get("dirty"),
        "data": study.data,
        "runs": of_methods(runs[(runs["status"] != "missing") & ~runs["borrowed"]]),
        "borrowed_runs": int(runs["borrowed"].sum()),
        "other_settings": record.get("other_settings"),
        "findings": list(study.findings.values()),
        "not_run": _not_run(study),
        "unreadable": _with_status(study, "unreadable")["instance"].unique().tolist(),
        "errors": _with_status(study, "error").to_dict("records"),
        "confidence": CONFIDENCE,
        "resamples": RESAMPLES,
    }


def _not_run(study: Study) -> list[str]:
    missing = study.runs[study.runs["status"] == "missing"].drop_duplicates("algorithm")
    absent = missing["algorithm"] + " (" + missing["reason"] + ")."
    return [notice.removeprefix("Not run: ") for notice in study.provenance.get("not_run", absent)]


def _with_status(study: Study, status: str) -> pd.DataFrame:
    return study.runs[study.runs["status"] == status].drop_duplicates("run_id")


def _published(directory: Path) -> Path | None:
    """The published runs under the working folder, or else those of the checkout."""
    found = next((path for path in (PUBLISHED, ROOT / PUBLISHED) if path.is_file()), None)
    return None if found is None or found.parent.resolve() == directory.resolve() else found


def _write_claims(study: Study, links: dict[str, str], target: Path) -> None:
    with atomic_path(target) as path, path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["id", "statement", "verdict", "key_figure", "rule", "evidence", "borrowed"]
        )
        for finding in study.findings.values():
            claim = finding.claim
            evidence = links[claim.question] if finding.tested else ""
            cells = claim.id, claim.statement, finding.verdict, finding.key_figure, claim.rule
            writer.writerow(map(escape_cell, [*cells, evidence, str(finding.borrowed)]))
