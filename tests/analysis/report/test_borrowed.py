"""Without its public problems, the default study takes their runs from the published one."""

import re

import pytest

from ipm.analysis.report import publish
from ipm.analysis.report.folder import load_study
from ipm.analysis.report.page import compose
from ipm.study.execution.tables import collect
from ipm.study.execution.workflow import StudyJobs
from ipm.study.paths import PUBLISHED_RUNS
from ipm.study.store import read_runs, write_runs


@pytest.fixture(scope="module")
def published():
    return read_runs(PUBLISHED_RUNS)


@pytest.fixture(scope="module")
def folder(published, tmp_path_factory):
    folder = tmp_path_factory.mktemp("borrowed")
    public = published.family.isin(["netlib", "real_lp", "maros_meszaros"])
    write_runs(published.assign(borrowed=public), folder / "runs.csv")
    (folder / "provenance.json").write_text('{"study": "default"}')
    return folder


def test_the_published_study_has_every_public_run_of_the_default_one(published):
    for name, plan in StudyJobs({}).plans.items():
        public = {spec.run_id for spec in plan.runs if spec.instance.from_file}
        assert public <= set(published.run_id), name


def test_only_runs_that_were_not_made_are_borrowed():
    plan = StudyJobs({"experiments": "model_growth"}).plans["model_growth"]
    absent = dict.fromkeys(plan.public, "there is no network")
    runs, lost = collect(plan, [], absent, borrow=True)
    assert (list(runs.run_id), lost) == ([row.spec.run_id for row in plan.rows], [])
    assert runs.borrowed.all()
    runs, lost = collect(plan, [], absent)
    assert runs.empty and len(lost) == len(plan.rows)


def test_the_paper_says_so_and_marks_what_rests_on_them(folder, published):
    study = load_study(folder)
    pages = compose(study, published=PUBLISHED_RUNS)[0]
    notices = re.findall(r"^> .*", pages["report"].partition("\n## ")[0], re.M)
    assert len(notices) == 1 and "taken from the published study" in notices[0]
    captions = dict(re.findall(r"figures/(\w+)\.png\)\n\n(.*)", pages["report"]))
    assert "borrowed" in captions["headline"] and "borrowed" not in captions["cube"]
    marked = {name for name, finding in study.findings.items() if finding.borrowed}
    assert {"iterations_any_size", "length_explains", "overstep_wins"} <= marked
    assert not marked & {"everyday_within_80", "log_growth", "winding_doubles"}
    number = study.claims["length_explains"].number
    assert re.search(rf"\[{number}\]\([^)]*\) borrowed", pages["report"])

    compared = re.search(r"of ([\d,]+) runs that the published study", pages["appendix"])[1]
    made = published[~published.family.isin(["netlib", "real_lp", "maros_meszaros"])]
    assert 0 < int(compared.replace(",", "")) <= made.run_id.nunique()


def test_borrowed_runs_are_not_published(folder, tmp_path):
    with pytest.raises(ValueError, match="borrowed from the published study"):
        publish.publish(folder, tmp_path / "published")
    assert not (tmp_path / "published").exists()
