"""Long computations stop part of the way through, and where they might have changes nothing."""

import itertools
import json
import signal
from functools import partial

import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from ipm.central_path import curvature
from ipm.cli.main import main
from ipm.driver import log
from ipm.instances import Sparse
from ipm.linalg import backends
from ipm.linalg.matrix import Matrix
from ipm.linalg.precise import PreciseMatrix
from ipm.linalg.products import NormalProduct
from ipm.linalg.sparse.minimum_fill import minimum_fill_order
from ipm.linalg.sparse.supernodal import Supernodal
from ipm.linalg.sparse.tree import Tree
from ipm.prepare.model import Model
from ipm.prepare.presolve import presolve
from ipm.support import interruption
from ipm.support.interruption import abandon_when

LP = Sparse(m=200, n=500).build().lp
BAND = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(500, 500))
QP = ipm.QuadraticProgram(BAND, LP.c, LP.A, LP.row_lower, LP.row_upper)
A = Matrix(LP.A)


def chain(n):
    """Each sweep of the rows fixes one more column, from the last to the first."""
    A = sp.csc_array(sp.diags_array([1.0, 1.0], offsets=[0, 1], shape=(n, n)))
    rhs = np.append(np.full(n - 1, 2.0), 1.0)
    return Model(np.ones(n), A, rhs, rhs, np.zeros(n), np.full(n, np.inf), 0.0, None)


def stages():
    product = NormalProduct(*A.compressed)
    pattern, values = product.pattern, product.values(np.ones(500))
    factor = Supernodal(Tree(pattern, minimum_fill_order(pattern)))
    precise, x, y = PreciseMatrix(A, np.arange(700)), np.ones(500), np.ones(200)
    return {
        "precise": lambda: precise.factor(x, 0.0, y, 0.0) or precise.solve(x, y)[1],
        "presolve": lambda: presolve(chain(40)).steps[["kind", "row", "col"]].tolist(),
        "pattern": lambda: NormalProduct(*A.compressed).pattern.indices,
        "assembly": lambda: product.values(np.ones(500)),
        "ordering": lambda: minimum_fill_order(pattern),
        "factor": lambda: factor.factor(values) or factor.solve(np.ones(200)),
    }


def with_checkpoints_counted(task):
    passed = []
    with abandon_when(lambda: passed.append(1)):
        return task(), len(passed)


@pytest.mark.parametrize(
    "name", ["presolve", "pattern", "assembly", "ordering", "factor", "precise"]
)
def test_slices_change_no_bit(name, monkeypatch):
    stage = stages()[name]
    whole, few = with_checkpoints_counted(stage)
    monkeypatch.setattr(interruption, "SLICE", 1)
    sliced, many = with_checkpoints_counted(stage)
    np.testing.assert_array_equal(sliced, whole)
    assert many > few


@pytest.mark.parametrize("size", [11, 16, 17])
def test_a_large_dense_matrix_is_factorised_in_blocks(size, monkeypatch):
    monkeypatch.setattr(backends, "LARGEST_WHOLE", 10)
    monkeypatch.setattr(backends, "BLOCK", 4)
    B = np.random.default_rng(size).standard_normal((size, 30))
    M, x = B @ B.T, np.arange(1.0, size + 1)
    dense = backends.Dense(NormalProduct(*Matrix(sp.csc_array(B)).compressed).pattern)
    _, passed = with_checkpoints_counted(lambda: dense.factor_matrix(np.asfortranarray(np.tril(M))))
    np.testing.assert_allclose(dense.solve(M @ x), x)
    assert passed == -(-size // 4)
    M[9, 9] = -1
    with pytest.raises(backends.FactorisationError, match="pivot 10 "):
        dense.factor_matrix(np.asfortranarray(M))


@pytest.fixture
def clock(monkeypatch):
    """Fake seconds, one for each reading. Slices are short, so one iteration has many."""
    monkeypatch.setattr(interruption, "SLICE", 100)
    monkeypatch.setattr(log, "perf_counter", partial(next, itertools.count(0.0)))


@pytest.mark.parametrize("problem", [LP, QP], ids=["LP", "QP"])
def test_the_time_limit_holds_wherever_it_falls(problem, clock):
    whole = ipm.solve(problem, time_limit=1e9)
    assert whole.seconds > 50 * whole.iterations
    lengths = set()
    for limit in np.append(np.arange(1, 20), np.linspace(20, 0.8 * whole.seconds, 8)):
        result = ipm.solve(problem, time_limit=limit)
        assert (result.status, result.verified, result.interrupted) == ("time_limit", False, False)
        assert result.seconds < limit + log.GRACE + 5
        if result.trace:
            last = ipm.solve(problem, max_iter=result.trace[-1].iteration)
            np.testing.assert_array_equal(result.x, last.x)
        else:
            assert np.isnan(result.x).all()
        lengths.add(len(result.trace))
    assert 0 in lengths and len(lengths) > 2
    interruption.checkpoint()  # no limit outlives its solve


def test_a_short_iteration_is_finished(monkeypatch):
    monkeypatch.setattr(log, "perf_counter", lambda: 0.0)
    result = ipm.solve(LP, time_limit=0)
    assert (result.status, len(result.trace)) == ("time_limit", 1)


def test_the_curvature_keeps_to_its_limit_within_a_factorisation(clock):
    with pytest.raises(TimeoutError, match="time limit of 20 s"):
        curvature(LP, time_limit=20)
    assert log.perf_counter() < 30


@pytest.mark.parametrize("factorisation", [1, 4])
def test_ctrl_c_within_a_factorisation(factorisation, monkeypatch, tmp_path):
    factor, calls, finished = Supernodal.factor, itertools.count(1), []

    def pressing(self, values):
        if next(calls) == factorisation:
            signal.raise_signal(signal.SIGINT)
        finished.append(factor(self, values))

    monkeypatch.setattr(Supernodal, "factor", pressing)
    monkeypatch.chdir(tmp_path)
    ipm.write_mps(LP, "m.mps")
    assert main(["solve", "m.mps", "--solution", "s.json", "--plot", "p.svg"]) == 130
    report = json.loads((tmp_path / "s.json").read_text())
    assert report["interrupted"] and len(finished) == factorisation - 1
    assert (report["columns"][0]["value"] is None) == (factorisation == 1)
    assert ipm.solve(LP).verified
