"""One suite for every back end and form."""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from ipm.instances import Gaussian, IllConditioned, Sparse, Staircase
from ipm.linalg import backends
from ipm.linalg.exact import exact_sums
from ipm.linalg.pattern import Pattern
from ipm.linalg.products import Compressed
from ipm.linalg.reduced import SparseReducedMatrix
from ipm.linalg.refinement import refine
from ipm.linalg.system import LAST_RESORT, NewtonSystem
from tests.solver.support import assert_agrees, random_lp

every_system = pytest.mark.parametrize(
    ("form", "backend"),
    list(product(["normal", "augmented", "transposed"], ["dense", "supernodal"])),
)


def matrix(m, n, density):
    A = sp.random_array((m, n), density=density, rng=np.random.default_rng(0))
    return sp.csc_array(A + sp.eye_array(m, n))


@every_system
@pytest.mark.parametrize("density", [0.05, 1.0])
@pytest.mark.parametrize("dependent", [False, True])
def test_one_analysis_serves_many_factorisations(form, backend, density, dependent):
    rng, A = np.random.default_rng(1), matrix(30, 70, density)
    if dependent:
        A = sp.vstack([A, A[[0]] + A[[1]], sp.csc_array((1, 70))], format="csc")
    if form == "transposed":  # without a slack, a row is only met to its regularised pivot
        A, form = with_slacks(A), "transposed normal"
    system, n = NewtonSystem(A, form.split()[0], backend, Counter()), A.shape[1]
    assert system.name == f"{form}/{backend}"
    allowed = 1e-3 if form == "augmented" else 1e-7  # refinement makes up for early pivots
    for _ in range(3):
        d, f, g = 10 ** rng.uniform(-2, 2, n), rng.normal(size=n), A @ rng.normal(size=n)
        system.factor(d, early_pivots=1e-9)
        dx, dy = system.solve(f, g)
        np.testing.assert_allclose(A.T @ dy - d * dx, f, atol=allowed)
        np.testing.assert_allclose(A @ dx, g, atol=allowed)


@every_system
def test_general_lps_solve(form, backend):
    for kind in ("feasible", "rank_deficient", "infeasible", "unbounded"):
        lp = random_lp(kind, 5, size=12)
        assert_agrees(ipm.solve(lp, form=form, backend=backend, presolve=False), lp)


@every_system
def test_iterates_do_not_depend_on_the_linear_algebra(form, backend):
    instance = Sparse(n=120).build()
    settings = {"start": instance.start, "tol": 1e-5}
    runs = [
        ipm.solve(instance.lp, "mty", **settings, **choice)
        for choice in ({}, {"form": form, "backend": backend})
    ]
    np.testing.assert_allclose(*([row.mu for row in run.trace] for run in runs), rtol=1e-6)


def chosen(A):
    return NewtonSystem(sp.csc_array(A), "auto", "auto", Counter()).name


def test_the_choice_follows_the_structure():
    stairs = Staircase(n=4000).build().lp.A
    assert chosen(Gaussian(n=300).build().lp.A) == "normal/dense"
    assert chosen(stairs) == "normal/supernodal"
    assert chosen(sp.hstack([stairs, np.ones((stairs.shape[0], 2))])) == "augmented/supernodal"
    assert chosen(with_slacks(matrix(3000, 100, 0.04))) == "transposed normal/dense"


def test_qdldl_reports_a_failure_after_a_success():
    backend = backends.Qdldl(Pattern(np.array([0, 2, 3]), np.array([0, 1, 1], np.int32)))
    backend.factor(np.array([2.0, 1.0, 2.0]))
    with pytest.raises(backends.FactorisationError, match="pivot 2"):
        backend.factor(np.array([1.0, 1.0, 1.0]))


def with_slacks(A):
    return sp.hstack([A, sp.eye_array(A.shape[0])], format="csc")


def tall_lp(equalities):
    """Free columns, many inequalities, and equalities of which the last is dependent."""
    rng = np.random.default_rng(0)
    A, E = rng.normal(size=(400, 20)), rng.normal(size=(equalities, 20))
    rows = np.vstack([A, E, E.sum(axis=0)])
    lower = np.append(np.full(400, -np.inf), np.zeros(equalities + 1))
    upper = np.append(rng.uniform(1, 2, 400), np.zeros(equalities + 1))
    return ipm.LinearProgram(rng.normal(size=20), rows, lower, upper, -np.inf, np.inf)


@pytest.mark.parametrize("equalities", [0, 5])
@pytest.mark.parametrize("algorithm", ["auto", "hsd", "long_step"])
def test_tall_lps_solve_transposed_and_terminate_finitely(algorithm, equalities):
    lp = tall_lp(equalities)
    result = ipm.solve(lp, algorithm, finite_termination=True)
    assert_agrees(result, lp)
    assert result.linear_algebra == "transposed normal/dense"
    assert (~result.partition.rows[:400]).sum() == 20 - equalities


def test_a_heavy_factor_becomes_precise_only_as_a_last_resort():
    light, heavy = Staircase(n=400).build().lp.A, matrix(1500, 1600, 0.01)
    assert NewtonSystem(light, "auto", "auto", Counter()).become_precise()
    assert not NewtonSystem(heavy, "auto", "auto", Counter()).become_precise()
    assert NewtonSystem(heavy, "auto", "auto", Counter()).become_precise(LAST_RESORT)


@every_system
def test_the_precise_factorisation_solves_rows_that_are_parallel_to_ten_digits(form, backend):
    A = sp.csc_array([[1, 1, 1, 0], [2.0**33, 2.0**33 + 1, 2.0**33 + 2, 1]])
    system = NewtonSystem(A, form, backend, Counter())
    assert system.become_precise()
    system.factor(np.ones(4), np.full(2, 1e-15))
    dx, _ = system.solve(np.zeros(4), np.array([0.0, 3.0]))
    np.testing.assert_allclose(dx, [-1, 0, 1, 1], atol=1e-7)


def test_exact_sums_lose_nothing_to_cancellation():
    rng = np.random.default_rng(0)
    A, v = matrix(9, 40, 0.5), rng.normal(size=40) * 10 ** rng.uniform(-8, 8, 40)
    first = -(A @ v)
    sums = exact_sums(Compressed.columns_of(A).transpose(9), v, first)
    for row, start, value in zip(A.toarray(), first, sums.value, strict=True):
        exact = Fraction(start) + sum(
            Fraction(a) * Fraction(b) for a, b in zip(row, v, strict=True)
        )
        assert value == pytest.approx(float(exact), rel=1e-10, abs=0)


def test_a_dense_ill_conditioned_lp_may_become_precise():
    assert ipm.solve(IllConditioned(n=512, seed=5).build().lp, presolve=False).status == "optimal"


def test_a_feasible_method_becomes_precise_before_its_errors_build_up():
    instance = IllConditioned(n=128, seed=4).build()
    result = ipm.solve(instance.lp, "short_step", start=instance.start)
    assert result.status == "optimal"
    assert max(row.proximity for row in result.trace) < 3 / 40


@pytest.mark.parametrize("backend", ["qdldl", "cholmod", "lu"])
def test_the_names_of_retired_back_ends_stand_for_auto(backend):
    result = ipm.solve(Staircase(n=800).build().lp, backend=backend)
    assert (result.status, result.linear_algebra) == ("optimal", "normal/supernodal")
    assert result.settings["backend"] == "auto"


def test_a_failed_factorisation_is_retried_and_counted(monkeypatch):
    instance, deltas = Staircase(n=400).build(), []
    settings = {"start": instance.start, "backend": "supernodal"}
    unbroken = ipm.solve(instance.lp, "long_step", **settings)
    factor = SparseReducedMatrix.factor

    def fail_once(self, d, delta, *floors):
        deltas.append(delta)
        if len(deltas) == 3:
            raise backends.FactorisationError("on purpose")
        factor(self, d, delta, *floors)

    monkeypatch.setattr(SparseReducedMatrix, "factor", fail_once)
    result = ipm.solve(instance.lp, "long_step", **settings)
    assert result.iterations == len(deltas) == unbroken.iterations + 1
    assert deltas[3] == 100 * deltas[2]


def test_refinement_repairs_directions_that_plain_refinement_would_barely_move():
    diagonal = np.array([1.0, 2.0, 1e-4, 1e-5])
    solution, rhs = np.zeros(4), np.ones(4)
    left = refine(solution, rhs, lambda v: diagonal * v, lambda r: r / (diagonal + 1e-3), rhs * 1e9)
    assert left <= 1
    np.testing.assert_allclose(solution, 1 / diagonal, rtol=1e-8)


@pytest.mark.parametrize("algorithm", ["infeasible", "mehrotra", "hsd"])
def test_a_light_factor_becomes_precise_at_the_first_harmful_direction(algorithm):
    lp = IllConditioned(n=128, seed=4).build().lp
    assert ipm.solve(lp, algorithm, presolve=False).status == "optimal"


@pytest.mark.parametrize("algorithm", ["mehrotra", "infeasible"])
def test_a_method_without_a_fallback_gets_more_digits_before_harm_is_done(algorithm):
    lp = ipm.instances.IllConditioned(n=1024, seed=2).build().lp
    assert ipm.solve(lp, algorithm, presolve=False).verified
