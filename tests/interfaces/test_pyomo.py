import warnings

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel
import pytest
from pyomo.common.log import LoggingIntercept
from pyomo.gdp import Disjunction

import ipm
from ipm.interfaces.pyomo import as_program

Termination = pyo.TerminationCondition


def solve(model, **arguments):
    return pyo.SolverFactory("ipm").solve(model, **arguments)


def plan(sense=pyo.maximize):
    """The profit is greatest, at 26, where make = (3, 1), z = 2 and w = 0."""
    m = pyo.ConcreteModel(name="plan")
    m.make = pyo.Var(["a", "b"], domain=pyo.NonNegativeReals)
    m.make["a"].setub(3)
    m.z, m.w, m.unused = pyo.Var(), pyo.Var(bounds=(0, None)), pyo.Var()
    m.shifts = pyo.Var(domain=pyo.Integers)
    m.shifts.fix(2)
    m.price = pyo.Param(initialize=5, mutable=True)
    a, b = m.make.values()
    m.profit = pyo.Objective(expr=-sense * (m.price * a + 3 * b - m.z - m.w + 10), sense=sense)
    m.hours = pyo.Constraint(expr=(3, a + b + m.w + m.shifts, 6))
    m.shop = pyo.Block()
    m.shop.link = pyo.Constraint(expr=m.z == b + 1)
    m.least = pyo.Constraint(expr=a + m.shifts * b >= 1)
    m.off = pyo.Constraint(expr=a**3 <= 0)
    m.off.deactivate()
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def answer(m):
    columns = [*m.make.values(), m.z, m.w]
    duals = [m.dual[row] for row in (m.hours, m.shop.link, m.least)]
    return [v.value for v in columns], duals + [m.rc[v] for v in columns]


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_values_and_duals(sense):
    m = plan(sense)
    results = solve(m)
    pyo.assert_optimal_termination(results)
    assert results.problem.upper_bound == pytest.approx(-sense * 26)
    values, duals = answer(m)
    assert values == pytest.approx([3, 1, 2, 0], abs=1e-6) and m.unused.value is None
    assert [-sense * dual for dual in duals] == pytest.approx([2, -1, 0, 3, 0, 0, -3], abs=1e-6)

    theirs = plan(sense)
    theirs.shifts.domain = pyo.Reals  # or HiGHS gives no duals
    pyo.SolverFactory("appsi_highs").solve(theirs)
    assert duals == pytest.approx(answer(theirs)[1], abs=1e-6)

    m.price = 1
    solve(m)
    assert pyo.value(m.profit) == pytest.approx(-sense * 17)


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_a_quadratic_objective(sense):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.cost = pyo.Objective(expr=sense * ((m.x - 1) ** 2 + m.x * m.y + m.y**2), sense=sense)
    solve(m)
    assert (m.x.value, m.y.value) == pytest.approx((4 / 3, -2 / 3))

    m.total = pyo.Constraint(expr=m.x + m.y >= 2)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert solve(m).problem.lower_bound == pytest.approx(sense * 1)
    assert (m.x.value, m.y.value, m.dual[m.total]) == pytest.approx((2, 0, sense * 2), abs=1e-6)

    m.cost.sense = -sense
    with pytest.raises(ValueError, match="the objective is not con"):
        solve(m)


def test_options_and_the_count(capsys):
    m, solver = plan(), pyo.SolverFactory("ipm", algorithm="long_step")
    solver.options["sigma"], solver.options["tol"] = 0.3, 1e-3
    assert solver.available()
    results = solver.solve(m, options={"tol": 1e-9}, symbolic_solver_labels=True)
    direct = ipm.solve(as_program(m), "long_step", tol=1e-9, sigma=0.3)
    assert results.solver.iterations == direct.iterations > 10
    assert capsys.readouterr().out == ""
    assert solver.solve(m, tee=True).solver.iterations < direct.iterations
    assert "primal objective" in capsys.readouterr().out
    with pytest.raises(TypeError, match="no setting named 'mipgap'"):
        solve(m, options={"mipgap": 0.1})


def test_a_solution_can_be_loaded_later():
    m = plan()
    results = solve(m, load_solutions=False)
    assert m.z.value is None
    m.solutions.load_from(results)
    assert (m.z.value, m.dual[m.hours]) == pytest.approx((2, 2))


def test_a_block_is_solved_alone():
    m = plan()
    m.shop.cost = pyo.Objective(expr=m.z)
    solve(m.shop)
    assert (m.z.value, m.w.value) == (pytest.approx(1), None)


def test_other_statuses():
    def ending(m, **arguments):
        return solve(m, **arguments).solver.termination_condition

    m = plan()
    m.impossible = pyo.Constraint(expr=m.z >= 10)
    assert ending(m) == Termination.infeasible and m.z.value is None
    m.hours.deactivate()
    assert ending(m) == Termination.unbounded

    m = plan()
    assert ending(m, options={"max_iter": 1, "presolve": False}) == Termination.maxIterations
    assert m.z.value is not None
    assert ending(m, timelimit=0, options={"presolve": False}) == Termination.maxTimeLimit


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.z * m.w <= 1), "but extra is not linear"),
        (lambda m: pyo.Constraint(expr=m.flag <= m.z), "but flag is integer"),
        (lambda m: pyo.Objective(expr=m.z), "2 are active"),
        (lambda m: pyo.SOSConstraint(var=m.make, sos=1), "no SOSConstraint, but extra"),
        (lambda m: Disjunction(expr=[[m.z <= 1], [m.z >= 3]]), "no Disjunct"),
    ],
)
def test_what_is_no_lp_or_qp_is_refused_by_name(part, message):
    m = plan()
    m.flag = pyo.Var(domain=pyo.Binary)
    m.extra = part(m)
    with pytest.raises(ValueError, match=message):
        solve(m)


def test_other_refusals():
    m = plan()
    m.profit.expr = pyo.log(m.z)
    with pytest.raises(ValueError, match="profit is neither linear nor quadratic"):
        solve(m)
    with pytest.raises(ValueError, match="create_instance"):
        solve(pyo.AbstractModel())
    with pytest.raises(TypeError, match=r"pyomo\.environ model"):
        solve(pyomo.kernel.block())


def test_the_names_reach_a_file(tmp_path):
    ipm.write_mps(as_program(plan()), tmp_path / "plan.mps")
    lp = ipm.read_mps(tmp_path / "plan.mps")
    assert set(lp.col_names) == {"make[a]", "make[b]", "z", "w"}
    assert lp.row_names == ("hours", "least", "shop.link")
    assert (lp.row_lower[0], lp.row_upper[0]) == (1, 4)
    assert ipm.solve(lp).objective == pytest.approx(26)


@pytest.mark.parametrize("ending", ["infeasible", "unbounded"])
def test_a_solve_without_a_point_says_that_the_values_are_old(ending):
    m = plan()
    solve(m)
    if ending == "infeasible":
        m.impossible = pyo.Constraint(expr=m.z >= 10)
    else:
        m.hours.deactivate()
    with LoggingIntercept(module="pyomo") as log:
        solve(m, load_solutions=False)
        assert not log.getvalue() and not m.z.stale and len(m.dual) == 3
        solve(m)
    assert "keep their earlier values" in log.getvalue() and ending in log.getvalue()
    assert m.z.stale and m.z.value == pytest.approx(2)
    assert len(m.dual) == len(m.rc) == len(m.solutions) == 0


def test_standard_keywords_that_ask_for_nothing_pass_in_silence():
    off = {"report_timing": False, "logfile": None, "warmstart": False, "keepfiles": False}
    with warnings.catch_warnings(action="error"):
        solver = pyo.SolverFactory("ipm", solver_io=None, executable=None, name="mine")
        pyo.assert_optimal_termination(solver.solve(plan(), suffixes=["dual", "rc"], **off))
    assert (solver.name, dict(solver.options)) == ("mine", {})


@pytest.mark.parametrize(
    "keyword",
    [{"logfile": "a.log"}, {"keepfiles": True}, {"suffixes": ["slack"]}],
    ids=str,
)
def test_a_standard_keyword_is_ignored_with_a_warning(keyword):
    with pytest.warns(UserWarning, match=f"ipm ignores ({min(keyword)}|the suffix slack)") as seen:
        pyo.assert_optimal_termination(solve(plan(), **keyword))
    assert [warning.filename for warning in seen] == [__file__]


def test_other_keywords():
    with pytest.warns(UserWarning, match="ipm ignores solver_io"):
        solver = pyo.SolverFactory("ipm", solver_io="python", solver_options={"presolve": False})
    for limit in ({"options_string": "max_iter=1 tol=1e-7"}, {"solver_options": {"max_iter": 1}}):
        assert solver.solve(plan(), **limit).solver.iterations == 1
    assert dict(solver.options) == {"presolve": False}
    with pytest.raises(TypeError, match=r"no keyword 'tol'.*options"):
        solve(plan(), tol=1e-3)


@pytest.mark.parametrize("algorithm", ["auto", "long_step"])
@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_a_variable_with_zero_coefficients_gets_a_value_within_its_bounds(domain, algorithm):
    m = pyo.ConcreteModel()
    m.x, m.free = pyo.Var(bounds=(0, 3)), pyo.Var()
    m.z = pyo.Var(bounds=(0.5, 2.5), domain=domain)
    m.z.set_value(9, skip_validation=True)
    m.q = pyo.Param(initialize=0, mutable=True)
    m.o = pyo.Objective(expr=m.x + m.q * m.z, sense=pyo.maximize)
    m.c = pyo.Constraint(expr=m.x + m.q * m.free <= 2)
    pyo.assert_optimal_termination(solve(m, options={"algorithm": algorithm}))
    assert 0.5 <= m.z.value <= 2.5 and m.z.value in domain and np.isfinite(m.free.value)
    m.z.setub(0)
    assert solve(m).solver.termination_condition == Termination.infeasible


@pytest.mark.parametrize("unit", [1, 1e6 / 7, pytest.param(1e9 / 7)])
@pytest.mark.parametrize(
    "row",
    [
        lambda m, unit: m.a + m.b == 3.3 * unit,
        lambda m, unit: m.a + m.b + m.y == m.total,
        lambda m, unit: m.three * m.a + m.three * m.y == m.total,
        lambda m, unit: m.a + m.b + m.y / m.three + m.three**3 == m.total + 27,
    ],
)
def test_round_off_in_fixed_variables_is_judged_against_their_size(row, unit):
    m = pyo.ConcreteModel()
    m.a, m.b, m.total, m.three, m.y = (*(pyo.Var() for _ in range(4)), pyo.Var(bounds=(0, 1)))
    values = [(m.a, 1.1 * unit), (m.b, 2.2 * unit), (m.total, 3.3 * unit), (m.three, 3)]
    for variable, value in values:
        variable.fix(value)
    m.row, m.o = pyo.Constraint(expr=row(m, unit)), pyo.Objective(expr=m.y)
    pyo.assert_optimal_termination(solve(m))
    assert all(variable.fixed and variable.value == value for variable, value in values)
    lp = as_program(m, keep_fixed=True)
    a = lp.col_names.index("a")
    assert lp.col_lower[a] == lp.col_upper[a] == m.a.value
    m.a.fix(1.2 * unit)
    assert solve(m).solver.termination_condition == Termination.infeasible


@pytest.mark.parametrize("seed", range(10))
def test_an_optimum_stays_feasible_once_it_is_fixed(seed):
    rng = np.random.default_rng(seed)
    A = rng.uniform(0, 9, (4, 8))
    b = A @ rng.uniform(0, 1, 8)
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(range(8), bounds=(0, 1)), pyo.Var(bounds=(0, 1))
    m.c = pyo.Constraint(range(4), rule=lambda m, i: sum(A[i, j] * m.x[j] for j in m.x) == b[i])
    m.o = pyo.Objective(expr=sum(rng.normal() * x for x in m.x.values()) + m.y)
    first = solve(m).problem.upper_bound
    m.x.fix()
    assert solve(m).problem.upper_bound == pytest.approx(first, abs=1e-7)


def test_a_fixed_variable_needs_a_value():
    m = plan()
    m.z.fix()
    with pytest.raises(ValueError, match="z is fixed, but has no value"):
        solve(m)


def test_a_bound_stated_as_a_row_counts_in_a_maximisation():
    returns = np.random.default_rng(0).normal(size=(10, 20)) * 0.1
    Q, mean = np.cov(returns.T).round(12), returns.mean(0)
    m = pyo.ConcreteModel()
    m.x, m.dual = pyo.Var(range(20)), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.budget = pyo.Constraint(expr=sum(m.x.values()) == 1)
    m.long = pyo.Constraint(range(20), rule=lambda m, j: m.x[j] >= 0)
    risk = sum(Q[i, j] * m.x[i] * m.x[j] for i in m.x for j in m.x)
    m.o = pyo.Objective(expr=sum(mean[j] * m.x[j] for j in m.x) - risk, sense=pyo.maximize)
    pyo.assert_optimal_termination(solve(m))
    gradient = mean - 2 * Q @ [x.value for x in m.x.values()]
    duals = [m.dual[m.budget] + m.dual[row] for row in m.long.values()]
    assert duals == pytest.approx(gradient, abs=1e-7)
