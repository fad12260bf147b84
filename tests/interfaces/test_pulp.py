import warnings

import pulp
import pytest

import ipm
from ipm.interfaces.pulp import IPM, as_program

# The models are written so that every supported PuLP takes them, in ways that the newest warns of.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def rows_of(model):
    return list(model.constraints.values())


def plan(sense=pulp.LpMaximize):
    """The profit is greatest, at 26, where x = 3, y = 1, z = 2 and w = 0."""
    model = pulp.LpProblem("plan", sense)
    x, y = pulp.LpVariable("x", 0, 3), pulp.LpVariable("y", 0)
    z, w = pulp.LpVariable("z"), pulp.LpVariable("w", 0)
    model += -sense * (5 * x + 3 * y - z - w + 10)
    model += x + y + w <= 4, "hours"
    model += z - y == 1, "link"
    model += x + 2 * y >= 1
    return model, x


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_values_duals_and_slacks(sense):
    model, _ = plan(sense)
    assert model.solve(IPM(msg=False)) == model.status == pulp.LpStatusOptimal
    assert model.sol_status == pulp.LpSolutionOptimal
    assert pulp.value(model.objective) == pytest.approx(-sense * 26)
    assert model.solverModel.objective == pytest.approx(-sense * 26)
    columns, rows = model.variables(), rows_of(model)
    assert [v.varValue for v in columns] == pytest.approx([0, 3, 1, 2], abs=1e-6)
    assert [-sense * v.dj for v in columns] == pytest.approx([-3, 3, 0, 0], abs=1e-6)
    assert [-sense * row.pi for row in rows] == pytest.approx([2, -1, 0], abs=1e-6)
    assert [row.slack for row in rows] == pytest.approx([0, 0, -4], abs=1e-6)


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_the_signs_are_those_of_the_default_solver(sense):
    def answer(solver):
        model, _ = plan(sense)
        model.solve(solver)
        rows = rows_of(model)
        return [v.dj for v in model.variables()] + [r.pi for r in rows] + [r.slack for r in rows]

    if not (cbc := pulp.PULP_CBC_CMD(msg=False)).available():
        pytest.skip("PuLP has no CBC for this platform")
    assert answer(IPM(msg=False)) == pytest.approx(answer(cbc), abs=1e-6)


def test_options_and_the_count(capsys):
    model, _ = plan()
    solver = IPM(algorithm="long_step", tol=1e-3, timeLimit=50).copy()
    model.solve(solver, tol=1e-9)
    direct = ipm.solve(as_program(model), "long_step", tol=1e-9, time_limit=50)
    assert model.solverModel.iterations == direct.iterations > 0
    assert model.solverModel.settings == direct.settings
    assert "primal objective" in capsys.readouterr().out
    model.solve(IPM(msg=False))
    assert capsys.readouterr().out == ""
    with pytest.raises(TypeError, match="no setting named 'gapRell'"):
        model.solve(IPM(gapRell=0.1))


def test_other_statuses_leave_no_stale_answer():
    model, x = plan()
    solver = IPM(msg=False, presolve=False)
    assert model.solve(solver, max_iter=1) == pulp.LpStatusNotSolved
    assert x.varValue == model.solverModel.x[1]
    model += x >= 5
    assert model.solve(solver) == pulp.LpStatusInfeasible
    assert x.varValue is None and {row.pi for row in rows_of(model)} == {None}

    model, _ = plan()
    model.setObjective(pulp.LpVariable("open", 0))
    assert model.solve(solver) == pulp.LpStatusUnbounded


def test_a_model_without_an_objective():
    model = pulp.LpProblem()
    x = pulp.LpVariable("x")
    model += 2 * x == 3
    assert ipm.solve(as_program(model)).x == pytest.approx([1.5])
    assert model.solve(IPM(msg=False)) == pulp.LpStatusOptimal
    assert x.varValue == pytest.approx(1.5)


def test_integers_are_refused_or_relaxed():
    model, x = plan()
    on = pulp.LpVariable("on", cat=pulp.LpBinary)
    model += x <= 6 * on - 4
    with pytest.raises(pulp.PulpSolverError, match=r"but on is integer.*mip=False"):
        model.solve(IPM())
    model.solve(IPM(mip=False, msg=False))
    assert (on.varValue, x.varValue) == pytest.approx((1, 2))

    model, x = plan()
    model.sos1["one"] = {x: 1}
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        as_program(model)


def test_the_program_is_that_of_the_models_own_file(tmp_path):
    model, _ = plan()
    model.writeLP(tmp_path / "plan.lp")
    ours, written = as_program(model), ipm.read_lp(tmp_path / "plan.lp")
    assert (ours.name, ours.col_names, ours.offset) == ("plan", ("w", "x", "y", "z"), 10)
    assert dict(zip(ours.row_names, ours.row_lower, strict=True)) == dict(
        zip(written.row_names, written.row_lower, strict=True)
    )


@pytest.mark.parametrize(
    "options",
    [
        {"tol": 1e-3, "presolve": False, "algorithm": "gondzio"},
        ["tol=1e-3", "presolve=False", "algorithm = gondzio"],
        ["tol 1e-3", "presolve off", "algorithm gondzio"],
        [("tol", 1e-3), ("presolve", False), ("algorithm", "gondzio")],
    ],
    ids=str,
)
def test_every_form_of_options(options):
    model, _ = plan()
    model.solve(IPM(msg=False, options=options).copy())
    direct = ipm.solve(as_program(model), "gondzio", tol=1e-3, presolve=False)
    assert model.solverModel.settings == direct.settings


def test_options_that_are_not_ours():
    model, _ = plan()
    with pytest.raises(TypeError, match="no_such_option"):
        model.solve(IPM(msg=False, options={"no_such_option": 1}))
    for flag in ("sec 10", "--nopresol", "tol"):
        with pytest.warns(UserWarning, match=f"ignores the option '{flag}'"):
            model.solve(IPM(msg=False, options=[flag, "max_iter 77"]))
        assert model.solverModel.settings["max_iter"] == 77


@pytest.mark.parametrize("name", ["keepFiles", "logPath", "gapRel", "gapAbs", "maxNodes", "cuts"])
def test_a_standard_keyword_is_ignored_with_a_warning(name):
    model, _ = plan()
    with pytest.warns(UserWarning, match=f"ipm ignores {name}"):
        assert model.solve(IPM(msg=False, **{name: 1})) == pulp.LpStatusOptimal
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert model.solve(IPM(msg=False, **{name: False})) == pulp.LpStatusOptimal


def test_objectives_in_sequence():
    model, x = plan()
    statuses = model.sequentialSolve([x + 0, model.objective], solver=IPM(msg=False))
    assert statuses == [pulp.LpStatusOptimal] * 2
    assert model.objective.value() == pytest.approx(26)

    model, x = plan()
    model += x >= 9
    statuses = model.sequentialSolve([model.objective, x + 0], solver=IPM(msg=False))
    assert statuses == [pulp.LpStatusInfeasible] * 2

    model, x = plan()
    statuses = model.sequentialSolve([pulp.LpVariable("open", 0) + 0, x + 0], solver=IPM(msg=False))
    assert statuses == [pulp.LpStatusUnbounded, pulp.LpStatusOptimal]
