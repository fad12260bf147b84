"""Limits, callbacks, bad input, and the route from a config."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from ipm.instances.smooth import PROGRAMS
from ipm.nonlinear import Constraints, Program, solve
from ipm.study.execution.run import run
from ipm.study.planning.blocks import block_axes
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import ConfigError
from ipm.study.planning.grid import expand

BOWL = Program(lambda x: x @ x, lambda x: 2 * x, lambda x: 2 * np.eye(2))
PARABOLA = PROGRAMS["parabola"].program


@pytest.mark.parametrize("max_iter", [0, 1, 6])
def test_iteration_limit_returns_the_last_iterate(max_iter, algorithm):
    x0 = np.array([-3.0, 4.0])
    result = solve(PARABOLA, x0, algorithm, max_iter=max_iter)
    assert result.status is ipm.Status.iteration_limit and not result.verified
    assert result.iterations == max_iter
    assert result.x.tolist() == result.trace[-1].x.tolist()
    assert result.objective == PARABOLA.objective(result.x)
    assert x0.tolist() == [-3, 4]


def test_time_limit():
    assert solve(BOWL, [1, 1], time_limit=0).status is ipm.Status.time_limit


def test_callback_can_stop_the_solve(algorithm):
    result = solve(PARABOLA, [1, 1], algorithm, callback=lambda row: row.iteration == 3)
    assert (result.status, result.iterations, result.interrupted) == ("iteration_limit", 3, True)


def test_iterations_count_steps_and_inertia_corrections():
    result = solve(PROGRAMS["hs29"].program, [1, 1, 1])
    steps = sum(not np.isnan(row.step) for row in result.trace)
    assert result.iterations == steps + result.events["inertia_corrections"] > steps


def test_primal_dual_aims_at_sigma_times_the_mean_product():
    trace = solve(PARABOLA, [0.5, 0.5], sigma=0.3).trace
    assert [row.mu for row in trace[-5:]] == pytest.approx([0.3 * r.gap / 2 for r in trace[-6:-1]])


def test_a_derivative_that_fails_midway_keeps_the_last_iterate():
    program = replace(BOWL, gradient=lambda x: 2 * x if x[0] > 0.5 else np.full(2, np.nan))
    result = solve(program, [1, 1])
    assert (result.status, result.message) == ("numerical_failure", "gradient returned nan")
    assert result.x.tolist() == [1, 1]


def test_a_hessian_that_fails_midway_is_reported():
    program = replace(BOWL, hessian=lambda x: np.eye(2) * (3 if x[0] > 0.5 else np.nan))
    result = solve(program, [1, 1])
    assert (result.status, result.message) == ("numerical_failure", "hessian returned nan")


def test_phase_one_may_end_outside_the_objectives_domain():
    rows = Constraints.linear(np.eye(2), 1)
    program = Program(lambda x: np.sqrt(x).sum(), lambda x: x**-0.5 / 2, np.diag, inequalities=rows)
    result = solve(program, [-9, -9], "barrier", max_iter=0)
    assert result.status == "iteration_limit" and np.isnan(result.objective)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"objective": 3}, "objective must be a function"),
        ({"objective": lambda x: x}, "objective must return one number"),
        ({"objective": lambda x: None}, "objective must return real numbers"),
        ({"objective": lambda x: np.nan}, "objective returned nan at the starting point"),
        ({"gradient": lambda x: np.ones(3)}, "gradient must return 2 numbers"),
        ({"hessian": lambda x: sp.eye_array(3)}, r"hessian must return shape \(2, 2\)"),
        ({"hessian": lambda x: np.triu(np.ones((2, 2)))}, "both of its triangles"),
        ({"inequalities": [np.sum]}, "inequalities must be a Constraints"),
        ({"equalities": Constraints.linear(np.eye(3), 0)}, "A has 3 columns, but x has 2"),
        ({"equalities": Constraints(np.sum, np.diag, np.outer)}, "equalities.jacobian must"),
        ({"lower": [0, 0, 0]}, "lower must have 2 entries"),
        ({"lower": [0, 2], "upper": 1}, r"no x\[1\] lies between 2.0 and 1.0"),
    ],
)
def test_bad_programs(changes, message, algorithm):
    with pytest.raises(ValueError, match=message):
        solve(replace(BOWL, **changes), [1, 1], algorithm)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x0": [1, np.nan]}, r"x0\[1\] is nan"),
        ({"x0": []}, "at least one entry"),
        ({"algorithm": "mehrotra"}, "choose from primal_dual, barrier"),
        ({"sigma": 1.5}, "sigma must be"),
        ({"t_factor": 5}, "primal_dual has no setting 't_factor'"),
        ({"algorithm": "barrier", "t_factor": 1}, "t_factor must be"),
        ({"tol": 0}, "tol must be"),
        ({"max_iter": -1}, "max_iter must be"),
        ({"time_limit": "soon"}, "time_limit must be"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(BOWL, **{"x0": [1, 1]} | arguments)


def specs_of(block):
    configs = Configs()
    return [spec for axes in block_axes(configs, block) for spec in expand(configs, axes)]


def test_configs_give_run_records():
    block = {
        "algorithm": ["nonlinear_barrier", "nonlinear_primal_dual"],
        "instance": "smooth",
        "instance.names": "hs12",
        "instance.seed": 3,
        "sigma": [0.1, 0.5],
        "record_condition": True,
    }
    specs = {spec.run_id: spec for spec in specs_of(block)}
    barrier, bold, timid = records = [run(spec) for spec in specs.values()]
    assert [record.sigma for record in records] == [None, 0.1, 0.5]
    assert bold.iterations < timid.iterations and bold.max_condition < barrier.max_condition
    for record in records:
        assert (record.instance, record.seed, record.verified) == ("hs12", 3, True)
        assert record.objective == pytest.approx(record.reference_objective)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ({"algorithm": "mehrotra"}, "mehrotra solves linear programs"),
        ({"instance": "gaussian"}, "nonlinear_barrier solves smooth programs"),
        ({"instance.names": "hs999"}, "there is no program 'hs999'"),
    ],
)
def test_bad_configs(block, message):
    with pytest.raises(ConfigError, match=message):
        specs_of({"algorithm": "nonlinear_barrier", "instance": "smooth"} | block)
