"""Each adapter passes on a vertex, threads and its tool's own warm start."""

import pytest


def test_cvxpy():
    cp = pytest.importorskip("cvxpy")
    from ipm.interfaces.cvxpy import IPM

    x, side = cp.Variable(2, nonneg=True), cp.Parameter(value=1.0)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [cp.sum(x) >= side])
    starts = []
    for side.value, warm in [(1.0, True), (2.0, True), (3.0, False)]:
        problem.solve(solver=IPM(vertex=True, presolve=False), warm_start=warm)
        assert sorted(x.value) == [0, side.value]
        starts.append(problem.solver_stats.extra_stats.settings["start"] == "warm")
    assert starts == [False, True, False]
    for _ in range(2):  # a method that needs a feasible start stays cold
        assert problem.solve(solver=IPM(algorithm="long_step")) == pytest.approx(3)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp(capsys):
    pulp = pytest.importorskip("pulp")
    from ipm.interfaces.pulp import IPM

    model, x, y = pulp.LpProblem("m"), pulp.LpVariable("x", 0), pulp.LpVariable("y", 0)
    model += x + y
    model += x + y >= 1
    solver = IPM(vertex=True, warmStart=True, threads=2, presolve=False)
    for is_warm in (False, True):
        model.solve(solver)
        assert (model.solverModel.settings["start"] == "warm") == is_warm
    assert sorted([x.value(), y.value()]) == [0, 1] and model.solverModel.settings["threads"] == 2
    model += x + y <= 0.5  # another shape, so a cold start
    assert model.solve(solver) == pulp.LpStatusInfeasible
    assert "ipm.explain(ipm.interfaces.pulp.as_program(model))" in capsys.readouterr().out


def test_pyomo(capsys):
    pyo = pytest.importorskip("pyomo.environ")
    from ipm.interfaces.pyomo import IPM

    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], bounds=(0, 2))
    model.cost = pyo.Objective(expr=model.x[0] + model.x[1])
    model.need = pyo.Constraint(expr=model.x[0] + model.x[1] >= 1)
    solver = IPM({"vertex": True, "presolve": False})
    solver.solve(model, warmstart=True)
    solver.solve(model, warmstart=True)
    assert solver._earlier.settings["start"] == "warm"
    assert sorted(model.x.get_values().values()) == [0, 1]
    model.more = pyo.Constraint(expr=model.x[0] + model.x[1] >= 5)
    assert "ipm.explain" in solver.solve(model).solver.termination_message
