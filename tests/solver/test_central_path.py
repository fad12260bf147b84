import numpy as np
import pytest

import ipm
from ipm.central_path import analytic_centre, central_point
from ipm.central_path.plot import plot_central_path
from ipm.instances import Gaussian, KleeMinty
from ipm.methods import METHODS, configure

TRIANGLE = ipm.LinearProgram([1, 2], [[1, 1]], -np.inf, 3, maximize=True)


@pytest.mark.parametrize("mu", [1e3, 1.0, 1e-6])
def test_the_point_solves_the_path_equations(mu):
    lp = Gaussian(n=30).build().lp
    x, y, s = central_point(lp, mu)
    np.testing.assert_allclose(x * s, mu, rtol=1e-9)
    np.testing.assert_allclose(lp.A @ x, lp.row_lower, atol=1e-8)
    np.testing.assert_allclose(lp.A.T @ y + s, lp.c, atol=1e-8)


def test_the_point_is_found_on_the_winding_cube():
    cube = KleeMinty(5).build()
    y = central_point(cube.lp, 1.0, cube.multiplicity)[1]
    np.testing.assert_allclose(y, cube.start[1], rtol=1e-7)


def test_analytic_centres():
    np.testing.assert_allclose(analytic_centre(TRIANGLE), [1, 1])
    np.testing.assert_allclose(analytic_centre(ipm.LinearProgram([1], [], [], [], 2, 8)), [5])


def test_what_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="bounded feasible set"):
        analytic_centre(ipm.LinearProgram([1, 1], [[1, 1]], 1, np.inf))
    with pytest.raises(ValueError, match="interior points"):
        central_point(ipm.LinearProgram.standard([[1, 1]], [0], [1, 1]), 1.0)
    with pytest.raises(ValueError, match="two columns"):
        plot_central_path(Gaussian(n=4).build().lp)


def test_the_plot_follows_each_method_to_the_optimum():
    plane, products = plot_central_path(TRIANGLE, ["mty", "long_step"]).axes
    ends = {line.get_label().split()[0]: line.get_xydata()[-1] for line in plane.lines}
    np.testing.assert_allclose(
        [ends[k] for k in ("central", "mty", "long_step")], [[0, 3]] * 3, atol=0.02
    )
    assert (len(products.lines), len(products.patches)) == (2, 4)


def drawn(*arguments, **keywords):
    """Each line of the left panel, by its entry in the legend."""
    figure = plot_central_path(*arguments, **keywords)
    entries = [text.get_text() for text in figure.legends[0].get_texts()]
    return dict(zip(entries, (line.get_xydata() for line in figure.axes[0].lines), strict=True))


def test_settings_reach_the_solver_and_the_legend_shows_no_status():
    # Full steps halve the gap, and 2^10 is the first power above a thousand.
    label = list(drawn(TRIANGLE, ["infeasible"], sigma=0.5))[-1]
    assert label == "infeasible-start method (10 iterations)"
    assert list(drawn(TRIANGLE, ["infeasible"], sigma=0.5, tol=1e-6))[-1].endswith(
        "(20 iterations)"
    )
    assert "then iteration_limit" in list(drawn(TRIANGLE, ["infeasible"], max_iter=1))[-1]


def test_runs_are_labelled_by_their_keys_or_by_what_sets_them_apart():
    runs = [configure(METHODS["long_step"], sigma=0.2), {"algorithm": "long_step", "sigma": 0.5}]
    labels = [label.partition(" (")[0] for label in drawn(TRIANGLE, runs, gamma=0.2)]
    assert labels[3:] == ["long_step sigma=0.2", "long_step sigma=0.5"]
    named = {"own": {"algorithm": "infeasible", "sigma": 0.5}, "shared": "infeasible"}
    assert list(drawn(TRIANGLE, named, sigma=0.4))[3:] == [
        "own (10 iterations)",
        "shared (8 iterations)",
    ]
    lines = plot_central_path(TRIANGLE, named, {"own": "red", "infeasible": "blue"}).axes[0].lines
    assert [line.get_color() for line in lines[3:]] == ["red", "blue"]


@pytest.mark.parametrize(
    ("algorithm", "start", "first"),
    [
        ("long_step", (2, 0.5), (2, 0.5)),
        ("infeasible", np.array([0.0, 1.0]), (0, 1)),
        ("mehrotra", [4, -1], (4, -1)),
        ("mehrotra", "ones", (0, 0)),
    ],
)
def test_a_run_goes_from_the_chosen_start_to_the_optimum(algorithm, start, first):
    *_, points = drawn(TRIANGLE, [algorithm], start=start).values()
    np.testing.assert_allclose(points[0], first)
    np.testing.assert_allclose(points[-1], [0, 3], atol=0.02)


@pytest.mark.parametrize(
    ("lp", "vertices"),
    [
        (
            ipm.LinearProgram([2, 3], [[1, 2], [3, 1]], [4, 6], np.inf),
            [(1.6, 1.2), (0, 6), (4, 0)],
        ),
        (ipm.LinearProgram([1, 2], [], [], []), [(0, 0)]),
        (  # a strip, whose two vertices are both optimal
            ipm.LinearProgram([1, 1], [[1, 1], [1, -1]], [0.7, -0.3], [np.inf, 0.1]),
            [(0.2, 0.5), (0.4, 0.3)],
        ),
    ],
)
def test_an_unbounded_feasible_set_is_drawn_around_its_vertices(lp, vertices):
    plane = plot_central_path(lp, ["mty"]).axes[0]
    path, _, run = plane.lines  # and no analytic centre
    assert all(plane.viewLim.contains(*point) for point in [*vertices, *run.get_xydata()])
    assert 0.1 < plane.viewLim.width < 20 and not plane.viewLim.contains(*path.get_xydata()[0])
    region = plane.patches[0].get_path()
    assert region.contains_point((50, 50)) and not region.contains_point((-1, -1))
    assert run.get_xydata()[-1] @ lp.c == pytest.approx(lp.c @ vertices[0], abs=0.02)


@pytest.mark.parametrize(
    ("lp", "keywords", "cause"),
    [
        (ipm.LinearProgram([-1, 2], [], [], []), {}, "status is unbounded"),
        (ipm.LinearProgram([1, 2], [[1, 1]], -np.inf, -1), {}, "status is infeasible"),
        (ipm.LinearProgram([1, 0], [], [], [], [0, -np.inf]), {}, "no vertex"),
        (ipm.LinearProgram([1, 0], [], [], []), {}, "interior points"),
        (TRIANGLE, {"start": (1, 1, 1)}, "start must have 2 entries"),
        (TRIANGLE, {"start": (2, 0.1)}, "short_step needs a start in"),
        (TRIANGLE, {"start": (9, 9)}, "short_step needs a feasible start"),
        (TRIANGLE, {"algorithms": ["infeasible"], "sigma": 2}, "sigma must be"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(lp, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        plot_central_path(lp, **keywords)
