"""A sweep's report opens with its answer, and its plots serve any table of runs."""

import itertools

import numpy as np
import pandas as pd
import pytest

from ipm.analysis import sweeps
from ipm.analysis.statistics.best_settings import best_settings, unbeaten
from ipm.cli.main import main
from ipm.study.paths import ROOT
from ipm.study.store import write_runs

SIZES, SIGMAS, RS = [16, 32, 64, 128, 256], [0.05, 0.1, 0.3], [0.9, 0.99, 0.999]


def grow(synthetic, law, **fields):
    synthetic.grow(law, **{"sizes": SIZES, "seeds": range(3), "experiment": "sweep"} | fields)


@pytest.fixture
def swept(synthetic, tmp_path):
    """The count is least at σ = 0.1, and the same for r = 0.99 and 0.999. It grows like n^¼."""
    grids = {
        "long_step": (SIGMAS, [None]),
        "infeasible": (SIGMAS, RS),
        "mehrotra": ([None], RS),
    }
    for (algorithm, grid), digits in itertools.product(grids.items(), (6, 8)):
        for sigma, r in itertools.product(*grid):
            factor = 10 * digits * (1 if sigma == 0.1 else 1.5) * (1.3 if r == 0.9 else 1)
            settings = {"algorithm": algorithm, "sigma": sigma, "r": r, "tol": 10.0**-digits}
            grow(synthetic, lambda n, a=factor: a * n**0.25, noise=0, **settings)
    write_runs(synthetic.table(), tmp_path / "runs.csv")
    return tmp_path


def titles(figure):
    return [ax.get_title() for ax in figure.axes]


def test_the_report_opens_with_the_answer_and_is_short(swept):
    assert main(["report", str(swept)]) == 0
    text = (swept / "report.md").read_text("utf-8")
    opening = text.partition("![")[0]
    for phrase in ("Best of 9: σ=0.1 r=0.99,", "ties with σ=0.1 r=0.999.", "exponent of n is 0.25"):
        assert phrase in opening
    assert len(opening.split()) < 300 and len(text.split()) < 2500
    assert text.count(" against mehrotra") + text.count("**mehrotra r=0.99 against") == 2
    assert text.count("| wins / ties / losses |") == 1
    stems = {file.stem for file in swept.glob("figures/*.png")}
    assert {f"sweep1_{s}" for s in ("sigma_r", "r_by_size", "scaling", "digits")} <= stems
    tables = [{file.stem for file in swept.glob(f"tables/sweep*.{k}")} for k in ("csv", "tex")]
    assert tables[0] == tables[1] and len(tables[0]) == 2


def test_options_choose_the_axes_the_panels_and_the_runs(swept):
    options = "--x sigma --y tol --panels r --where algorithm=infeasible --where size=16,32.0"
    assert main(["report", str(swept), *options.split()]) == 0
    text = (swept / "report.md").read_text("utf-8")
    assert "figures/sweep1_sigma_tol.png" in text and "**mehrotra**" not in text
    assert "size = 16 or 32.0" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [("--x sgima", "no run has a 'sgima'"), ("--where r=0.5", "no run has r = 0.5; there are 0.9")],
)
def test_a_bad_option_names_its_cause(swept, capsys, options, cause):
    assert main(["report", str(swept), *options.split()]) == 2
    assert cause in capsys.readouterr().err


def test_the_plots_have_a_panel_for_each_size_and_few_lines(swept):
    maps = sweeps.heat_maps(swept, tol=1e-8)
    assert titles(maps) == [f"Plain primal-dual, n = {n}" for n in SIZES]
    cells = [text.get_text() for text in maps.axes[0].texts]
    assert cells[:3] == ["312", "208", "312"] and cells[4] == "160"
    legends = [ax.get_legend().get_texts() for ax in sweeps.growth(swept, tol=1e-8).axes]
    assert [len(texts) for texts in legends] == [3] * 5
    assert legends[0][0].get_text().startswith("σ=0.05: 0.25")
    (ax,) = sweeps.digits(swept, algorithm="long_step", sigma=0.1, size=16).axes
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[6, 120], [8, 160]]))
    with pytest.raises(ValueError, match="varies both sigma and r"):
        sweeps.heat_maps(swept, algorithm="mehrotra")


def test_the_published_runs_can_be_plotted():
    chosen = {"experiment": "parameters", "variant": "sigma_r", "family": "gaussian"}
    figure = sweeps.heat_maps(ROOT / "results/published", **chosen)
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()][:2] == ["0.5", "0.9"]


def test_a_best_setting_that_changes_with_n_is_said_to(synthetic):
    grow(synthetic, lambda n: 50 * n**0.3, sigma=0.1, seeds=range(6))
    grow(synthetic, lambda n: 220, sigma=0.3, seeds=range(6))
    (best,) = best_settings(synthetic.runs())
    assert (best.setting, best.beaten_at) == ("σ=0.1", {"n = 256": "σ=0.3"})
    assert "That changes with n: better is σ=0.3 at n = 256." in str(best)


def test_an_early_failure_is_no_gain(synthetic):
    grow(synthetic, lambda n: 2, sigma=0.01, status="numerical_failure")
    grow(synthetic, lambda n: 50, sigma=0.1)
    (best,) = best_settings(synthetic.runs())
    assert (best.setting, best.ties) == ("σ=0.1", [])


def test_among_equal_settings_one_is_seldom_ruled_out():
    rng = np.random.default_rng(0)
    tables = (pd.DataFrame(rng.normal(size=(15, 9)), columns=list("abcdefghi")) for _ in range(100))
    assert sum("a" not in unbeaten(table) for table in tables) <= 9  # 5 are expected at most


def test_the_held_out_count_does_not_flatter_the_luckiest(synthetic):
    for sigma in np.linspace(0.1, 0.5, 20):
        grow(synthetic, lambda n: 100, sigma=sigma, noise=0.3, sizes=[64], seeds=range(5))
    (best,) = best_settings(synthetic.runs())
    assert best.count < 0.9 * 100 and best.held_out > 1.05 * best.count
