import numpy as np
import pytest

import ipm
from ipm.central_path import analytic_centre, central_point
from ipm.central_path.plot import plot_central_path
from ipm.instances import Gaussian, KleeMinty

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
