"""Choose the reduced form and the back end by the work that each is predicted to take."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Indices, Mask
from ipm.compiled import kernel
from ipm.linalg import backends
from ipm.linalg.backends import Backend, Cholmod, Dense, Qdldl
from ipm.linalg.pivoted import PivotedMatrix
from ipm.linalg.reduced import DenseNormalMatrix, Matrix, ReducedMatrix, SparseReducedMatrix

BACKENDS = {"dense": Dense, "qdldl": Qdldl, "cholmod": Cholmod}
SMALL = 100  # an order at which analysis costs more than it can save
DENSE_COLUMN = 40  # entries; shorter columns never count as dense


class Work(NamedTuple):
    """Predicted nanoseconds per iteration. Constants, not timings, so that runs repeat exactly."""

    factor: float
    solve: float

    @property
    def total(self) -> float:
        return self.factor + 4 * self.solve


class Plan(NamedTuple):
    matrix: SparseReducedMatrix
    backend: str
    work: Work


def plan(A: Matrix, form: str, backend: str) -> tuple[ReducedMatrix, Work]:
    if backend == "cholmod" and not backends.HAS_CHOLMOD:
        raise ValueError("backend='cholmod' needs cvxopt: install ipm's cholmod extra")
    m, n = A.sparse.shape
    if backend == "lu":
        return PivotedMatrix(A.sparse), Work(100.0, 1.0)  # only their ratio is of use
    if m == 0 or (A.dense is not None and form != "augmented" and backend in ("auto", "dense")):
        return DenseNormalMatrix(A), Work(0.03 * m * m * (n + m / 3), 1.0 * m * n)

    lengths = np.diff(A.sparse.indptr).astype(np.float64)
    if form == "augmented":
        best = _plan(A, np.ones(n, bool), backend)
    elif form == "normal" or backend == "cholmod" or not (dense := _dense_columns(lengths)).any():
        best = _plan(A, np.zeros(n, bool), backend)
    else:
        best = _plan(A, dense, backend)
        # The longest column alone puts a dense block of that order into the normal equations.
        if _dense_work(lengths.max()).total < best.work.total:
            normal = _plan(A, np.zeros(n, bool), backend)
            best = normal if normal.work.total < 1.5 * best.work.total else best
    best.matrix.use(BACKENDS[best.backend](best.matrix.pattern, best.matrix.definite))
    return best.matrix, best.work


def _dense_columns(lengths: np.ndarray) -> Mask:
    return lengths > max(DENSE_COLUMN, 10 * float(lengths.mean()))


def _plan(A: Matrix, kept: Mask, backend: str) -> Plan:
    matrix = SparseReducedMatrix(A, kept)
    size = matrix.pattern.shape[0]
    options = {"dense": _dense_work(size, matrix.definite)}
    if backend != "dense" and (size > SMALL or backend != "auto"):
        entries, operations = _factor_size(matrix.pattern)
        options["qdldl"] = Work(
            0.4 * operations + 12 * entries + 30 * size, 2 * entries + 15 * size
        )
        if backends.HAS_CHOLMOD and matrix.definite:
            factor = 0.04 * operations + 18 * entries + 200 * size
            options["cholmod"] = Work(factor, 1.5 * entries + 60 * size)
    name = min(options, key=lambda k: options[k].total) if backend == "auto" else backend
    lengths = np.diff(A.sparse.indptr)[~kept].astype(np.float64)
    assembly, products = 0.5 * float(lengths @ lengths), 3.0 * A.sparse.nnz
    work = options[name]
    return Plan(matrix, name, Work(work.factor + assembly, work.solve + products))


def _dense_work(size: float, definite: bool = True) -> Work:
    return Work((0.012 if definite else 0.03) * size**3 + 4 * size**2, 0.4 * size**2)


def _factor_size(pattern: sp.csc_array) -> tuple[float, float]:
    """The entries of the Cholesky factor, and the sum of its squared column lengths."""
    size = pattern.shape[0]
    if backends.HAS_CHOLMOD:
        from cvxopt import amd

        order = np.asarray(amd.order(backends.to_cvxopt(pattern))).ravel()
    else:
        order = _superlu_order(pattern)
    position = np.empty(size, np.int32)
    position[order] = np.arange(size)
    rows, cols = position[pattern.indices], np.repeat(position, np.diff(pattern.indptr))
    entries = pattern.data, (np.maximum(rows, cols), np.minimum(rows, cols))
    lower = sp.csr_array(entries, shape=pattern.shape)
    counts = np.ones(size)
    parent, seen = np.full(size, -1, np.int32), np.full(size, -1, np.int32)
    _count_columns(
        lower.indptr.astype(np.int64), lower.indices.astype(np.int32), parent, seen, counts
    )
    return float(counts.sum()), float(counts @ counts)


def _superlu_order(pattern: sp.csc_array) -> Indices:
    """A minimum-degree order, read off an incomplete factorisation that drops everything."""
    from scipy.sparse.linalg import spilu

    size = pattern.shape[0]
    dominant = sp.csc_array(pattern + pattern.T + 1e3 * size * sp.eye_array(size))
    settings = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    return np.argsort(spilu(dominant, drop_tol=1.0, fill_factor=1, **settings).perm_c)


@kernel
def _count_columns(
    starts: Indices, indices: Indices, parent: Indices, seen: Indices, counts: np.ndarray
) -> None:
    """Row i of the factor is the union of the elimination tree's paths from row i's entries."""
    for i in range(len(parent)):
        seen[i] = i
        for p in range(starts[i], starts[i + 1]):
            k = indices[p]
            while seen[k] != i:
                if parent[k] < 0:
                    parent[k] = i
                seen[k] = i
                counts[k] += 1
                k = parent[k]
