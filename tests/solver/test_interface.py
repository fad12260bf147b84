import subprocess
import sys

import numpy as np
import pytest

import ipm
from ipm.instances import Gaussian
from tests.solver.support import random_lp

INF = np.inf
GAUSSIAN = Gaussian(n=20).build()


def test_import_loads_nothing_heavy():
    heavy = "hydra pandas seaborn snakemake matplotlib numba highspy scipy.optimize"
    code = f"import ipm, sys; print([name for name in {heavy.split()} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("algorithm", ["auto", "long_step"])
def test_duals_have_the_signs_of_highs(algorithm):
    lp = ipm.LinearProgram([2, 3, 1], [[1, 1, 1], [1, 3, 1]], -INF, [4, 6], offset=1, maximize=True)
    result = ipm.solve(lp, algorithm)
    assert result.objective == pytest.approx(10)
    np.testing.assert_allclose(result.row_duals, [1.5, 0.5], atol=1e-6)
    np.testing.assert_allclose(result.reduced_costs, [0, 0, -1], atol=1e-6)
    assert result.trace == () or result.trace[-1].primal_objective == pytest.approx(10)


@pytest.mark.parametrize("algorithm", ["auto", "mty", "infeasible"])
@pytest.mark.parametrize(
    ("lp", "status", "objective"),
    [
        (ipm.LinearProgram([1, -1], [], [], [], -1, 2), "optimal", -3),
        (ipm.LinearProgram([], np.zeros((0, 0)), [], [], offset=2), "optimal", 2),
        (ipm.LinearProgram([1, 1], [[1, 1]], 3, 3, [1, 2], [1, 2]), "optimal", 3),
        (ipm.LinearProgram([1, 1], [[1, 1]], 4, 4, [1, 2], [1, 2]), "infeasible", np.nan),
        (ipm.LinearProgram([1, 1], [[1, 1], [1, -1]], [2, 0], [2, 0], -INF), "optimal", 2),
        (ipm.LinearProgram([1], [[1]], 0, 1, 3, 2), "infeasible", np.nan),
        (ipm.LinearProgram([1], [], [], [], maximize=True), "unbounded", INF),
        (ipm.LinearProgram([-1, -2], [[1, 1], [1, 3]], -INF, [4e10, 6e10]), "optimal", -5e10),
    ],
)
def test_edge_cases(algorithm, lp, status, objective):
    result = ipm.solve(lp, algorithm)
    assert (result.status, result.verified) == (status, True)
    assert result.objective == pytest.approx(objective, nan_ok=True)


@pytest.mark.parametrize(("cost", "optimum"), [(2, 0.3), (-2, -2.5e15)])
def test_far_bounds_cost_no_accuracy_and_still_bind(cost, optimum):
    A = [[1, 1, 1], [1, -1, 0], [0, 1, 2]]
    lp = ipm.LinearProgram([cost, 1, 1], A, [0.1, 0.3, -7], INF, [0.2, -1e15, -1e15], 1e15)
    result = ipm.solve(lp)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize(
    ("stop", "measure"),
    [
        ("gap", lambda row: row.gap),
        ("gap_reduction", lambda row: row.gap / 20),
        ("absolute", lambda row: max(row.gap, row.primal_residual, row.dual_residual)),
        ("relative", lambda row: row.gap / (1 + abs(row.primal_objective))),
        ("relative_gap", lambda row: row.gap / (1 + abs(row.dual_objective))),
    ],
)
def test_stop_rules_stop_at_the_first_iterate_that_meets_them(stop, measure):
    result = ipm.solve(
        GAUSSIAN.lp, "long_step", sigma=0.8, start=GAUSSIAN.start, stop=stop, tol=1e-5
    )
    assert result.status == "optimal"
    assert measure(result.trace[-1]) <= 1e-5 < measure(result.trace[-2])


def test_a_small_gap_at_an_infeasible_point_is_not_optimal():
    start = np.full(20, 1e-6), np.zeros(10), np.full(20, 1e-6)
    result = ipm.solve(GAUSSIAN.lp, "infeasible", start=start, stop="gap")
    assert (result.status, result.verified) == ("numerical_failure", False)
    assert "verifier rejects" in result.message


def test_limits_and_callbacks_return_the_last_iterate():
    seen = []
    stopped = ipm.solve(GAUSSIAN.lp, callback=lambda p: seen.append(p.x) or p.row.iteration == 3)
    limited = ipm.solve(GAUSSIAN.lp, max_iter=3)
    assert (stopped.status, stopped.interrupted, stopped.iterations) == ("iteration_limit", True, 3)
    assert (limited.status, limited.interrupted, limited.verified) == (
        "iteration_limit",
        False,
        False,
    )
    np.testing.assert_array_equal([stopped.x, limited.x], [seen[-1]] * 2)
    assert ipm.solve(GAUSSIAN.lp, time_limit=0).status == "time_limit"


def test_solves_repeat_exactly_and_leave_the_lp_alone():
    lp = random_lp("degenerate", 7, size=25)
    before = [a.copy() for a in (lp.c, lp.A.data, lp.row_lower, lp.col_upper)]
    np.testing.assert_array_equal(ipm.solve(lp).x, ipm.solve(lp).x)
    np.testing.assert_equal([lp.c, lp.A.data, lp.row_lower, lp.col_upper], before)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"algorithm": "simplex"}, "algorithm must be one of short_step"),
        (
            {"algorithm": "long_step", "sigma": 1.5},
            "sigma must be a number strictly between 0 and 1",
        ),
        ({"algorithm": "infeasible", "r": 1}, "r must be"),
        ({"tol": 0}, "tol must be a number above 0"),
        ({"stop": "soon"}, "stop must be one of"),
        ({"max_iter": 2.5}, "max_iter must be a whole number"),
        ({"start": GAUSSIAN.start, "presolve": True}, "presolve cannot be combined"),
        ({"multiplicity": np.zeros(20)}, "at least 1"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(ValueError, match=cause):
        ipm.solve(GAUSSIAN.lp, **settings)


def test_a_setting_that_is_ignored_or_unknown_does_not_pass_silently():
    with pytest.warns(UserWarning, match="mty has no sigma"):
        ipm.solve(GAUSSIAN.lp, "mty", sigma=0.2)
    with pytest.raises(TypeError, match="sgima"):
        ipm.solve(GAUSSIAN.lp, "long_step", sgima=0.2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], [[1, 2, 3]], 0, 1), "A has 3 columns, but c has 2"),
        (([1, np.nan], [[1, 2]], 0, 1), r"c\[1\] is nan"),
        (([1, 2], [[1, INF]], 0, 1), r"A\[0, 1\] is inf"),
        (([1, 2], [[1, 2]], [0, 0], 1), "row_lower must have 1 entries"),
        (([1, 2], [[1, 2]], INF, INF), "no value can satisfy"),
    ],
)
def test_bad_data_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        ipm.LinearProgram(*arguments)
