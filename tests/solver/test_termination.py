import numpy as np
import pytest

import ipm
from ipm.instances import Degenerate, Planted
from tests.solver.support import PRIMAL_DUAL


def assert_planted(instance, algorithm, **settings):
    result = ipm.solve(instance.lp, algorithm, finite_termination=True, **settings)
    basic = instance.partition
    assert result.status == "optimal"
    np.testing.assert_array_equal(result.partition.columns, basic)
    np.testing.assert_array_equal(np.sign(result.x), basic)
    np.testing.assert_array_equal(np.sign(result.reduced_costs), ~basic)
    assert result.objective == pytest.approx(instance.reference_objective, rel=1e-10)
    return result


@pytest.mark.parametrize("algorithm", PRIMAL_DUAL)
@pytest.mark.parametrize("family", [Planted, Degenerate])
def test_every_primal_dual_method_recovers_the_planted_partition(algorithm, family):
    assert_planted(family(n=16, seed=1).build(), algorithm)


@pytest.mark.parametrize("seed", range(8))
def test_degenerate_partitions_are_found_before_the_stop_rule_is_met(seed):
    instance = Degenerate(n=80, seed=seed).build()
    early = assert_planted(instance, "long_step", start=instance.start)
    assert early.iterations < ipm.solve(instance.lp, "long_step", start=instance.start).iterations


def test_a_loose_tolerance_does_not_end_the_search():
    assert_planted(Degenerate(n=60).build(), "infeasible", tol=0.5)


def test_general_bounds_are_met_exactly():
    A = [[1, 1, 1], [1, -1, 0], [2, 2, 2]]
    bounds = [-np.inf, -9, -np.inf], [1, 9, 2], [0.1, -np.inf, 0.1], [0.7, np.inf, 5]
    lp = ipm.LinearProgram([3, 2, 1], A, *bounds, maximize=True)
    result = ipm.solve(lp, finite_termination=True)
    assert (result.x[0], result.x[2], result.row_duals[1]) == (0.7, 0.1, 0)
    assert result.partition.columns.tolist() == [False, True, False]
    assert result.partition.rows.tolist() == [False, True, False]
