"""Solving again from an earlier result."""

from copy import copy
from dataclasses import replace

import numpy as np
import pytest

import ipm
from ipm.instances import Everyday
from ipm.prepare import prepare
from ipm.prepare.presolve.journal import MERGED_COLUMNS, MERGED_ROWS


def changed(lp, share=0.01):
    other = copy(lp)
    other.c = lp.c * (1 + share * np.random.default_rng(0).uniform(-1, 1, lp.c.size))
    return other


@pytest.mark.parametrize("algorithm", ["auto", "mehrotra"])
@pytest.mark.parametrize("model", ["dispatch", "expansion", "transport", "monotone_fit_qp"])
def test_a_small_change_takes_fewer_iterations(model, algorithm):
    lp = Everyday(model=model, n=1000).build().lp
    cold = ipm.solve(changed(lp), algorithm)
    warm = ipm.solve(changed(lp), algorithm, start=ipm.solve(lp))
    assert warm.verified and warm.objective == pytest.approx(cold.objective, rel=1e-7, abs=1e-7)
    assert warm.iterations < cold.iterations and warm.settings["start"] == "warm"


def test_a_point_is_carried_through_merged_rows_and_columns():
    A = np.array([[1, 2, 2, 1, 3], [3, 1, 6, 2, 1], [6, 2, 12, 4, 2], [1, 5, 2, 7, 2.0]])
    lp = ipm.LinearProgram([-1, -1, -2, -1, -1], A, [1, 1, 1, 1], [30, 30, 40, 35], 0.5, 2.5)
    prepared = prepare(lp, reduce=True, scale=True)
    assert {MERGED_COLUMNS, MERGED_ROWS} <= set(prepared.presolved.steps["kind"])
    result = ipm.solve(lp)
    x, y = prepared.restore(*prepared.carry(result.x, result.row_duals))
    assert A @ x == pytest.approx(A @ result.x) and A.T @ y == pytest.approx(A.T @ result.row_duals)


@pytest.mark.parametrize("value", [np.nan, 0.0, -1e9, 1e150])
def test_a_bad_start_never_costs_the_answer(value):
    cold = ipm.solve(lp := Everyday(model="expansion", n=300).build().lp)
    bad = replace(cold, x=np.full_like(cold.x, value), row_duals=value - cold.row_duals)
    warm = ipm.solve(lp, start=bad)
    assert warm.verified and warm.objective == pytest.approx(cold.objective)
    assert value != 1e150 or [attempt.name for attempt in warm.attempts] == ["warm", "fast"]


@pytest.mark.parametrize(("side", "cost", "status"), [(-1, 1, "infeasible"), (1, -1, "unbounded")])
def test_the_changed_program_may_have_no_optimum(side, cost, status):
    def program(side, cost):
        return ipm.LinearProgram([1, 1, cost], [[1, 2, 0], [2, 1, -1]], -np.inf, [side, 4])

    assert ipm.solve(program(side, cost), start=ipm.solve(program(1, 1))).status == status


def test_a_start_that_does_not_fit_is_refused():
    result = ipm.solve(lp := Everyday(n=100).build().lp)
    with pytest.raises(ValueError, match="of a program of shape"):
        ipm.solve(Everyday(n=300).build().lp, start=result)
    with pytest.raises(ValueError, match="long_step cannot start from a result"):
        ipm.solve(lp, "long_step", start=result)
