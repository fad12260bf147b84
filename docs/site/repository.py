"""The pages are written to be read in the repository. This fits them to the site."""

import json
import re
from pathlib import Path

from sphinx.application import Sphinx

README = Path(__file__).parents[2] / "README.md"
PUBLISHED = re.compile(r"\]\(\.\./results/published/([\w.]+)(#[^)]*)?\)")


def _fit(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        app.env.note_dependency(str(README))
        from_docs = re.sub(r"\]\((?!https?:|#)", "](../", README.read_text("utf-8"))
        source[0] = from_docs.replace("](../docs/", "](") + source[0]
    source[0] = PUBLISHED.sub(_link_to_copy, source[0]).replace("](../README.md", "](index.md")


def _link_to_copy(link: re.Match[str]) -> str:
    """The published study is copied beside the pages, and has its own HTML."""
    return f"]({link[1].replace('.md', '.html')}{link[2] or ''}){{.external}}"


def _add_notebook(app: Sphinx, error: Exception | None) -> None:
    """Put the tutorial's notebook, with its outputs, beside the pages that it links to."""
    if error is None:
        notebook = Path(app.env.mystnb_config.output_folder, "tutorial.ipynb").read_text("utf-8")
        linked = json.loads(re.sub(r"(\]\(\w+)\.md", r"\1.html", notebook))
        for cell in linked["cells"]:
            if "hide-cell" in cell["metadata"].get("tags", []):  # Jupyter does not read this tag
                cell["metadata"]["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
        Path(app.outdir, "tutorial.ipynb").write_text(json.dumps(linked, indent=1), "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _fit)
    app.connect("build-finished", _add_notebook)
