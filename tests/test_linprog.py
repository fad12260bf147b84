import copy

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

import ipm

INF = np.inf
SMALL = {"c": [-1, 4], "A_ub": [[-3, 1], [1, 2]], "b_ub": [6, 4]}


def random_problem(seed):
    rng = np.random.default_rng(seed)
    A_ub, A_eq, x = rng.normal(size=(5, 8)), rng.normal(size=(2, 8)), rng.random(8)
    return {
        "c": rng.normal(size=8),
        "A_ub": A_ub,
        "b_ub": A_ub @ x + rng.random(5),
        "A_eq": A_eq,
        "b_eq": A_eq @ x,
        "bounds": [(None, None), (x[1], x[1]), *[(-1, 2)] * 6],
    }


def assert_matches_scipy(problem):
    ours, theirs = ipm.linprog(**problem), scipy.optimize.linprog(**problem)
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert ours.fun == (pytest.approx(theirs.fun, rel=1e-7, abs=1e-7) if theirs.success else None)
    return ours, theirs


@pytest.mark.parametrize("convert", [np.ndarray.tolist, np.asarray, sp.csr_matrix, sp.coo_array])
@pytest.mark.parametrize("seed", range(3))
def test_fields_and_marginals_match_scipy(seed, convert):
    problem = random_problem(seed)
    problem |= {name: convert(problem[name]) for name in ("A_ub", "A_eq")}
    ours, theirs = assert_matches_scipy(problem)
    assert isinstance(ours, scipy.optimize.OptimizeResult)
    assert set(theirs) <= set(ours)
    for name in ("x", "slack", "con"):
        np.testing.assert_allclose(ours[name], theirs[name], atol=1e-5)
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        np.testing.assert_allclose(ours[name].marginals, theirs[name].marginals, atol=1e-5)
        np.testing.assert_allclose(ours[name].residual, theirs[name].residual, atol=1e-5)


@pytest.mark.parametrize(
    "bounds",
    [
        None,
        [],
        (-3, None),
        [(-3, 5)],
        [[-3], [5]],
        (None, None),
        [(None, None), (-3, None)],
        np.array([[-INF, INF], [-3, 1e30]]),
        (2, 1),
    ],
    ids=str,
)
def test_every_form_of_bounds(bounds):
    assert_matches_scipy({**SMALL, "bounds": bounds})


def test_a_bounds_object():
    assert ipm.linprog([1, -1], bounds=scipy.optimize.Bounds(-1, [2, 3])).fun == pytest.approx(-4)


def test_nan_is_no_bound_with_a_warning():
    with pytest.warns(UserWarning, match="NaN"):
        assert ipm.linprog([1], bounds=(np.nan, 1)).status == 3


EDGES = {
    "no rows": (0, {"c": [1, -1], "bounds": (0, 2)}),
    "no rows, unbounded": (3, {"c": [1, -1]}),
    "scalars": (0, {"c": -1, "A_ub": [[2]], "b_ub": 3}),
    "vectors as matrices": (0, {**SMALL, "c": [[-1, 4]], "b_ub": [[6], [4]]}),
    "empty matrices": (0, {**SMALL, "A_eq": np.empty((0, 2)), "b_eq": []}),
    "all fixed": (0, {**SMALL, "bounds": (1, 1)}),
    "all fixed, infeasible": (2, {**SMALL, "bounds": (2, 2)}),
    "redundant": (0, {"c": [1, 2], "A_eq": [[1, 1], [2, 2], [0, 0]], "b_eq": [1, 2, 0]}),
    "inconsistent": (2, {"c": [1, 2], "A_eq": [[1, 1], [2, 2]], "b_eq": [1, 3]}),
    "huge rhs": (0, {**SMALL, "b_ub": [6e10, 4e10], "A_eq": [[1, 1]], "b_eq": [3e10]}),
    "huge rhs, infeasible": (2, {"c": [1, 1], "A_ub": [[1, 2], [-1, -1]], "b_ub": [1e10, -2e10]}),
    "huge rhs, unbounded": (3, {"c": [-1, -1], "A_ub": [[1, -2], [-2, 1]], "b_ub": [1e10, 2e10]}),
}


@pytest.mark.parametrize(("status", "problem"), EDGES.values(), ids=EDGES)
def test_edge_cases_get_the_right_status(status, problem):
    ours, _ = assert_matches_scipy(problem)
    assert ours.status == status
    assert (ours.x is None) == (ours.ineqlin.marginals is None) == (status != 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"c": []}, "c must have at least one"),
        ({"c": None}, r"c\[0\] is nan"),
        ({"c": [1, np.nan]}, r"c\[1\] is nan"),
        ({"c": [[1, 2], [3, 4]]}, "c must be one-dimensional"),
        ({"c": [[1, 2], [3]]}, "c must be a flat array"),
        ({"c": [1, 2j]}, "real numbers"),
        ({"c": [1, 2, 3]}, "A_ub has 2 columns, but c has 3"),
        ({"A_ub": [1, 2]}, "A_ub must be two-dimensional"),
        ({"A_ub": [[1, 2], [3]]}, "A_ub must be an array"),
        ({"A_ub": sp.csr_array([[1, INF], [1, 1]])}, r"A_ub\[0, 1\] is inf"),
        ({"b_ub": [1, INF]}, r"b_ub\[1\] is inf"),
        ({"b_ub": 1}, "A_ub has 2 rows, but b_ub has 1"),
        ({"b_ub": None}, "b_ub has 0"),
        ({"b_eq": [1]}, "A_eq has 0 rows"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be one"),
        ({"bounds": [(0, 1), (0,)]}, "bounds must be"),
        ({"bounds": ("low", "high")}, "bounds must be pairs"),
        ({"integrality": [1, 0]}, "integrality"),
        ({"method": "guess"}, "guess"),
        ({"options": {"tol": -1}}, "tol"),
    ],
)
def test_bad_input_gets_a_clear_error(change, cause):
    with pytest.raises(ValueError, match=cause):
        ipm.linprog(**{**SMALL, **change})


@pytest.mark.parametrize(
    ("change", "culprit"),
    [
        *(
            ({"bounds": [(0, 1), pair]}, "bounds[1]")
            for pair in [(INF, None), (None, -INF), (INF, -INF), (1e20, 1e30), (None, -1e25)]
        ),
        ({"b_ub": [6, -1e20], "bounds": (None, None)}, "b_ub[1]"),
        ({"A_eq": [[1, 1]], "b_eq": [1e25]}, "b_eq[0]"),
        ({"A_eq": [[1, 1]], "b_eq": [-1e20]}, "b_eq[0]"),
    ],
)
def test_a_limit_that_nothing_can_meet_is_infeasible(change, culprit):
    ours, _ = assert_matches_scipy({**SMALL, **change})
    assert (ours.status, ours.x, ours.lower.marginals) == (2, None, None)
    assert culprit in ours.message


def test_inputs_are_not_modified():
    repeated = sp.csc_array(([1.0, 0.0, 2.0], [0, 0, 0], [0, 2, 3]), shape=(1, 2))
    arrays = {"c": np.ones(2), "b_eq": np.ones(1), "bounds": np.array([[0, 1e30], [0, 4]])}
    options = {"maxiter": 50, "disp": False}
    before = copy.deepcopy((arrays, repeated.data, options))
    assert ipm.linprog(**arrays, A_eq=repeated, options=options).fun == pytest.approx(0.5)
    np.testing.assert_equal((arrays, repeated.data, options), before)


@pytest.mark.parametrize("how", ["return", "raise"])
def test_callback_sees_iterates_and_can_stop(how):
    problem, seen = random_problem(0), []

    def callback(iterate):
        seen.append(iterate)
        if how == "raise" and iterate.nit == 2:
            raise StopIteration
        return iterate.nit == 2

    result = ipm.linprog(**problem, callback=callback)
    assert [iterate.nit for iterate in seen] == [0, 1, 2]
    assert (result.status, result.success, result.nit) == (1, False, 2)
    np.testing.assert_allclose(result.x, seen[-1].x)
    assert seen[1].fun == pytest.approx(problem["c"] @ seen[1].x)


def test_options(capsys):
    problem = random_problem(0)
    result = ipm.linprog(**problem, method="highs", options={"maxiter": 1, "disp": True})
    assert (result.status, result.nit, result.x.shape) == (1, 1, (8,))
    assert "primal objective" in capsys.readouterr().out
    slow, fast = (
        ipm.linprog(**problem, method="infeasible", options={"sigma": sigma})
        for sigma in (0.8, 0.1)
    )
    assert slow.nit > 2 * fast.nit
    with pytest.warns(UserWarning, match="simplex_strategy"):
        assert ipm.linprog(**problem, options={"simplex_strategy": 1}).success


@pytest.mark.parametrize(
    "change", [{"options": {"foo": 1}}, {"x0": [0, 0]}, {"bounds": (0, np.nan)}], ids=str
)
def test_a_warning_has_scipys_category_and_points_at_the_caller(change):
    with pytest.warns(scipy.optimize.OptimizeWarning) as caught:
        assert ipm.linprog(**SMALL, **change).success
    assert [warning.filename for warning in caught] == [__file__]


def test_the_fields_for_integer_programs_are_scipys():
    ours, theirs = assert_matches_scipy({"c": [1], "bounds": (1, 2)})
    for name in ("mip_node_count", "mip_dual_bound", "mip_gap"):
        assert ours[name] == theirs[name]
