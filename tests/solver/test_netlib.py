"""The correctness targets on real LPs. The Kennington set is left to the benchmark."""

import os
from functools import cache

import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from ipm.instances import Netlib, NetlibSet

pytestmark = [
    pytest.mark.skipif("IPM_NETLIB_DIR" not in os.environ, reason="IPM_NETLIB_DIR is not set"),
    pytest.mark.filterwarnings("ignore:.*BOUNDS has several sets"),
]
FEASIBLE = NetlibSet("feasible").members()
INFEASIBLE = NetlibSet("infeasible").members()
build = cache(Netlib.build)


def assert_solves(lp, optimum, algorithm="auto", tol=1e-8):
    result = ipm.solve(lp, algorithm)
    assert result.status == "optimal", result.message
    assert abs(result.objective - optimum) <= tol * (1 + abs(optimum))


@pytest.mark.parametrize("member", FEASIBLE, ids=lambda lp: lp.name)
def test_default_solver_finds_the_optimum(member):
    assert_solves(build(member).lp, build(member).reference_objective)


@pytest.mark.parametrize(("algorithm", "presolve"), [("auto", True), ("hsd", True), ("hsd", False)])
def test_infeasible_lps_get_certificates(algorithm, presolve):
    results = {lp.name: ipm.solve(build(lp).lp, algorithm, presolve=presolve) for lp in INFEASIBLE}
    statuses = {name: result.status for name, result in results.items()}
    assert {name for name, status in statuses.items() if status != "infeasible"} == {"cplex2"}
    # It is infeasible by about 1e-11.
    assert statuses["cplex2"] == "optimal" and "tolerance allows" in results["cplex2"].message
    tight = ipm.solve(
        build(Netlib("cplex2", "infeasible")).lp, algorithm, presolve=presolve, tol=1e-12
    )
    assert tight.status == "infeasible"


@pytest.mark.parametrize(
    ("algorithm", "count"), [("mehrotra", 60), ("long_step", 40), ("mty", 30), ("short_step", 2)]
)
def test_other_methods_solve_the_smallest(algorithm, count):
    for instance in map(build, FEASIBLE[:count]):
        assert_solves(instance.lp, instance.reference_objective, algorithm, 1e-6)


@pytest.mark.parametrize("name", ["brandy", "perold", "pilot4"])
def test_a_large_number_may_stand_for_infinity(name):
    lp = (instance := build(Netlib(name))).lp
    bounds = np.maximum(lp.col_lower, -1e10), np.minimum(lp.col_upper, 1e10)
    boxed = ipm.LinearProgram(lp.c, lp.A, lp.row_lower, lp.row_upper, *bounds)
    assert_solves(boxed, instance.reference_objective)


@pytest.mark.parametrize("name", ["etamacro", "capri", "brandy", "d2q06c", "d6cube", "pilot"])
def test_dual_lps_with_their_many_free_variables(name):
    lp = (instance := build(Netlib(name))).lp
    lower, upper = np.append(lp.row_lower, lp.col_lower), np.append(lp.row_upper, lp.col_upper)
    lines = sp.hstack([lp.A.T, sp.eye_array(lp.shape[1])], format="csc")
    below, above = np.isfinite(lower), np.isfinite(upper) & (lower < upper)
    dual = ipm.LinearProgram(
        np.append(lower[below], -upper[above]),
        sp.hstack([lines[:, below], -lines[:, above]]),
        lp.c,
        lp.c,
        np.append(np.where(lower == upper, -np.inf, 0)[below], np.zeros(above.sum())),
        maximize=True,
    )
    assert_solves(dual, instance.reference_objective)
