"""Convex programs in everyday units, against answers in closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import xlogy

from ipm.nonlinear import solve
from ipm.nonlinear.jets import from_formulas
from tests.solver.convex_programs import FAMILIES, convex_program, in_units, rows, separable

# name: formulas, start, optimum
CASES = {
    "objective below -1e20 in a box": (
        {"f": lambda a: a**2 - 4e10 * a, "lower": 0, "upper": 1e11}, [1], -4e20),
    "start far below the optimum": ({"f": lambda a: 1e-10 * a**2 - a}, [1e-14], -2.5e9),
    "large budget": (
        {"f": lambda a, b: -0.3 * np.log(a) - 0.7 * np.log(b), "g": lambda a, b: [1e9 - a - b],
         "lower": 0}, [1, 1], -0.3 * np.log(3e8) - 0.7 * np.log(7e8)),
    "large cost beside a small slope": (
        {"f": lambda a, b: 1e9 * a + np.exp(b) - 2 * b, "lower": (0, -np.inf)},
        [1, 30], 2 - 2 * np.log(2)),
    "small inequality": (
        {"f": lambda a, b: a + 2 * b, "g": lambda a, b: [1e-9 * (a + b) - 3], "lower": 0},
        [1, 1], 3e9),
    "small equality": (
        {"f": lambda a, b: (a - 3) ** 2 + (b - 4) ** 2,
         "h": lambda a, b: [1e-5 * (a**2 + b**2 - 1)]}, [2, 1], 16),
    "stationary start": (
        {"f": lambda a, b: a**2 + 2 * b**2, "g": lambda a, b: [a**2 + b**2 - 1e4]}, [0, 0], 1e4),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_everyday_units(name, algorithm):
    formulas, x0, optimum = CASES[name]
    result = solve(from_formulas(**formulas), x0, algorithm)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-7)


def test_a_fixed_variable_needs_no_derivatives(algorithm):
    parts = lambda x: xlogy(x, x), lambda x: np.log(x) + 1, lambda x: 1 / x
    program = separable(*parts, equalities=rows(np.ones(4), 1), lower=0, upper=[1, 1, 1, 0])
    result = solve(program, [0.3, 0.3, 0.4, 0], algorithm)
    assert result.status == "optimal" and result.objective == pytest.approx(-np.log(3))


@pytest.mark.parametrize("utility", [np.log, lambda a: a**0.5])
def test_a_slope_that_fades_is_no_optimum(utility, algorithm):
    program = from_formulas(lambda a, b: -utility(a) - utility(b), lambda a, b: [10 - a], lower=0)
    assert solve(program, [1, 1], algorithm).status in ("unbounded", "numerical_failure")


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("seed", range(6))
def test_generated_programs(kind, seed):
    case = convex_program(kind, seed)
    result = solve(case.program, case.start)
    if (case.status, result.status) != ("unbounded", "numerical_failure"):
        assert result.status == case.status
        assert_allclose(result.objective, case.objective, 1e-6, 1e-6 * min(1, case.unit))
    assert "disagrees" not in result.message


@pytest.mark.parametrize(("seed", "may_fail"), [(22, False), (92, False), (153, True), (229, True)])
def test_round_off_far_along_a_ray_hides_no_contradiction(seed, may_fail):
    case = convex_program("infeasible", seed)
    status = solve(case.program, case.start).status
    assert status == "infeasible" or (may_fail and status == "numerical_failure")


def test_a_phase_one_that_stalls_may_still_have_a_certificate():
    case = convex_program("infeasible", 7)
    assert solve(case.program, case.start, "barrier").status == "infeasible"


@pytest.mark.parametrize("kind", ["log_utility", "cheapest_in_ball", "planted", "product"])
def test_the_steps_do_not_depend_on_the_units(kind):
    case = FAMILIES[kind](np.random.default_rng(0), 4)
    columns = 2.0 ** np.array([-30, 0, 12, 30])
    scaled = in_units(case, columns, lambda m: 2.0 ** (25 - 15 * np.arange(m)), 2.0**-40)
    first, second = (solve(c.program, c.start, max_iter=6).x for c in (case, scaled))
    assert_allclose(second / columns, first, rtol=1e-6)
