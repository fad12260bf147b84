"""The verifier, the inertia count and the MFCQ test."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from ipm.instances.smooth import PROGRAMS
from ipm.nonlinear import Constraints, Program, mfcq, phases, solve
from ipm.nonlinear.factor import Factor, WrongInertiaError
from ipm.nonlinear.jets import from_formulas
from ipm.nonlinear.model import Model
from ipm.nonlinear.units import units_at
from ipm.nonlinear.verify import verify_infeasible, verify_optimal, verify_unbounded
from ipm.result import Verification

PARABOLA = PROGRAMS["parabola"].program


def judged(check, program, x, *duals, start=None, **keywords):
    model = Model(program, len(x))
    point, units = model.at(np.array(x, float)), units_at(model.at(np.array(start or x, float)))
    with np.errstate(all="ignore"):
        return check(point, *(np.array(y, float) for y in duals), units, **keywords)


@pytest.mark.parametrize(
    ("x", "y", "broken"),
    [
        ([0, 1], [1, 0], None),
        ([-1e-3, 1], [1, 0], "primal_error"),
        ([0, 1], [1.001, 0], "dual_error"),
        ([-0.75, 0.5], [1, -1], "dual_error"),  # stationary, with a wrong sign
        ([1e-3, 1], [1, 0], "gap_error"),
        ([0, 1], [0, 0], "dual_error"),  # only absent bounds could balance the gradient
    ],
)
def test_kkt_check(x, y, broken):
    check = judged(verify_optimal, PARABOLA, x, y, tol=1e-8)
    assert check.ok == (broken is None)
    assert broken is None or getattr(check, broken) > 1e-4


@pytest.mark.parametrize(
    ("formulas", "x"),
    [
        ({"f": lambda a: -np.log(a), "lower": 0}, [1e12]),  # a tiny slope times a large value
        ({"f": lambda a: (1e-10 * a - 1) ** 2}, [0]),  # a tiny slope over a long way
        ({"f": lambda a: a * np.log(a), "lower": 0}, [1e-20]),  # curvature that soon fades
        ({"f": lambda a: 1e-12 * (a - 1) ** 2}, [2]),
        ({"f": lambda a, b: a + b + (a + 3 * b) ** 2 / 2}, [-3e16, 1e16]),  # like round-off
        ({"f": lambda a: a * a - 2e8 / 3 * a + 1e16 / 9}, [1e8 / 3]),  # f itself is round-off
    ],
)
def test_small_residuals_do_not_make_an_optimum(formulas, x):
    program = from_formulas(**formulas)
    assert not judged(verify_optimal, program, x, [], start=[1] * len(x), tol=1e-8).ok


def test_nothing_is_optimal_without_the_check(monkeypatch, algorithm):
    monkeypatch.setattr(phases, "verify_optimal", lambda *arguments: Verification(False))
    assert solve(PARABOLA, [1, 1], algorithm, max_iter=80).status != "optimal"


@pytest.mark.parametrize(
    ("g", "y", "ok"),
    [
        (lambda a, b: [a - 1, -a], [1, 1], True),
        (lambda a, b: [a - 1, -a], [2, 1], False),
        (lambda a, b: [a + 1, -a], [-1, -1], False),
        (lambda a, b: [a, -a], [1, 1], False),
        (lambda a, b: [1e-9 * a - 1], [1], False),
        (lambda a, b: [a - 1, 1e-10 * b - a], [1, 1], False),
        (lambda a, b: [a - 1, 1e-10 * b - b**2 - a], [1, 1], True),
    ],
)
def test_certificate_check(g, y, ok):
    assert judged(verify_infeasible, from_formulas(lambda a, b: a, g), [0, 0], y).ok == ok


@pytest.mark.parametrize(
    ("x", "lower", "ok"),
    [
        ([-1e21, 1], -np.inf, True),
        ([-1e21, -1], -np.inf, False),
        ([-9, 1], -np.inf, False),
        ([-1e19, 1], -1e19, False),
    ],
)
def test_unboundedness_check(x, lower, ok):
    program = from_formulas(lambda a, b: a, lambda a, b: [b], lower=lower)
    assert judged(verify_unbounded, program, x, start=[1e-3, 1]).ok == ok


@pytest.mark.parametrize("n", [10, 300])
def test_inertia_sees_only_curvature_along_the_equalities(n):
    def saddle_matrix(negative_at):
        diagonal = np.where(np.arange(n) == negative_at, -1.0, 1.0)
        E = sp.eye_array(3, n)
        return sp.block_array([[sp.diags_array(diagonal), E.T], [E, None]], format="coo")

    factor, rhs = Factor(saddle_matrix(0), n, 3), np.arange(n + 3.0)
    assert factor.dense == (n == 10)
    assert_allclose(saddle_matrix(0) @ factor.solve(rhs), rhs, atol=1e-9)
    with pytest.raises(WrongInertiaError):
        Factor(saddle_matrix(5), n, 3)


def test_mfcq_worked_example():
    def g(a, b, c):
        return [a**2 + b**2 + c**2 + 3, 2 * a - 4 * b + c**2 + 1, -5 * a + 3 * b + 2]

    found = mfcq(from_formulas(lambda a, b, c: a**2 - b**2, g, lower=0), [1, 1, 1])
    assert found and found.active.tolist() == [1, 2] and found.active_lower.size == 0
    assert (np.array([[2, -4, 2], [-5, 3, 0]]) @ found.direction > 0).all()
    assert min(g(*(1 + found.direction / 10))) > 0


def test_mfcq_at_a_computed_solution():
    instance = PROGRAMS["hs71"]
    x = solve(instance.program, instance.start()).x
    found = mfcq(instance.program, x)
    assert found.holds and (found.active.tolist(), found.active_lower.tolist()) == ([0], [0])
    assert found.direction[0] > 0 and abs(x @ found.direction) < 1e-7


@pytest.mark.parametrize(
    ("constraints", "holds", "independent"),
    [
        ({"g": lambda a, b: [a + 1]}, True, True),
        ({"g": lambda a, b: [a, 2 * a, 1e-9 * b], "upper": (1, 1)}, True, True),
        ({"h": lambda a, b: [a, 1e-9 * b]}, True, True),
        ({"g": lambda a, b: [a + b], "upper": 0}, False, True),
        ({"g": lambda a, b: [-(a**3) - b, b]}, False, True),
        ({"g": lambda a, b: [-(a**2)]}, False, True),
        ({"g": lambda a, b: [a], "h": lambda a, b: [a - b**2]}, False, True),
        ({"h": lambda a, b: [a + b, 3 * a + 3 * b + a**2]}, False, False),
        ({"h": lambda a, b: [a, b, a + b]}, False, False),
        ({"h": lambda a, b: [a * b]}, False, False),
    ],
)
def test_mfcq_verdicts(constraints, holds, independent):
    found = mfcq(from_formulas(lambda a, b: a, **constraints), [0, 0])
    assert (found.holds, found.independent_equalities) == (holds, independent)
    assert (found.direction is None) == (independent and not holds)


@pytest.mark.parametrize("closed", [False, True])
def test_mfcq_finds_one_dependence_among_thousands_of_rows(closed):
    n = 2000
    cycle = sp.eye_array(n, format="csr") - sp.eye_array(n, k=1) - sp.eye_array(n, k=1 - n)
    rows = Constraints.linear(cycle if closed else cycle[:-1], 0)
    program = Program(np.sum, np.ones_like, np.diag, equalities=rows, lower=0)
    assert mfcq(program, np.zeros(n)).holds != closed


def test_mfcq_refuses_an_infeasible_point():
    with pytest.raises(ValueError, match="violates a constraint by 3"):
        mfcq(PARABOLA, [0, 2])
