"""A study that lacks some of the paper's runs gets the evidence for those that it has."""

import re

import pytest

from ipm.analysis.report.folder import load_study
from ipm.analysis.report.page import compose
from ipm.analysis.statistics.collections import SizeLaw
from ipm.analysis.statistics.estimates import Share
from ipm.instances import NetlibSet, RealLPSet
from ipm.study.store import write_runs


@pytest.fixture
def read(synthetic, tmp_path):
    def page():
        write_runs(synthetic.table(), tmp_path / "runs.csv")
        (text,) = compose(load_study(tmp_path))[0].values()
        return text

    return page


def test_the_top_says_what_is_missing(synthetic, read):
    synthetic.collect(NetlibSet().members(), lambda n: 2.5 * n**0.25, "netlib")
    top, _, rest = read().partition("\n## ")
    assert "paper is left out, because these runs lack a test of" in top
    assert "98 of the full study's 248 real LPs" in top
    assert re.search(r"Plain primal-dual \| 98 of 98 \| 0.25 \S+ \S+ \| 10⁴ \| 10⁶ ‡ \|", rest)
    assert "not tested" not in rest


def test_a_law_through_the_collections_leaves_out_unsolved_runs_and_says_so(synthetic):
    members = NetlibSet().members()
    synthetic.collect(members[8:], lambda n: 100 * n**0.2)
    synthetic.collect(members[:8], lambda n: 3, status="numerical_failure")
    law = SizeLaw.of(synthetic.runs())
    assert (law.exponent.value, law.fitted) == (pytest.approx(0.2, abs=1e-3), Share(90, 98))
    assert law.size(1000) == pytest.approx(1e5, rel=0.02)
    assert SizeLaw.of(synthetic.runs().head(2)) is None


def test_a_measurement_is_no_run_and_no_users_method(synthetic, read):
    synthetic.add(experiment="shape")
    synthetic.add(experiment="shape", algorithm="curvature", status="measured", iterations=None)
    page = read()
    assert "1 run of 1 method on 1 problem" in page
    assert "0 of 1 runs ended without" in page
    assert "Your method" not in page


def test_runs_from_before_the_length_still_judge_curvature(synthetic, read):
    for choice in (NetlibSet(), RealLPSet("miplib")):
        synthetic.add_real_lps(choice.members(), lambda bend, n: 3 * bend)
    assert "**holds** · curvature_predicts" in read()


def test_a_changed_rule_gives_its_earlier_verdict(synthetic, read):
    for family, power in {"gaussian": 0, "sparse": 0.3, "staircase": 0.3, "planted": 0.3}.items():
        synthetic.grow(lambda n, p=power: 30 * n**p, family=family, seeds=range(3))
    page = read()
    rule = page.partition("**refuted** · iterations_any_size")[2].partition("\n\n")[0]
    assert rule.endswith('Before that change, its verdict on these runs is "partly holds".')
    assert "whole counts are used" in page
