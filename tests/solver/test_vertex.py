"""A vertex, its basis and its ranges."""

import csv
from copy import deepcopy

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import ipm
from ipm.cli.main import main
from ipm.driver import vertex
from ipm.instances import Everyday

INF = np.inf


def assignment(n=8):
    cost = np.random.default_rng(0).integers(1, 4, (n, n))
    A = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    return cost, ipm.LinearProgram.standard(A, np.ones(2 * n), cost.ravel())


def mixed(seed):
    """Every kind of row and column, with one optimum."""
    rng = np.random.default_rng(seed)
    A, x = rng.normal(size=(8, 10)), rng.uniform(0, 1, 10)
    below, above = np.array([[0, 1, INF, 1, 0, 9, INF, 1], [0, INF, 1, 1, 0, INF, 9, 0.1]])
    lower, upper = np.full(10, -2.0), np.full(10, 3.0)
    lower[0], upper[0], lower[1], upper[1] = -INF, INF, x[1], x[1]
    bounds = A @ x - below, A @ x + above, lower, upper
    return ipm.LinearProgram(rng.normal(size=10), A, *bounds, maximize=seed % 2)


def test_an_assignment_with_ties_comes_back_integral():
    cost, lp = assignment()
    interior, result = ipm.solve(lp), ipm.solve(lp, vertex=True)
    assert interior.basis is None and abs(interior.x - interior.x.round()).max() > 0.1
    assert set(result.x) == {0, 1} and result.objective == cost[linear_sum_assignment(cost)].sum()
    assert result.verified and "crossover" in result.message
    assert result.iterations == interior.iterations


@pytest.mark.parametrize("model", ["transport", "shortest_path"])
def test_a_network_with_ties_comes_back_integral(model):
    lp = Everyday(model=model, n=400).build().lp
    lp.c, lp.row_lower, lp.row_upper = np.ceil(lp.c), np.floor(lp.row_lower), np.ceil(lp.row_upper)
    lp.col_upper = np.ceil(lp.col_upper)
    result = ipm.solve(lp, vertex=True)
    assert result.basis and result.x == pytest.approx(result.x.round(), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_basis_describes_the_point(seed):
    result = ipm.solve(lp := mixed(seed), vertex=True)
    statuses, values = np.concatenate(result.basis), np.append(lp.A @ result.x, result.x)
    matrix = np.hstack([np.eye(8), lp.A.toarray()])[:, statuses == "basic"]
    assert matrix.shape == (8, 8) and np.linalg.matrix_rank(matrix) == 8
    for side in ("lower", "upper"):
        bounds = np.append(getattr(lp, f"row_{side}"), getattr(lp, f"col_{side}"))
        assert values[statuses == side] == pytest.approx(bounds[statuses == side])


@pytest.mark.parametrize("seed", range(4))
def test_ranges_agree_with_solving_again(seed):
    result = ipm.solve(lp := mixed(seed), vertex=True)
    costs, sides = ipm.ranges(lp, result)
    assert list(costs.index[:2]) == ["C1", "C2"] and list(sides.index[:1]) == ["R1"]

    def keeps_its_basis(kind, k, old, new):
        changed = deepcopy(lp)
        for data in [changed.c] if kind == "cost" else [changed.row_lower, changed.row_upper]:
            data[k] = new if data[k] == old else data[k]
        again = ipm.solve(changed, vertex=True).basis
        return again is not None and (np.concatenate(again) == np.concatenate(result.basis)).all()

    for kind, table in (("cost", costs), ("side", sides)):
        for k, (value, *ends) in enumerate(table.to_numpy()):
            for end, outwards in zip(ends, (-1e-4, 1e-4), strict=True):
                inside = end - outwards if np.isfinite(end) else value + 1e6 * outwards
                assert keeps_its_basis(kind, k, value, inside), (kind, k)
                assert np.isinf(end) or not keeps_its_basis(kind, k, value, end + outwards)


@pytest.mark.parametrize("rows", [0, 1])
def test_an_lp_without_entries_has_a_vertex_and_ranges(rows):
    lp = ipm.LinearProgram([1, -2], np.zeros((rows, 2)), -1, 1, 0, 3)
    result = ipm.solve(lp, vertex=True)
    assert list(result.basis.cols) == ["lower", "upper"] and list(result.x) == [0, 3]
    assert ipm.ranges(lp, result).costs.to_numpy().tolist() == [[1, 0, INF], [-2, -INF, 0]]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("prove_optimal", lambda *_: ipm.result.Verification(False, reason="no"), "rejects"),
        ("OPTIONS", vertex.OPTIONS | {"large_matrix_value": 1.0}, "HiGHS refuses"),
    ],
)
def test_a_failed_crossover_keeps_the_optimum_and_says_why(monkeypatch, name, value, cause):
    monkeypatch.setattr(vertex, name, value)
    with pytest.warns(UserWarning, match=cause):
        result = ipm.solve(lp := mixed(0), vertex=True)
    assert result.verified and result.basis is None and cause in result.message
    assert (result.x == ipm.solve(lp).x).all()
    with pytest.raises(ValueError, match="need a vertex"):
        ipm.ranges(lp, result)


def test_crossover_needs_time():
    with pytest.warns(UserWarning, match="no time was left"):  # presolve solves it
        assert ipm.solve(ipm.LinearProgram([1], [[1]], 1, 2), vertex=True, time_limit=0).verified


def test_what_has_no_vertex_is_refused():
    with pytest.raises(ValueError, match="vertex is for LPs"):
        ipm.solve(ipm.QuadraticProgram(np.eye(2), [1, 1]), vertex=True)
    with pytest.raises(ValueError, match="has the LP changed"):
        ipm.ranges(mixed(2), ipm.solve(mixed(0), vertex=True))


@pytest.mark.parametrize("method", ["highs", "highs-ds", "highs-ipm", "auto", "interior-point"])
def test_linprog_gives_a_vertex_where_scipy_does(method):
    _, lp = assignment()
    x = ipm.linprog(lp.c, A_eq=lp.A, b_eq=lp.row_lower, method=method).x
    assert (set(x) == {0, 1}) == method.startswith("highs")


def test_the_solution_file_holds_the_ranges(tmp_path, capsys):
    ipm.write_mps(lp := mixed(0), model := tmp_path / "m.mps")
    assert main(["solve", str(model), "--vertex", "--solution", str(tmp_path / "s.csv")]) == 0
    assert "HiGHS's crossover" in capsys.readouterr().out
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))[2:12]
    expected = ipm.ranges(lp, ipm.solve(lp, vertex=True)).costs["upper"]
    assert [float(row["range_upper"] or INF) for row in rows] == pytest.approx(list(expected))
