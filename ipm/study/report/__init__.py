"""Tables, figures and verdicts from a folder's runs.csv."""

from pathlib import Path

from ipm.atomic import atomic_path
from ipm.study.store import read_runs


def write_report(directory: str | Path) -> None:
    """Write claims.csv, figures/, report.html and report.md beside `directory`/runs.csv."""
    directory = Path(directory)
    counts = read_runs(directory / "runs.csv").value_counts(["algorithm", "status"]).to_frame()
    (directory / "figures").mkdir(exist_ok=True)
    texts = {
        "claims.csv": "claim,verdict\n",
        "report.md": counts.to_string(),
        "report.html": counts.to_html(),
    }
    for name, text in texts.items():
        with atomic_path(directory / name) as path:
            path.write_text(text, encoding="utf-8")
