from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import ipm
from ipm import instances
from ipm.instances import Degenerate, Gaussian, IllConditioned, KleeMinty, OffPath, Planted

CENTRED = [Gaussian, instances.Sparse, instances.Staircase, IllConditioned, Planted, Degenerate]


def highs(lp, c=None, b=None):
    c, b = lp.c if c is None else c, lp.row_lower if b is None else b
    return linprog(c, A_eq=lp.A, b_eq=b, options={"presolve": False})


def assert_strictly_feasible(instance):
    lp, (x, y, s) = instance.lp, instance.start
    assert lp.is_standard
    assert min(x.min(), s.min()) > 0
    assert lp.A @ x == pytest.approx(lp.row_lower, abs=1e-12 * (abs(lp.A) @ x).max())
    assert lp.A.T @ y + s == pytest.approx(lp.c, abs=1e-10)


@pytest.mark.parametrize("family", CENTRED)
@pytest.mark.parametrize("n", [4, 9, 50])
def test_the_start_is_on_the_central_path(family, n):
    instance = family(n=n, seed=1).build()
    x, _, s = instance.start
    assert_strictly_feasible(instance)
    assert x * s == pytest.approx(np.ones(n), abs=1e-15)
    assert instance.lp.shape == family(n=n).dimensions()[:2]
    assert np.linalg.matrix_rank(instance.lp.A.toarray()) == instance.lp.shape[0]


@pytest.mark.parametrize("family", [*CENTRED, OffPath, instances.BothInfeasible])
def test_the_seed_decides_the_instance(family):
    first, again, other = (family(n=20, seed=seed).build().lp for seed in (0, 0, 1))
    assert np.array_equal(first.c, again.c)
    assert np.array_equal(first.A.toarray(), again.A.toarray())
    assert not np.allclose(first.c, other.c)


def test_the_shape_and_the_condition_number_are_those_asked_for():
    assert Gaussian(n=30).build().lp.shape == (15, 30)
    assert Gaussian(n=30, m=4).build().lp.shape == (4, 30)
    A = IllConditioned(n=30, condition=1e6).build().lp.A
    assert np.linalg.cond(A.toarray()) == pytest.approx(1e6)


@pytest.mark.parametrize("support", [None, 2])
def test_off_path_starts_at_the_given_proximity(support):
    instance = OffPath(n=20, beta=0.7, support=support).build()
    x, _, s = instance.start
    assert_strictly_feasible(instance)
    assert (x * s).mean() == pytest.approx(1)
    assert np.linalg.norm(x * s - 1) == pytest.approx(0.7)


@pytest.mark.parametrize(("family", "rank"), [(Planted, 12), (Degenerate, 9)])
def test_the_planted_partition_is_the_optimal_one(family, rank):
    instance = family(n=24, seed=2).build()
    lp, B = instance.lp, instance.partition
    assert highs(lp).fun == pytest.approx(instance.reference_objective)
    assert (B.sum(), np.linalg.matrix_rank(lp.A.toarray()[:, B], tol=1e-9)) == (12, rank)
    face = {"A_ub": [lp.c], "b_ub": [instance.reference_objective + 1e-9]}
    largest = [-linprog(-unit, A_eq=lp.A, b_eq=lp.row_lower, **face).fun for unit in np.eye(24)]
    assert np.array_equal(np.array(largest) > 1e-4, B)


@pytest.mark.parametrize(
    ("family", "primal_feasible", "dual_feasible", "status"),
    [
        (instances.InfeasibleRandom, False, True, "infeasible"),
        (instances.UnboundedRandom, True, False, "unbounded"),
        (instances.BothInfeasible, False, False, "infeasible"),
    ],
)
@pytest.mark.parametrize("n", [4, 21])
def test_lps_without_an_optimum(family, primal_feasible, dual_feasible, status, n):
    instance = family(n=n).build()
    assert instance.expected_status == status
    assert highs(instance.lp, c=np.zeros(n)).success == primal_feasible
    assert highs(instance.lp, b=np.zeros(n // 2)).success == dual_feasible


def test_the_cube_has_the_known_sizes():
    assert [KleeMinty(d).size for d in range(2, 6)] == [506, 4130, 26751, 153039]


@pytest.mark.parametrize("d", range(2, 17))
def test_the_cube_starts_on_its_central_path(d):
    instance = KleeMinty(d).build()
    x, _, s = instance.start
    assert_strictly_feasible(instance)
    assert x * s == pytest.approx(instance.multiplicity, rel=1e-8)


@pytest.mark.parametrize("algorithm", ["mty", "long_step"])
def test_multiplicities_give_the_iterates_of_the_explicit_cube(algorithm):
    def gaps(cube):
        instance = cube.build()
        settings = {"start": instance.start, "multiplicity": instance.multiplicity}
        result = ipm.solve(instance.lp, algorithm, stop="gap", tol=1e-5, **settings)
        assert result.n == 506
        return [row.gap for row in result.trace]

    assert gaps(KleeMinty(2)) == pytest.approx(gaps(replace(KleeMinty(2), explicit=True)), rel=1e-4)


@pytest.mark.parametrize(
    ("family", "settings", "cause"),
    [
        (Gaussian, {"n": 2.5}, "n must be a whole number"),
        (Gaussian, {"n": 8, "m": 8}, "m must be a whole number from 1 to 7"),
        (Gaussian, {"seed": -1}, "seed must"),
        (OffPath, {"beta": 1}, "beta must"),
        (Degenerate, {"n": 10, "m": 9}, "full row rank"),
        (KleeMinty, {"d": 12, "explicit": True}, "columns"),
        (instances.Netlib, {"name": "ken-07"}, "there is kennington/ken-07"),
        (instances.NetlibSet, {"set": "easy"}, "set must be one of"),
    ],
)
def test_bad_settings_are_named(family, settings, cause):
    with pytest.raises(ValueError, match=cause):
        family(**settings)
