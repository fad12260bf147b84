import csv
import gzip
import json
import re
from html.parser import HTMLParser

import pytest

from ipm.analysis.questions import asked_experiments
from ipm.analysis.report import publish as publishing
from ipm.analysis.report.html import render_html
from ipm.analysis.report.markup import table
from ipm.analysis.report.page import write_report
from ipm.analysis.report.provenance import compare
from ipm.analysis.verdicts.claims import load_claims
from ipm.cli.main import main
from ipm.study.execution.workflow import StudyJobs
from ipm.study.paths import CONFIGS
from ipm.study.planning.study_options import compose_study
from ipm.study.store import read_runs, write_runs

ODD_NAMES = [
    "<b>bold</b> &amp; <!-- more",
    "$\\frac{1}{$ a|b",
    "../up/[link](x) ![y](z)",
    "_under_ *star* `code` ~~gone~~ \\",
    "=1+1 {{ 7 }} 模型 [@x](@y)",
]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def store(synthetic, folder, **provenance):
    write_runs(synthetic.table(), folder / "runs.csv")
    if provenance:
        (folder / "provenance.json").write_text(json.dumps(provenance))
    return folder


def read_page(folder, name="report.html"):
    return Page((folder / name).read_text(encoding="utf-8"))


def test_a_study_gives_a_self_contained_report(synthetic, tmp_path):
    synthetic.grow(lambda n: 40, seeds=range(5))
    cube = {"experiment": "worst_case", "variant": "feasible", "family": "klee_minty"}
    synthetic.grow(lambda n: n, seeds=[None], algorithm="long_step", start="given", **cube)
    synthetic.add(seed=7, status="numerical_failure", reason="the iterates diverge")
    notice = "5 runs on NETLIB. Set IPM_NETLIB_DIR."
    write_report(store(synthetic, tmp_path, not_run=[f"Not run: {notice}"], commit="abc123"))

    page = read_page(tmp_path)
    links = [link.partition("#") for link in page.values("href") if "https://" not in link]
    tables = {f"tables/{file.name}" for file in tmp_path.glob("tables/*.csv")}
    assert {target for target, _, _ in links} == {"", "runs.csv", "claims.csv", *tables}
    assert all(page.values("id").count(anchor) == 1 for _, _, anchor in links if anchor)
    assert {image.partition(",")[0] for image in page.values("src")} == {"data:image/png;base64"}
    assert {notice, "abc123", "the iterates diverge"} <= {text.strip() for text in page.texts}
    markdown = "".join(file.read_text("utf-8") for file in tmp_path.glob("*.md"))
    shown = re.findall(r"\(figures/(\w+)\.png\)", markdown)
    files = {f"{name}.{kind}" for name in shown for kind in ("png", "pdf")}
    assert files == {path.name for path in (tmp_path / "figures").iterdir()}
    with (tmp_path / "claims.csv").open(encoding="utf-8") as file:
        verdicts = {row["id"]: row["verdict"] for row in csv.DictReader(file)}
    assert len(verdicts) == len(load_claims(CONFIGS / "claims.yaml"))
    assert (verdicts["iterations_25_80"], verdicts["mty_bound"]) == ("holds", "not tested")


@pytest.mark.parametrize("name", ODD_NAMES)
def test_a_name_stays_text_in_a_table(name, tmp_path):
    page = Page(render_html("# T\n\n" + table({}, [{"a": name, "b": 1}], "a", "b"), tmp_path))
    assert name in page.texts
    assert [tag for tag, _ in page.tags].count("td") == 2


def test_users_names_reach_tables_and_figures_but_no_path(synthetic, tmp_path):
    experiment, family, *algorithms = ODD_NAMES
    for algorithm in algorithms:
        names = {"experiment": experiment, "family": family, "algorithm": algorithm}
        synthetic.grow(lambda n: n, sizes=[8, 16, 32], seeds=[0, 1], **names)
    synthetic.add(status="unreadable", instance=family, reason=experiment, **names)
    write_report(store(synthetic, tmp_path / "sweep"))
    page = read_page(tmp_path / "sweep")
    assert {*ODD_NAMES, f"Runs of {experiment}"} <= set(page.texts)
    assert not {"b", "code", "s"} & {tag for tag, _ in page.tags}
    figures = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.png"))
    assert figures == [f"sweep/figures/sweep1_{n}.png" for n in ("pairs", "profiles", "scaling")]


def test_a_study_in_which_every_run_raised_is_reported(synthetic, tmp_path):
    nothing = dict.fromkeys(["iterations", "seconds", "n", "initial_gap", "final_gap"])
    for row in (row for plan in StudyJobs({"study": "smoke"}).plans.values() for row in plan.rows):
        spec, settings = row.spec, dict(row.spec.settings)
        synthetic.add(
            experiment=row.experiment,
            variant=row.variant,
            family=spec.instance.family,
            instance=spec.instance.label,
            size=spec.instance.size,
            algorithm=spec.algorithm.name,
            status="error",
            **{key: settings.get(key) for key in ("sigma", "r", "gamma", "tol", "start")},
            **nothing,
        )
    write_report(store(synthetic, tmp_path))
    assert "verdict holds" not in read_page(tmp_path).values("class")
    assert re.search(
        r"\n(\d+) of \1 runs ended without", (tmp_path / "report.md").read_text("utf-8")
    )


def test_a_sweep_has_one_page_and_leaves_no_appendix_of_a_study(synthetic, tmp_path):
    (tmp_path / "report.md").write_text("[evidence](appendix.md)")
    for name in ("appendix.md", "appendix.html"):
        (tmp_path / name).touch()
    synthetic.add(experiment="sweep")
    write_report(store(synthetic, tmp_path))
    assert {file.stem for file in [*tmp_path.glob("*.md"), *tmp_path.glob("*.html")]} == {"report"}


def test_an_empty_table_is_reported(synthetic, tmp_path):
    write_report(store(synthetic, tmp_path))
    assert "0 runs" in (tmp_path / "report.md").read_text("utf-8")


def test_counts_are_compared_with_the_published_ones(synthetic, tmp_path):
    for seed in range(4):
        synthetic.add(experiment="sweep", seed=seed)
    published = synthetic.table().iloc[:3].assign(iterations=[10, 11, 10])
    write_runs(published, tmp_path / "results/published/runs.csv.gz")
    write_report(store(synthetic, tmp_path / "sweep"))
    assert "2 of 3 runs that the published" in (tmp_path / "sweep/report.md").read_text("utf-8")
    published.loc[1, "status"] = "time_limit"
    assert str(compare(synthetic.table(), published)["same"]) == "2 of 2"


def test_publishing_leaves_out_the_machines_paths(synthetic, tmp_path):
    reason = "'/home/someone/lps/a.mps' line 3: 1/2 is no number, see https://example.org/a/b"
    synthetic.add(experiment="folder", status="unreadable", reason=reason)
    source = store(synthetic, tmp_path / "full", config={"folder": "C:\\Users\\someone\\lps"})
    target = tmp_path / "published"
    (target / "figures").mkdir(parents=True)
    (target / "report.md").write_text("![old](figures/old.png)")
    (target / "figures/old.png").touch()
    (target / "notes.txt").touch()
    publishing.publish(source, target)

    files = {path.name: path.read_bytes() for path in target.rglob("*") if path.is_file()}
    reports = {"report.html", "report.md", "claims.csv", "failures.csv", "failures.tex"}
    assert set(files) == reports | {"runs.csv.gz", "provenance.json", "notes.txt"}
    files["runs.csv.gz"] = gzip.decompress(files["runs.csv.gz"])
    assert not any(b"someone" in content for content in files.values())
    assert read_runs(target / "runs.csv.gz")["reason"][0] == reason.replace(
        "/home/someone/lps/", ""
    )


def test_a_study_without_its_paper_is_not_published(synthetic, tmp_path):
    synthetic.add(experiment="shape")
    with pytest.raises(ValueError, match="the paper cannot be written, as the study lacks a test"):
        publishing.publish(store(synthetic, tmp_path / "full", commit="a"), tmp_path / "published")
    assert not (tmp_path / "published").exists()


def test_too_large_a_study_replaces_nothing(synthetic, tmp_path, monkeypatch):
    synthetic.add(experiment="sweep")
    monkeypatch.setattr(publishing, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="at most 1,000"):
        publishing.publish(store(synthetic, tmp_path / "full", commit="a"), tmp_path / "published")
    assert not (tmp_path / "published").exists()


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "holds no runs.csv"), ("a,b\n1,2\n", "is not a table of runs")]
)
def test_the_command_explains_a_bad_folder(tmp_path, capsys, content, cause):
    if content:
        (tmp_path / "runs.csv").write_text(content)
    assert main(["report", str(tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_every_experiment_of_the_study_has_a_section():
    assert {path.stem for path in CONFIGS.glob("experiment/*.yaml")} >= asked_experiments()
    for name in ("smoke", "full"):
        assert set(compose_study({"study": name})[1].study.experiments) >= asked_experiments()
