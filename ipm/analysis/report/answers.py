"""One question's answer: its text, its verdicts, and the figures and tables that go with them."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GUIDE, save, theme
from ipm.analysis.questions import all_questions, entry_of, runs_read_by
from ipm.analysis.report.links import first_anchor
from ipm.analysis.report.markup import render
from ipm.analysis.report.tables import Sheet
from ipm.support.atomic import atomic_path


@dataclass
class Answer:
    sections: list[str] = field(default_factory=list)  # Markdown
    notes: list[str] = field(default_factory=list)  # for the top of the page
    drawn: list[str] = field(default_factory=list)  # figures
    borrowed: list[str] = field(default_factory=list)  # those of them that rest on borrowed runs
    files: list[str] = field(default_factory=list)
    verdicts: dict[str, str] = field(default_factory=dict)
    made_from: Any = None

    @property
    def anchor(self) -> str:
        return first_anchor(self.sections[0]) if self.sections else ""

    def draw(
        self, figures: Mapping[str, Figure | None], directory: Path | None, borrowed: Iterable[str]
    ) -> None:
        for name, figure in figures.items():
            if figure is None:
                continue
            if name in borrowed:
                self.borrowed.append(name)
                figure.text(0.995, 0.003, "borrowed runs", ha="right", va="bottom", color=GUIDE)
            self.drawn.append(name)
            self.files += [f"figures/{name}.png", f"figures/{name}.pdf"]
            if directory:
                save(figure, directory / "figures" / name)

    def write(self, path: Path) -> None:
        with atomic_path(path) as temporary:
            temporary.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")

    @classmethod
    def read(cls, path: Path) -> "Answer":
        return cls(**json.loads(path.read_text("utf-8")))


def answer(study: Study, question: str, directory: Path | None = None) -> Answer:
    """Put a question to the runs that it reads. Its figures and tables go to the folder."""
    own = study.on(runs_read_by(question, study.runs))
    with theme():
        found = written(own, question, all_questions()[question].sections(own), directory)
    claims = [name for name, claim in study.claims.items() if claim.question == question]
    found.verdicts = {name: study.findings[name].verdict for name in claims}
    return found


def written(
    study: Study, name: str, sections: Iterable[Section], directory: Path | None = None
) -> Answer:
    """The sections, put into the words of the template NAME.md."""
    found, sheets = Answer(), list[Sheet]()
    for section in sections:
        public = section.figures.keys() - entry_of(name).get("generated", ())
        found.draw(section.figures, directory, public if study.borrows else ())
        context = {"drawn": found.drawn, "borrowed": found.borrowed, "sheets": sheets}
        text, note = render(f"{name}.md", **context, **section.facts)
        found.sections.append(str(text))
        found.notes += [str(note)] if note else []
    links = []
    for number, sheet in enumerate(sheets, 1):
        stem = f"tables/{name}" + (f"_{number}" if number > 1 else "")
        found.files += [f"{stem}.csv", f"{stem}.tex"]
        links.append(f"[{number}]({stem}.csv)")
        if directory:
            sheet.save(directory / stem)
    if links:
        found.sections[-1] += f"\n\nThe tables as CSV, with LaTeX beside them: {', '.join(links)}."
    return found


def fill_in(files: Iterable[Path]) -> None:
    """Snakemake needs every file that a rule names, even if the runs leave nothing to show."""
    for file in (file for file in files if not file.exists()):
        if file.suffix in (".png", ".pdf"):
            figure = Figure(figsize=(4, 1))
            figure.text(0.5, 0.5, f"These runs give no figure {file.stem}.", ha="center")
            save(figure, file.with_suffix(""))
        else:
            file.write_text("These runs give no paper.\n" if file.suffix == ".html" else "")
