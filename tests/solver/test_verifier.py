import numpy as np
import pytest

import ipm
from ipm.verify import verify_infeasible, verify_optimal, verify_unbounded
from tests.solver.support import KINDS, random_lp, reference

INF = np.inf
LP = ipm.LinearProgram([2, 3], [[1, 1], [1, 3]], -INF, [4, 6], maximize=True)


@pytest.mark.parametrize(
    ("x", "y", "fault"),
    [
        ([3, 1], [1.5, 0.5], None),
        ([3, 1.001], [1.5, 0.5], "primal_error"),
        ([3, 1], [1.5, 0.499], "dual_error"),
        ([3, 1], [-1.5, -0.5], "dual_error"),
        ([2, 1], [1.5, 0.5], "gap_error"),
    ],
)
def test_each_condition_is_checked(x, y, fault):
    found = verify_optimal(LP, np.array(x, float), np.array(y))
    assert found.ok == (fault is None)
    assert fault is None or getattr(found, fault) > 1e-5


def test_nan_is_never_optimal():
    assert not verify_optimal(LP, np.array([3, np.nan]), np.array([1.5, 0.5])).ok


def test_a_large_row_does_not_excuse_a_small_one():
    lp = ipm.LinearProgram([0, 0], np.eye(2), [1e10, 1], INF)
    assert not verify_optimal(lp, np.array([1e10, 0.5]), np.zeros(2)).ok


@pytest.mark.parametrize(("error", "ok"), [(1e-13, True), (1e-9, False)])
def test_only_noise_is_kept_from_leaning_on_a_distant_bound(error, ok):
    lp = ipm.LinearProgram([1], [[1]], 1, 1, 0, 1e10)
    assert verify_optimal(lp, np.ones(1), np.array([1 + error])).ok == ok


def test_a_huge_point_does_not_excuse_a_contradiction():
    lp = ipm.LinearProgram([0, 0], [[1, -1], [1, -1]], [1, -INF], [INF, 0])
    assert not verify_optimal(lp, np.array([1e10, 1e10]), np.zeros(2)).ok
    assert verify_infeasible(lp, np.array([1.0, -1.0])).ok
    assert not verify_infeasible(lp, np.array([-1.0, 1.0])).ok
    assert not verify_infeasible(lp, np.zeros(2)).ok


@pytest.mark.parametrize(
    ("A", "lower", "upper", "y"),
    [
        ([[1, 0]], [1e10], [INF], [1]),
        ([[1e-10, 0]], [1], [INF], [1]),
        ([[1, -1], [1, -1], [1, 1]], [0, 0, 1], [0, 0, INF], [1, -1, 1e-17]),
        ([[1, -1], [1, -1], [1, 1]], [0, 0, 1e10], [0, 0, INF], [1, -1, 1e-13]),
    ],
)
def test_bad_scaling_does_not_prove_a_feasible_lp_infeasible(A, lower, upper, y):
    lp = ipm.LinearProgram([0, 0], A, lower, upper)
    assert not verify_infeasible(lp, np.array(y, float)).ok
    assert ipm.solve(lp).status == "optimal"


def test_unboundedness_needs_a_ray_and_a_point():
    lp = ipm.LinearProgram([-1, 0], [[1, -1]], -INF, 1)
    point, ray = np.zeros(2), np.ones(2)
    assert verify_unbounded(lp, point, ray).ok
    assert not verify_unbounded(lp, np.array([5.0, 0.0]), ray).ok
    assert not verify_unbounded(lp, point, np.array([1.0, 0.9])).ok
    assert not verify_unbounded(lp, point, np.array([0.0, 1.0])).ok


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("tiny", ["costs", "bounds", "rows"])
def test_tiny_data_keep_their_status_and_optimum(kind, tiny):
    k_c, k_b, k_A = (1e-10 if tiny == name else 1.0 for name in ("costs", "bounds", "rows"))
    for seed in range(6):
        lp = random_lp(kind, seed)
        rows = k_b * k_A * lp.row_lower, k_b * k_A * lp.row_upper
        cols = k_b * lp.col_lower, k_b * lp.col_upper
        small = ipm.LinearProgram(k_c * lp.c, k_A * lp.A, *rows, *cols, maximize=lp.maximize)
        result, (status, optimum) = ipm.solve(small), reference(lp)
        assert result.status == status
        if status == "optimal":
            assert result.objective / (k_c * k_b) == pytest.approx(optimum - lp.offset, abs=1e-4)


@pytest.mark.parametrize(("size", "excess"), [(1e10, 10), (1e9, 1)])
def test_a_small_contradiction_between_large_right_sides_is_proved(size, excess):
    lp = ipm.LinearProgram([1, 2], [[1, 1], [-1, -1]], -INF, [size, -size - excess])
    assert ipm.solve(lp).status == "infeasible"
