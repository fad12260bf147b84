"""Programs that break a plain Newton iteration, and programs without a solution."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ipm.nonlinear import Program, solve
from ipm.nonlinear.jets import from_formulas


def disc(a, b):
    return 1 - a**2 - b**2


def norm(a, b):
    return a**2 + b**2


# name: formulas, start, optimum
SOLVABLE = {
    "start at a maximum": ({"f": lambda a: -(a**2), "lower": -1, "upper": 1}, [0], -1),
    "path into a saddle": ({"f": lambda a, b: a**2 - b**2 + b**4}, [1, 0], -0.25),
    "constrained maximum": ({"f": lambda a, b: a, "h": lambda a, b: [disc(a, b)]}, [1, 0], -1),
    "zero Jacobian": ({"f": lambda a, b: a, "h": lambda a, b: [disc(a, b)]}, [0, 0], -1),
    "most violated start": ({"f": norm, "g": lambda a, b: [-disc(a, b)]}, [0, 0], 1),
    "dependent equalities": (
        {"f": norm, "h": lambda a, b: [a + b - 1, 2 * a + 2 * b - 2]}, [5, 5], 0.5),
    "contradictory linearisations": (
        {"f": lambda a: a**2, "h": lambda a: [a - 1, a**2 - 1]}, [5], 1),
    "steps jam at the bounds": (
        {"f": lambda a, b, c: a, "h": lambda a, b, c: [a**2 - b - 1, a - c - 0.5],
         "lower": (-np.inf, 0, 0)}, [-2, 3, 1], 1),
    "distant feasible set": ({"f": lambda a: a, "g": lambda a: [1e-6 * a - 1]}, [0], 1e6),
    "large objective": ({"f": lambda a, b: 1e9 * a, "g": lambda a, b: [disc(a, b)]}, [5, 5], -1e9),
    "large constraint": ({"f": lambda a, b: a, "g": lambda a, b: [1e9 * disc(a, b)]}, [5, 5], -1),
    "fixed variable": (
        {"f": lambda a, b: (a - b) ** 2 + b, "lower": (2, 0), "upper": (2, 9)}, [5, 5], 1.75),
    "full step leaves the domain": ({"f": lambda a: a - np.log(a)}, [50], 1),
    "local minimum of the violation": (
        {"f": lambda a: a**2, "g": lambda a: [a**4 - a**2 - 1]}, [0], (1 + 5**0.5) / 2),
    "saddle of the violation": (
        {"f": lambda *x: sum(v**2 for v in x),
         "g": lambda a, *x: [a**2 - sum(v**2 for v in x) - 1]}, [0] * 30, 1),
}  # fmt: skip


@pytest.mark.parametrize("name", SOLVABLE)
def test_solves(name, algorithm):
    formulas, x0, optimum = SOLVABLE[name]
    result = solve(from_formulas(**formulas), x0, algorithm)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-7)


def test_second_order_correction_keeps_full_steps_near_a_solution():
    program = from_formulas(lambda a, b: -2 * disc(a, b) - a, h=lambda a, b: [disc(a, b)])
    result = solve(program, [np.cos(0.3), np.sin(0.3)])
    assert result.objective == pytest.approx(-1)
    assert {row.step for row in result.trace[1:]} == {1}


def test_functions_are_called_only_within_the_bounds(algorithm):
    seen = []

    def entropy(x):
        seen.append(x[0])
        return x[0] * math.log(x[0])

    program = Program(entropy, lambda x: np.log(x) + 1, lambda x: 1 / x, lower=0, upper=3)
    assert solve(program, [-7], algorithm).x == pytest.approx([1 / math.e])
    assert 0 < min(seen) <= max(seen) < 3


@pytest.mark.parametrize(
    ("formulas", "y", "lam", "z"),
    [
        ({"g": lambda a, b: [a - b - 1, b - a]}, [0.5, 0.5], [], [0, 0]),
        ({"g": lambda a, b: [disc(a, b), a - 1.0001]}, [1 / 3, 2 / 3], [], [0, 0]),
        ({"h": lambda a, b: [a + b - 1, a + b - 2]}, [], [-0.5, 0.5], [0, 0]),
        ({"h": lambda a, b: [a + b + 1], "lower": 0}, [], [-1], [1, 1]),
    ],
)
def test_infeasible_programs_get_a_certificate(formulas, y, lam, z, algorithm):
    result = solve(from_formulas(norm, **formulas), [5, 4], algorithm)
    assert result.status == "infeasible" and result.verified and np.isnan(result.objective)
    found = result.inequality_duals, result.equality_duals, result.bound_duals
    assert_allclose(np.concatenate(found), [*y, *lam, *z], atol=1e-4)


def test_unbounded_program(algorithm):
    result = solve(from_formulas(lambda a, b: b**2 - a, lower=0), [5, 5], algorithm)
    assert (result.status, result.objective) == ("unbounded", -np.inf)
    assert result.x[0] >= 1e20


@pytest.mark.parametrize(
    ("formulas", "reason", "optimum"),
    [
        ({"f": norm, "g": lambda a, b: [a + b - 1, 1 - a - b]}, "strictly inside", 0.5),
        ({"f": lambda a, b: a + 1, "lower": 0}, "diverge", 1),
    ],
)
def test_only_the_barrier_needs_a_central_path(formulas, reason, optimum):
    program = from_formulas(**formulas)
    result = solve(program, [5, 5], "barrier")
    assert result.status == "numerical_failure" and reason in result.message
    assert solve(program, [5, 5]).objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("formulas", "optimum"),
    [
        ({"f": lambda a, b: (a - 2) ** 2 + 1, "g": lambda a, b: [b - a]}, 1),
        ({"f": lambda a, b: b, "g": lambda a, b: [disc(a, b - 1)]}, 0),
        ({"f": lambda a, b: a**2 + 3 * b**2, "lower": 0}, 0),
        ({"f": lambda a, b: np.exp(a) - 1 - a + np.exp(b) + np.exp(-b) - 2}, 0),
    ],
    ids=["optima without end", "zero at the origin", "zero multipliers", "constants that cancel"],
)
def test_optima_at_which_the_terms_vanish(formulas, optimum):
    result = solve(from_formulas(**formulas), [3, 3])
    assert result.status == "optimal" and result.objective == pytest.approx(optimum, abs=1e-8)


def test_regularisation_keeps_x_from_drifting_where_the_objective_is_flat():
    program = from_formulas(lambda a, b, c: a + 0.3 * b, lambda a, b, c: [a + 0.3 * b - 1, c - a])
    result = solve(program, [1, 2, 3])
    assert result.objective == pytest.approx(1) and abs(result.x).max() < 100


def test_penalty_outweighs_a_rise_of_the_objective_towards_the_equalities():
    result = solve(from_formulas(lambda a, b: b**2 - a**2, h=lambda a, b: [a]), [3, 1])
    assert (result.status, result.iterations) == ("optimal", 2)


def test_nonconvex_program_is_not_called_infeasible_without_a_proof():
    result = solve(from_formulas(norm, lambda a, b: [norm(a, b) - 9], lower=-1, upper=1), [0, 0])
    assert result.status == "numerical_failure" and "neither" in result.message


def test_wrong_gradient_is_not_called_optimal(algorithm):
    program = Program(lambda x: x @ x, lambda x: 1 - 2 * x, lambda x: 2 * np.eye(2))
    result = solve(program, [3, 3], algorithm)
    assert result.status == "numerical_failure" and not result.verified
    assert "derivatives" in result.message
