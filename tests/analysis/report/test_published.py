"""The committed study stays readable: its verdicts follow from its runs, and fill in the paper."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ipm.analysis.paper.text import contradictions, manuscript
from ipm.analysis.report import folder, page, publish
from ipm.analysis.report.links import anchor
from ipm.analysis.verdicts.claims import Verdict

PUBLISHED = Path(__file__).parents[3] / "results" / "published"
MOST_WORDS, MOST_FIGURES = 4000, 10


@pytest.fixture(scope="module")
def study():
    return folder.load_study(PUBLISHED)


@pytest.fixture(scope="module")
def pages(study):
    """Today's text on those runs."""
    return page.compose(study)[0]


def visible(markdown):
    """What a reader sees: tables, captions and references too, but no link's target."""
    return re.sub(r"\]\([^)]*\)", "]", re.sub(r"^!\[.*", "", markdown, flags=re.M))


def test_the_published_verdicts_follow_from_the_published_runs(study):
    for claim in pd.read_csv(PUBLISHED / "claims.csv").itertuples():
        assert claim.verdict == study.findings[claim.id].verdict, claim.id
    assert all(finding.tested for finding in study.findings.values())


def test_the_paper_keeps_to_its_limits(pages):
    words = [word for word in visible(pages["report"]).split() if re.search(r"\w", word)]
    assert 1000 < len(words) <= MOST_WORDS
    assert 1 <= pages["report"].count("](figures/") <= MOST_FIGURES
    assert sum(file.stat().st_size for file in PUBLISHED.rglob("*")) <= publish.MAX_BYTES


def test_the_first_screen_answers_the_title_with_one_figure_and_its_source(study, pages):
    opening = pages["report"].partition("\n## ")[0]
    assert opening.split("\n\n")[1].startswith("**A few dozen")
    assert opening.count("](figures/") == 1
    source = study.provenance["created"][:10], study.provenance["commit"][:7], "](runs.csv.gz)"
    assert [words for words in source if words not in opening] == []


def test_the_papers_numbers_are_those_of_the_runs(pages):
    runs = pd.read_csv(PUBLISHED / "runs.csv.gz", low_memory=False)
    runs = runs[runs.experiment.isin(["netlib", "real_lps"]) & (runs.variant == "practical")]
    runs = runs[runs.algorithm == "mehrotra"].drop_duplicates("run_id")
    solved = runs[(runs.status == "optimal") & (runs.iterations > 0)]
    exponent = np.polyfit(np.log(solved.cols), np.log(solved.iterations), 1)[0]
    assert f"has a median of {runs.iterations.median():g} on real LPs" in pages["report"]
    assert f"On average it grows like n<sup>{exponent:.2f}</sup>" in pages["report"]


def test_the_paper_cites_each_claim_that_it_rests_on(study):
    needed, prose = manuscript()
    cited = {c for own in re.findall(r"claim\((.*?)\)", prose) for c in re.findall(r"\w+", own)}
    assert cited == set(needed)
    assert contradictions(study) == []


def test_another_verdict_gives_a_notice_and_is_not_published(study, tmp_path, monkeypatch):
    refuted = replace(study.findings["length_explains"], verdict=Verdict.refuted)
    study = replace(study, findings=dict(study.findings) | {"length_explains": refuted})
    monkeypatch.setattr(page, "all_questions", dict)
    top = page.compose(study)[0]["report"].partition("**A few")[0]
    assert f'Claim {refuted.claim.number} is now **refuted**, where the text needs "holds"' in top

    monkeypatch.setattr(publish, "load_study", lambda source: study)
    with pytest.raises(ValueError, match='length_explains is "refuted", not "holds"'):
        publish.publish(PUBLISHED, tmp_path / "published")
    assert not (tmp_path / "published").exists()


def test_the_paper_names_nothing_by_its_key(pages):
    text = visible(pages["report"].partition("## References")[0])
    assert not re.search(r"(?<!\w)–(?!\w)|unknown", text)  # how a missing number is printed
    assert re.findall(r"\w+\\?_\w+|\b(?:mty|hsd|nan|None)\b", text) == []


def test_every_link_leads_to_a_heading(pages):
    headings = {
        name: [anchor(title) for title in re.findall(r"^#+ (.*)", text, re.M)]
        for name, text in pages.items()
    }
    for name, text in pages.items():
        links = re.findall(r"\]\((?:(\w+)\.md)?#([^)]*)\)", text)
        assert links
        assert [link for link in links if headings[link[0] or name].count(link[1]) != 1] == []
        assert not re.search(r"[\[(]@", text)
