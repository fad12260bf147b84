"""Choose the reduced form and the back end by the work that each is predicted to take."""

from typing import NamedTuple

import numpy as np

from ipm.arrays import Mask
from ipm.linalg import backends
from ipm.linalg.fill import predict_fill
from ipm.linalg.pivoted import PivotedMatrix
from ipm.linalg.reduced import DenseNormalMatrix, Matrix, ReducedMatrix, SparseReducedMatrix

SMALL = 170  # an order at which a sparse analysis costs more than it can save
LIGHT = 4000  # entries of a pattern so small that predicting its fill costs more than it can save
DENSE_COLUMN = 40  # entries; shorter columns never count as dense
NORMAL_PREFERENCE = 1.5  # Cholesky is the stabler, so it may be this much slower


class Work(NamedTuple):
    """Predicted nanoseconds. The rates are constants, not timings, so that runs repeat exactly."""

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

    lengths, none = A.column_lengths, np.zeros(n, bool)
    dense = lengths > max(DENSE_COLUMN, 10 * A.sparse.nnz / n)
    if form == "augmented":
        best = _plan(A, ~none, backend)
    elif form == "normal" or backend == "cholmod" or m <= SMALL or not dense.any():
        best = _plan(A, none, backend)
    else:
        best = _plan(A, dense, backend)
        # The longest column alone puts a dense block of that order into the normal equations.
        if _dense_work(lengths.max()).total < best.work.total:
            normal = _plan(A, none, backend)
            best = normal if normal.work.total < NORMAL_PREFERENCE * best.work.total else best
    best.matrix.use(backends.BY_NAME[best.backend](best.matrix.pattern, best.matrix.definite))
    return best.matrix, best.work


def _plan(A: Matrix, kept: Mask, backend: str) -> Plan:
    matrix = SparseReducedMatrix(A, kept)
    options = _options(matrix, backend)
    name = min(options, key=lambda k: options[k].total) if backend == "auto" else backend
    lengths = A.column_lengths[~kept]
    assembly, products = 0.5 * float(lengths.dot(lengths)), 3.0 * A.sparse.nnz
    return Plan(matrix, name, Work(options[name].factor + assembly, options[name].solve + products))


def _options(matrix: SparseReducedMatrix, backend: str) -> dict[str, Work]:
    size, stored = matrix.pattern.size, matrix.pattern.indices.size
    options = {"dense": _dense_work(size, matrix.definite)}
    if backend == "dense" or (backend == "auto" and size <= SMALL):
        return options
    entries, operations = (stored, 10 * stored) if stored <= LIGHT else predict_fill(matrix.pattern)
    options["qdldl"] = Work(0.6 * operations + 10 * entries, 2.2 * entries + 6 * size)
    if backends.HAS_CHOLMOD and matrix.definite:
        factor = 0.055 * operations + 18 * entries + 330 * size
        options["cholmod"] = Work(factor, 1.0 * entries + 90 * size)
    return options


def _dense_work(size: float, definite: bool = True) -> Work:
    return Work((0.01 if definite else 0.03) * size**3 + 4 * size**2, 0.35 * size**2)
