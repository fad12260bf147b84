"""A user's method gets short labels, figures and comparisons, and decides no claim."""

import shutil
from pathlib import Path

import pytest

from ipm.analysis.plots.counts import plot_profiles
from ipm.analysis.plots.settings import plot_setting
from ipm.analysis.plots.style import Palette
from ipm.analysis.report.folder import load_study
from ipm.analysis.report.page import write_report
from ipm.analysis.statistics.comparisons import comparisons
from ipm.study.store import write_runs

OWN = {"method.class": "PathFollowing", "method.centring": "mine.Rule"}


def report(synthetic, folder):
    write_runs(synthetic.table(), folder / "runs.csv")
    write_report(folder, compare=False)
    return (folder / "report.md").read_text("utf-8")


def sweep(synthetic, count, **fields):
    synthetic.grow(
        lambda n: count, sizes=[64], seeds=range(4), noise=0, experiment="sweep", **fields
    )


@pytest.mark.parametrize("name", ["mine", "infeasible"])
def test_a_users_method_is_judged_beside_a_claim_and_not_in_it(synthetic, tmp_path, name):
    for digits in range(2, 13, 2):
        fields = {"sizes": [64], "experiment": "tolerance", "tol": 10.0**-digits}
        synthetic.grow(lambda n, d=digits: 5 + 3 * d, **fields)
        synthetic.grow(lambda n, d=digits: d**2, algorithm=name, settings=OWN, **fields)
    top, _, section = report(synthetic, tmp_path).partition("## Your")
    assert f"Your method: {name}" in top
    assert "- log_tolerance: **refuted**" in section
    finding = load_study(tmp_path).findings["log_tolerance"]
    assert (finding.verdict, len(finding.tests)) == ("holds", 1)


@pytest.mark.parametrize(
    ("key", "values", "stem", "ticks"),
    [
        ("caution", [0.1, 0.6], "caution", None),
        ("method.step.r", [0.5, 0.9], "step_r", None),
        ("mode", ["soft", "hard"], "mode", ["soft", "hard"]),
        ("correctors", [None, 2], "correctors", ["default", "2"]),
        ("scaling", [True, False], "scaling_field", ["True", "False"]),
        ("_β", [1, 2], "β", None),
    ],
)
def test_a_swept_field_gets_a_figure_of_its_name(synthetic, tmp_path, key, values, stem, ticks):
    for value, count in zip(values, (20, 30), strict=True):
        sweep(synthetic, count, algorithm="mine", settings=OWN | {key: value})
    sweep(synthetic, 10, algorithm="mehrotra")
    text = report(synthetic, tmp_path)
    assert f"figures/sweep1_{stem}.png" in text
    row = f"| 3 | mine {key.removeprefix('method.')}={values[1]} | 0 / 0 / 4 | 3 ["
    assert row in text.replace("\\_", "_")

    (ax,) = plot_setting(Palette(["mine"]), synthetic.runs(), key).axes
    assert [line.get_ydata().tolist() for line in ax.lines] == [[20, 30], [10, 10]]
    assert ticks is None or [label.get_text() for label in ax.get_xticklabels()] == ticks


def test_a_new_report_leaves_no_figure_of_the_old_one(synthetic, tmp_path):
    for key in ("caution", "power"):
        synthetic.records.clear()
        for value in (1, 2):
            sweep(synthetic, 10, algorithm="mine", settings={key: value})
        report(synthetic, tmp_path)
        (tmp_path / "figures" / "my_own.png").touch()
    stems = {file.stem for file in (tmp_path / "figures").iterdir()}
    assert stems == {"my_own", "sweep1_pairs", "sweep1_power", "sweep1_power_by_size"}


def test_algorithms_meet_once_at_their_best_settings(synthetic):
    for sigma, ours, theirs in [(0.1, 10, 40), (0.3, 40, 20)]:
        sweep(synthetic, ours, algorithm="mine", sigma=sigma)
        sweep(synthetic, theirs, algorithm="infeasible", sigma=sigma)
    rows = comparisons(synthetic.runs())
    assert [(r["method"], r["rival"], str(r["duel"]), r["ratio"].value) for r in rows] == [
        ("mine σ=0.1", "infeasible σ=0.3", "4 / 0 / 0", pytest.approx(0.5)),
    ]


def test_named_problems_get_an_interval_too(synthetic):
    for k, count in enumerate([5, 10, 20, 40]):
        synthetic.add(algorithm="mine", instance=f"lp{k}", seed=None, iterations=count)
        synthetic.add(instance=f"lp{k}", seed=None, iterations=10)
    (row,) = comparisons(synthetic.runs())
    assert str(row["duel"]) == "1 / 1 / 2"
    assert 0.5 <= row["ratio"].low < row["ratio"].value < row["ratio"].high <= 4


def test_a_sweep_stored_by_version_0_1_0_gets_the_same_labels_and_figures(tmp_path):
    """The table is as that version left it. Never regenerate it."""
    shutil.copy(Path(__file__).with_name("sweep-0.1.0.csv"), tmp_path / "runs.csv")
    write_report(tmp_path, compare=False)
    text = (tmp_path / "report.md").read_text("utf-8")
    assert "| cautious σ=0.1 caution=0.6 |" in text
    assert "PathFollowing" not in text
    assert {"sweep1_caution.png", "sweep1_sigma.png"} <= {f.name for f in tmp_path.rglob("*.png")}


def test_a_collection_gets_a_sign_test(synthetic, tmp_path):
    for k, count in enumerate([5, 6, 7, 8, 9, 9, 10]):
        named = {"instance": f"lp{k}", "seed": None, "size": None, "experiment": "sweep"}
        synthetic.add(algorithm="mine", iterations=count, **named)
        synthetic.add(iterations=10, **named)
    (row,) = comparisons(synthetic.runs())
    assert (str(row["duel"]), row["p"]) == ("6 / 1 / 0", pytest.approx(2 / 2**6))
    assert "] | 0.0312 |" in report(synthetic, tmp_path)


@pytest.mark.parametrize("count", [10, 11, 300])
def test_a_profile_starts_at_1(synthetic, count):
    sweep(synthetic, 10, algorithm="mehrotra")
    sweep(synthetic, count)
    iterations, seconds = plot_profiles(Palette(["mehrotra", "infeasible"]), synthetic.runs()).axes
    assert iterations.get_xlim() == pytest.approx((1, max(2, 1.1 * count / 10)))
    assert seconds.get_xlim() == pytest.approx((1, 2))


def test_a_users_method_in_the_study_lists_what_differs(synthetic, tmp_path):
    synthetic.grow(lambda n: 10, sizes=[64], algorithm="mehrotra", presolve=True)
    synthetic.grow(lambda n: 20, sizes=[64], algorithm="mine", presolve=False, settings=OWN)
    item = report(synthetic, tmp_path).partition("**mine against mehrotra.**")[2]
    for phrase in ("centring: mine.Rule against MehrotraSigma", "presolve: no against yes"):
        assert phrase in item.partition("\n")[0]
