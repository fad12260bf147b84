"""Derivatives that disagree with the values are reported, in any units."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from ipm.nonlinear import Program, solve
from tests.solver.convex_programs import Case, in_units, rows, squares

BOWL = squares(np.eye(2), np.full(2, 3.0))
WRONG_ROW = replace(rows(-np.eye(2), -1), jacobian=lambda x: np.diag([-1, -1.1]))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gradient": lambda x: 2 * (x - 2)}, "gradient disagrees"),
        ({"gradient": lambda x: 2 * (x - [3, 3.01])}, "along x[1]"),
        ({"inequalities": WRONG_ROW}, "inequalities.jacobian disagrees"),
        (
            {"equalities": WRONG_ROW},
            "equalities.jacobian disagrees with finite differences in row 1",
        ),
    ],
)
def test_a_wrong_slope_withholds_the_verdict(changes, message, unit):
    case = Case(replace(BOWL, **changes), np.zeros(2), 0)
    case = in_units(case, np.array([unit, 1 / unit]), np.ones, unit)
    result = solve(case.program, case.start)
    assert result.status == "numerical_failure" and not result.verified
    assert message in result.message


def test_a_wrong_hessian_is_only_reported():
    result = solve(replace(BOWL, hessian=lambda x: 3 * np.eye(2)), [0, 0])
    assert result.status == "optimal" and result.x == pytest.approx([3, 3])
    assert "hessian disagrees" in result.message


def test_a_gradient_by_finite_differences_passes():
    def f(x):
        return np.exp(x).sum()

    program = Program(f, lambda x: approx_fprime(x, f), lambda x: np.diag(np.exp(x)), lower=1)
    result = solve(program, [2, 3])
    assert result.status == "optimal" and result.objective == pytest.approx(2 * np.e)
