import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard
from cvxpy.tests import test_qp_solvers as standard_qps

import ipm
from ipm.interfaces.cvxpy import IPM, as_program
from ipm.verify import verify_infeasible

# test_lp_7 imports the solver SDPA, so its problem is solved below. The test_mi_ ones are integer.
STANDARD = {
    name: getattr(suite, name)
    for suite in (standard.StandardTestLPs, standard.StandardTestQPs)
    for name in dir(suite)
    if name.startswith(("test_lp", "test_qp")) and name != "test_lp_7"
}
QPS = [
    *("quad_over_lin", "abs", "power", "power_matrix", "square_affine", "quad_form"),
    *("rep_quad_form", "affine_problem", "maximize_problem"),
    *("quad_form_coeff", "quad_form_bound", "regression_1", "regression_2", "control"),
    *("sparse_system", "smooth_ridge", "huber_small", "huber"),
    *("equivalent_forms_1", "equivalent_forms_2", "equivalent_forms_3"),
]


@pytest.mark.parametrize("name", STANDARD)
def test_the_standard_tests_of_cvxpy(name):
    STANDARD[name](IPM())


@pytest.mark.parametrize("name", QPS)
def test_the_qps_that_cvxpy_gives_every_qp_solver(name):
    suite = standard_qps.TestQp()
    suite.setUp()
    getattr(suite, name)(IPM())


def test_the_ill_posed_standard_lp():
    helper = standard.lp_7()
    helper.solve(IPM())
    helper.verify_objective(places=4)


def plan(sense, quadratic):
    rng = np.random.default_rng(0)
    x, y = cp.Variable((2, 3), name="x", nonneg=True), cp.Variable(name="y", bounds=[-1, 2])
    cost = 7 + y - cp.sum(cp.multiply(1 + rng.random((2, 3)), x))
    if quadratic:
        cost += cp.quad_form(x[0], np.eye(3) + 0.5)
    constraints = [
        (x <= 1 + rng.random((2, 3))).set_label("capacity"),
        cp.sum(x, axis=1) == np.array([2.0, 2.5]) + y / 4,
        x[0, 0] + x[1, 0] >= 2.1,
    ]
    return cp.Problem(sense(cost if sense is cp.Minimize else -cost), constraints)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
def test_values_and_duals_are_those_of_clarabel(sense, quadratic):
    ours, theirs = plan(sense, quadratic), plan(sense, quadratic)
    assert ours.solve(solver=IPM()) == pytest.approx(theirs.solve(solver="CLARABEL"))
    assert ours.solution.opt_val == pytest.approx(theirs.value)
    for a, b in zip(ours.variables(), theirs.variables(), strict=True):
        assert a.value == pytest.approx(b.value, abs=1e-5)
    for a, b in zip(ours.constraints, theirs.constraints, strict=True):
        assert a.dual_value == pytest.approx(b.dual_value, abs=1e-5)

    program = as_program(ours)
    assert (program.maximize, program.is_linear) == (sense is cp.Maximize, not quadratic)
    assert ipm.solve(program).objective == pytest.approx(theirs.value)


def test_options_and_the_count(capsys):
    problem, solver = plan(cp.Minimize, False), IPM(algorithm="long_step", tol=1e-3)
    problem.solve(solver=solver, tol=1e-9, sigma=0.3, use_quad_obj=True)
    direct = ipm.solve(as_program(problem), "long_step", tol=1e-9, sigma=0.3)
    assert problem.solver_stats.num_iters == direct.iterations > 10
    assert problem.solver_stats.extra_stats.settings == direct.settings
    assert capsys.readouterr().out == ""

    problem.solve(solver=solver, verbose=True)
    assert problem.solver_stats.extra_stats.settings["tol"] == 1e-3
    assert "primal objective" in capsys.readouterr().out
    with pytest.raises(TypeError, match="no setting named 'eps'"):
        problem.solve(solver=solver, eps=1e-3)


@pytest.mark.parametrize("limit", [{"max_iter": 1}, {"time_limit": 0}])
def test_a_limit_gives_the_last_iterate(limit):
    problem = plan(cp.Minimize, True)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=IPM(**limit))
    assert problem.status == cp.USER_LIMIT
    assert np.isfinite(problem.value)


def test_an_infeasible_problem_has_a_farkas_certificate():
    A, b, x = np.array([[1, 0], [0, 1], [-1, -1]]), np.array([0, 0, -1]), cp.Variable(2)
    problem = cp.Problem(cp.Maximize(x[0]), [A @ x <= b])
    assert (problem.solve(solver=IPM()), problem.status) == (-np.inf, cp.INFEASIBLE)
    y = problem.constraints[0].dual_value
    assert (y >= 0).all() and b @ y < 0
    assert A.T @ y == pytest.approx([0, 0], abs=1e-7)


def test_problems_without_constraints():
    x = cp.Variable(2)
    unbounded = cp.Problem(cp.Maximize(x[0] - cp.square(x[1])))
    assert (unbounded.solve(solver=IPM()), unbounded.status) == (np.inf, cp.UNBOUNDED)
    cp.Problem(cp.Minimize(cp.quad_form(x, np.eye(2)) - 2 * x[0])).solve(solver=IPM())
    assert x.value == pytest.approx([1, 0], abs=1e-7)


def test_a_failure_says_why():
    problem = plan(cp.Minimize, True)
    with pytest.raises(cp.SolverError, match=r"ipm failed: \w+"):
        problem.solve(solver=IPM(algorithm="mehrotra", tol=1e-300, stop="absolute"))


@pytest.mark.parametrize("hand_over", [lambda problem: problem.solve(solver=IPM()), as_program])
def test_integers_and_cones_are_refused(hand_over):
    x, k = cp.Variable(2), cp.Variable(integer=True)
    with pytest.raises(cp.SolverError, match="mixed-integer"):
        hand_over(cp.Problem(cp.Minimize(k), [k >= 0.5]))
    with pytest.raises(cp.SolverError, match=r"only linear constraints.*SOC"):
        hand_over(cp.Problem(cp.Minimize(x[0]), [cp.norm(x) <= 1]))
    with pytest.raises(cp.SolverError, match="ExpCone"):
        hand_over(cp.Problem(cp.Minimize(cp.sum(cp.exp(x)))))


def test_each_name_belongs_to_its_row_or_column():
    x, limits = cp.Variable((2, 3), name="x"), np.arange(6.0).reshape(2, 3)
    S = cp.Variable((2, 2), symmetric=True, name="S")
    floors = [(x[i, 0] >= -10 - i).set_label("floor") for i in range(2)]
    constraints = [(x <= limits).set_label("cap"), S == 1, *floors]
    lp = as_program(cp.Problem(cp.Maximize(cp.sum(x) - cp.norm1(S)), constraints))

    def row(name):
        i = lp.row_names.index(name)
        (j,) = lp.A.tocsr()[[i]].indices
        return lp.col_names[j], lp.row_upper[i]

    assert [row(f"cap[{i},{j}]") for i, j in np.ndindex(2, 3)] == [
        (f"x[{i},{j}]", limits[i, j]) for i, j in np.ndindex(2, 3)
    ]
    assert (row("floor[1]"), row("constraint1[1,1]")) == (("x[1,0]", 11), ("S[2]", 1))
    assert {name.partition("[")[0] for name in lp.col_names} == {"x", "S", "auxiliary"}
    assert (len(set(lp.row_names)), len(set(lp.col_names))) == lp.shape


def test_an_equal_solver_reuses_the_compiled_problem():
    x, floor = cp.Variable(2), cp.Parameter(value=1.0)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x >= floor])
    problem.solve(solver=IPM(tol=1e-9))
    compiled, floor.value = problem._cache.param_prog, 2.0
    assert problem.solve(solver=IPM(tol=1e-9)) == pytest.approx(4)
    assert problem._cache.param_prog is compiled
    problem.solve(solver=IPM(tol=1e-5))
    assert problem.solver_stats.extra_stats.settings["tol"] == 1e-5
    assert len({IPM(), IPM(), IPM(tol=1e-5), "CLARABEL"}) == 3
    assert IPM(multiplicity=np.ones(2)) != IPM(multiplicity=np.arange(2))


def test_use_quad_obj_off():
    x, floor = cp.Variable(2), cp.Parameter()
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x >= floor])
    for floor.value in (1.0, 2.0):
        assert problem.solve(solver=IPM(), use_quad_obj=False) == pytest.approx(2 * floor.value)
    assert plan(cp.Minimize, False).solve(solver=IPM(), use_quad_obj=False) == pytest.approx(
        plan(cp.Minimize, False).solve(solver="CLARABEL")
    )
    with pytest.raises(cp.SolverError, match="use_quad_obj=False makes cones"):
        plan(cp.Minimize, True).solve(solver=IPM(), use_quad_obj=False)


def portfolio(seed, limits):
    """The covariance is singular, and rounding makes it slightly indefinite."""
    returns, x = np.random.default_rng(seed).normal(size=(10, 20)) * 0.1, cp.Variable(20)
    risk = cp.quad_form(x, np.cov(returns.T).round(12))
    return cp.Problem(cp.Minimize(risk - returns.mean(0) @ x), [cp.sum(x) == 1, *limits(x)])


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    "limits",
    [
        lambda x: [x >= 0],
        lambda x: [-2 * x <= 0.1, x >= -1, 3 * x <= 0.71],
        lambda x: [x[1:] >= 0, x[0] == 0.25],
    ],
    ids=["long only", "scaled and repeated", "one fixed"],
)
@pytest.mark.parametrize("seed", range(10))
def test_a_bound_stated_as_a_row_counts_as_a_bound(seed, limits, presolve):
    ours, theirs = portfolio(seed, limits), portfolio(seed, limits)
    assert as_program(ours).is_nearly_convex
    value = ours.solve(solver=IPM(presolve=presolve))
    assert value == pytest.approx(theirs.solve(solver="CLARABEL"), abs=1e-7)
    for a, b in zip(ours.constraints, theirs.constraints, strict=True):
        assert a.dual_value == pytest.approx(b.dual_value, abs=1e-5)


@pytest.mark.parametrize("limits", [lambda x: [x >= 0.1], lambda x: [x >= 0, x[0] <= -1]])
def test_a_certificate_names_the_rows_that_are_bounds(limits):
    problem = portfolio(0, limits)
    problem.solve(solver=IPM())
    assert problem.status == cp.INFEASIBLE
    y = np.hstack([row.dual_value for row in problem.constraints])
    assert verify_infeasible(as_program(problem), -y, 1e-8).ok
