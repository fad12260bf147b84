import numpy as np
import pytest

import ipm
from ipm.check.farkas import Cone, Ray, check_ray
from ipm.check.program import Minimisation
from ipm.driver import sharpening
from ipm.verify import verify_infeasible, verify_optimal, verify_unbounded
from tests.solver.support import KINDS, random_lp, reference
from tests.test_imports import GRAPH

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
def test_only_a_multiplier_at_round_off_level_ignores_a_distant_bound(error, ok):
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


def chain(links, factor=3.0):
    """The rows x[k + 1] − factor·x[k]."""
    return (np.eye(links + 1, k=1) - factor * np.eye(links + 1))[:-1]


@pytest.mark.parametrize("M", [1e6, 1e9, 1e12])
@pytest.mark.parametrize("switch", ["bound", "row"])
def test_a_big_m_excuses_no_violation(M, switch):
    """x ≥ 8 holds if the switch is on, which it must be."""
    on = (1, -INF) if switch == "bound" else (0, 1)
    lp = ipm.LinearProgram([1, 0], [[1, -M], [0, 1]], [8 - M, on[1]], INF, [0, on[0]], [INF, 1])
    assert verify_optimal(lp, np.array([8.0, 1]), np.array([1, M * (switch == "row")])).ok
    for x in ([0, 1], [7.99, 1], [0, 1 - 8 / M]):
        assert not verify_optimal(lp, np.array(x, float), np.zeros(2)).ok


@pytest.mark.parametrize("penalty", [1e9, 1e12])
def test_a_penalty_excuses_no_wrong_price(penalty):
    lp = ipm.LinearProgram([41, 82, penalty], [[1, 1, 0], [0, 0, 1]], [33, 63], INF, 0, 80)
    x = np.array([33.0, 0, 63])
    assert verify_optimal(lp, x, np.array([41, penalty])).ok
    assert not verify_optimal(lp, x, np.array([40.999, penalty])).ok
    assert not verify_optimal(lp, np.array([32.999, 0.001, 63]), np.array([41, penalty])).ok


def test_duals_cannot_buy_an_excuse_by_growing():
    lp = ipm.LinearProgram([1, 2], [[1, 1], [-1, -1]], [1, -1], INF)
    assert verify_optimal(lp, np.array([1.0, 0]), np.array([1e6 + 1, 1e6])).ok
    assert not verify_optimal(lp, np.array([0.0, 1]), np.array([1e17, 1e17])).ok


def test_a_tiny_error_that_a_chain_magnifies_is_no_optimum():
    first, last = np.eye(23)[[0, -1]]
    infeasible = ipm.LinearProgram(0 * first, np.vstack([chain(22), first]), -INF, 0, last)
    assert not verify_optimal(infeasible, 3.0 ** np.arange(-22, 1), np.zeros(23)).ok
    unbounded = ipm.LinearProgram(-first, chain(22), 0, INF)
    assert not verify_optimal(unbounded, np.zeros(23), 3.0 ** -np.arange(1, 23)).ok
    assert ipm.solve(infeasible, presolve=False).status == "infeasible"
    assert ipm.solve(unbounded, presolve=False).status == "unbounded"


@pytest.mark.parametrize("links", [22, 40])
def test_a_ray_that_misses_a_row_by_a_hair_is_no_proof(links):
    first, last = np.eye(links + 1)[[0, -1]]
    limits = np.append(np.zeros(links), 1)
    lp = ipm.LinearProgram(-last, np.vstack([chain(links), first]), -INF, limits)
    assert not verify_unbounded(lp, 0 * first, 3.0 ** np.arange(-links, 1)).ok


def test_a_part_that_cancels_hides_no_miss():
    """x₂ = 1e10 is feasible. The rows that say x₁ = x₂ twice over must not drown the 1e-10."""
    lp = ipm.LinearProgram([0, 0], [[1, -1], [-1, 1], [0, 1e-10]], [0, 0, 1], INF, -INF)
    assert not verify_infeasible(lp, np.array([1.0, 1.0, 2.0**-20])).ok


def test_a_rough_certificate_counts_if_an_exact_one_is_beside_it():
    lp = ipm.LinearProgram([0, 0], [[0.1, 0.2], [0.3, 0.6]], [1, -INF], [INF, 2], -INF)
    assert verify_infeasible(lp, np.array([3 + 1e-9, -1])).certificate_error < 1e-15
    assert not verify_infeasible(lp, np.array([3 + 1e-3, -1])).ok
    assert ipm.solve(lp, presolve=False).status == "infeasible"


def test_a_point_of_the_wrong_size_is_refused():
    with pytest.raises(ValueError, match="x must have 2 entries"):
        verify_optimal(LP, np.zeros(3), np.zeros(2))


@pytest.mark.parametrize(("angle", "padding"), [(1e-10, 1e6), (1e-11, 1e5), (3e-12, 1e4)])
def test_rows_that_cancel_pass_no_residual_off_as_round_off(angle, padding):
    """The first two rows meet at 1/angle. The others say twice over that x₁ + x₂ = x₃."""
    A = [[1, -1, 0], [-1, 1 + angle, 0], [1, 1, -1], [-1, -1, 1]]
    lp = ipm.LinearProgram([0, 0, 0], A, [1, 0, 0, 0], INF, -INF)
    ray = Ray(Cone.of(Minimisation(lp), "infeasible"), np.array([1, 1, padding, padding]) / padding)
    assert not ray.violations.any()
    assert not check_ray(ray, tol=1e-14).ok
    assert not verify_infeasible(lp, ray.entries, tol=1e-14).ok


def test_a_thin_certificate_needs_its_further_digits(monkeypatch):
    lp = ipm.LinearProgram([0], [[3], [7]], [3, -INF], [INF, 7 - 1e-5], -INF)
    assert verify_infeasible(lp, np.array([1, -3 / 7])).ok
    monkeypatch.setattr(sharpening, "_with_more_digits", lambda ray: ())
    assert not verify_infeasible(lp, np.array([1, -3 / 7])).ok


def test_the_check_factorises_nothing():
    used = {name for module in GRAPH if module.startswith("ipm.check") for name in GRAPH[module]}
    solver = {name for name in used if name.startswith(("ipm.linalg", "ipm.driver", "ipm.prepare"))}
    assert solver == {"ipm.linalg.exact", "ipm.linalg.products"}
