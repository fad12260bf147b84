"""The worked example, Hock-Schittkowski problems, convex QPs and large sparse programs."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from benchmarks.nonlinear import projection, trust_constr
from ipm.instances.smooth import PROGRAMS
from ipm.nonlinear import Constraints, Program, solve

PARABOLA = PROGRAMS["parabola"].program
CONVEX = ["parabola", "hs10", "hs12", "hs14", "hs21", "hs34", "hs35", "hs43", "hs65"]


def near(value):
    return pytest.approx(value, rel=1e-7, abs=1e-7)


def test_barrier_follows_the_closed_form_path():
    result = solve(PARABOLA, [-3, 4], "barrier", t0=0.5, t_factor=4, centring_tol=1e-10)
    assert result.trace[0].phase == "phase_one"
    centres = [row for row in result.trace if row.centred and row.phase == "main"]
    c = 2 / 4.0 ** np.arange(len(centres))
    x2 = (1 + np.sqrt(1 + 2 * c)) / 2
    assert_allclose([row.mu for row in centres], c)
    assert_allclose([row.x for row in centres], np.column_stack([x2**2 + c - 1, x2]), atol=1e-9)
    assert 2 * c[-1] <= 1e-8 * (1 + 2) < 2 * c[-2]  # the first t with m/t small enough


def test_worked_example_and_its_multipliers(algorithm):
    result = solve(PARABOLA, [-3, 4], algorithm)
    assert_allclose(result.x, [0, 1], atol=1e-7)
    assert_allclose(result.inequality_duals, [1, 0], atol=1e-7)


def test_only_the_barrier_matrix_grows_ill_conditioned():
    barrier, primal_dual = (
        solve(PARABOLA, [0.5, 0.5], name, record_condition=True)
        for name in ("barrier", "primal_dual")
    )
    (_, x2), c = barrier.trace[-1].x, barrier.trace[-1].mu
    normal = np.array([1, -2 * x2])
    hessian = np.outer(normal, normal) / c + np.diag([0, 2 + c / x2**2])
    assert barrier.trace[-1].condition == pytest.approx(np.linalg.cond(hessian, 1), rel=1e-2)
    assert primal_dual.trace[-1].condition < 100 < 1e9 < barrier.trace[-1].condition
    assert primal_dual.iterations < barrier.iterations


@pytest.mark.parametrize("name", PROGRAMS)
def test_derivatives_match_differences(name):
    program, x = PROGRAMS[name].program, PROGRAMS[name].start(0, spread=0.3)

    def check(function, derivative):
        steps = 1e-5 * np.eye(x.size)
        differences = np.array([(function(x + e) - function(x - e)) / 2e-5 for e in steps]).T
        assert_allclose(derivative, differences, rtol=1e-6, atol=1e-5)

    check(program.objective, program.gradient(x))
    check(program.gradient, program.hessian(x))
    for given in filter(None, (program.inequalities, program.equalities)):
        w = np.arange(1.0, 1 + given.values(x).size)
        check(given.values, given.jacobian(x))
        check(lambda v, given=given, w=w: w @ given.jacobian(v), given.hessian(x, w))


@pytest.mark.parametrize("name", PROGRAMS)
def test_known_optimum_from_the_standard_start(name, algorithm):
    instance = PROGRAMS[name]
    result = solve(instance.program, instance.start(), algorithm)
    assert result.status == "optimal" and result.verified
    assert result.objective == near(instance.optimum)


@pytest.mark.parametrize("name", ["hs10", "hs14", "hs34", "hs43", "hs7", "hs39", "hs71", "hs79"])
def test_convergence_from_a_poor_start(name, algorithm):
    instance = PROGRAMS[name]
    result = solve(instance.program, instance.start(seed=1), algorithm)
    assert result.status == "optimal"
    if name in CONVEX:
        assert result.objective == near(instance.optimum)
    else:
        assert result.objective > instance.optimum - 1e-6


@pytest.mark.parametrize("name", ["parabola", "hs6", "hs14", "hs35", "hs71", "hs79"])
def test_same_point_as_trust_constr(name):
    program, x0 = PROGRAMS[name].program, PROGRAMS[name].start()
    assert_allclose(solve(program, x0).x, trust_constr(program, x0).x, atol=1e-4)


@pytest.mark.parametrize(
    ("n", "form"), [(12, np.asarray), (12, sp.csr_matrix), (200, sp.coo_array)]
)
def test_convex_qp_with_a_planted_solution(n, form, algorithm):
    rng = np.random.default_rng(n)
    m, p = n // 2, n // 6
    root, A, E = (
        rng.normal(size=(k, n)) * (rng.random((k, n)) < 3 / n) + 3 * np.eye(k, n, offset)
        for k, offset in ((n, 0), (m, 0), (p, m))
    )
    Q = root.T @ root + np.eye(n)
    x, lam = rng.normal(size=n), rng.normal(size=p)
    y = np.where(np.arange(m) % 2, rng.uniform(1, 2, m), 0)
    z = np.zeros(n)
    z[-2:] = 1.5, -2.5
    c = A.T @ y + E.T @ lam + z - Q @ x
    program = Program(
        lambda v: v @ Q @ v / 2 + c @ v,
        lambda v: Q @ v + c,
        lambda v: form(Q),
        inequalities=Constraints.linear(form(A), A @ x - (y == 0)),
        equalities=Constraints.linear(form(E), E @ x),
        lower=np.where(z > 0, x, -np.inf),
        upper=np.where(z < 0, x, np.inf),
    )
    result = solve(program, 10 * rng.normal(size=n), algorithm, tol=1e-10)
    assert result.status == "optimal"
    found = result.x, result.inequality_duals, result.equality_duals, result.bound_duals
    assert_allclose(np.concatenate(found), np.concatenate([x, y, lam, z]), atol=1e-5)


def test_sparse_program_with_dense_rows_stays_sparse(algorithm):
    n = 2000
    tracemalloc.start()
    result = solve(projection(n), np.full(n, 5.0), algorithm)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == "optimal"
    assert peak < 8 * n * n / 2
    wave, (y,), (lam,) = -projection(n).gradient(0), result.inequality_duals, result.equality_duals
    assert_allclose(result.x, np.maximum((wave + lam) / (1 + 2 * y), -0.6), atol=1e-3)
    assert result.x @ result.x == pytest.approx(n / 4, rel=1e-6)


def test_sparse_nonconvex_program_needs_and_gets_inertia_correction():
    pairs = sp.hstack([sp.eye_array(500)] * 2)
    c, x0 = np.random.default_rng(0).normal(size=(2, 1000))
    circles = Constraints(
        lambda x: pairs @ x**2 - 1,
        lambda x: pairs @ sp.diags_array(2 * x),
        lambda x, w: sp.diags_array(2 * pairs.T @ w),
    )
    flat = sp.csr_array((1000, 1000))
    result = solve(Program(lambda x: c @ x, lambda x: c, lambda x: flat, equalities=circles), x0)
    assert result.objective == near(-np.sqrt(pairs @ c**2).sum())
    assert result.events["inertia_corrections"] > 0
