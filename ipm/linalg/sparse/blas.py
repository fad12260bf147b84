"""SciPy's BLAS, callable from kernels on parts of larger arrays. Matrices are stored by columns.

Fortran takes every argument by address, so each call writes its scalars into `Scratch` first.
"""

import ctypes
from typing import Any, NamedTuple

import numpy as np
import scipy
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address

from ipm.support.arrays import Indices, Vector
from ipm.support.jit import subroutine
from ipm.support.jit.interpreter import python_or_compiled

# From 1.18 on, SciPy can be built with a BLAS whose integers have 64 bits.
_BUILD = scipy.show_config(mode="dicts").get("Build Dependencies", {}).get("blas", {})
INT, REAL = 8 if _BUILD.get("cython blas ilp64") else 4, 8  # sizes in bytes


def _linked(name: str, arguments: int) -> Any:
    address = get_cython_function_address("scipy.linalg.cython_blas", name)
    # By name and not by address, so that the kernels that call it can be cached.
    add_symbol(f"ipm_{name}", address)
    return python_or_compiled(
        ctypes.CFUNCTYPE(None, *[ctypes.c_ssize_t] * arguments)(address),
        types.ExternalFunction(f"ipm_{name}", types.void(*[types.intp] * arguments)),
    )


_dgemm, _dgemv = _linked("dgemm", 13), _linked("dgemv", 11)
_dtrsm, _dtrsv = _linked("dtrsm", 11), _linked("dtrsv", 8)
N, T, L, R = range(4)  # the places of these letters in `Scratch.letters`


class Scratch(NamedTuple):
    letters: Indices
    integers: Indices
    reals: Vector


def scratch() -> Scratch:
    return Scratch(np.array(list(b"NTLR"), np.uint8), np.zeros(5, f"i{INT}"), np.zeros(2))


@subroutine
def _at(array: Any) -> int:
    return np.intp(array.ctypes.data)  # type: ignore[return-value]


@subroutine
def gemm(
    s: Scratch,
    shape: tuple[int, int, int],
    factors: tuple[float, float],
    A: Vector,
    stride: int,
    C: Vector,
    C_stride: int,
) -> None:
    """C = α A B' + β C, where A is m by k, and B is A's first n rows."""
    s.integers[0], s.integers[1], s.integers[2] = shape
    s.integers[3], s.integers[4], (s.reals[0], s.reals[1]) = stride, C_stride, factors
    c, m, alpha, a = _at(s.letters), _at(s.integers), _at(s.reals), _at(A)
    n, k, lda, ldc, beta = m + INT, m + 2 * INT, m + 3 * INT, m + 4 * INT, alpha + REAL
    _dgemm(c + N, c + T, m, n, k, alpha, a, lda, a, lda, beta, _at(C), ldc)


@subroutine
def trsm(s: Scratch, panel: Vector, height: int, width: int) -> None:
    """Multiply the panel's lower rows by the inverse transpose of the triangle above them."""
    s.integers[0], s.integers[1], s.integers[2], s.reals[0] = height - width, width, height, 1.0
    c, m, alpha, a = _at(s.letters), _at(s.integers), _at(s.reals), _at(panel)
    n, lda, lower = m + INT, m + 2 * INT, a + REAL * width
    _dtrsm(c + R, c + L, c + T, c + N, m, n, alpha, a, lda, lower, lda)


@subroutine
def substitute(
    s: Scratch, panel: Vector, height: int, width: int, own: Vector, below: Vector, forward: bool
) -> None:
    """Forward, solve for `own` and set `below` to its product. Backward, the transpose of that."""
    s.integers[0], s.integers[1], s.integers[2], s.integers[3] = height - width, width, height, 1
    s.reals[0], s.reals[1] = (1.0, 0.0) if forward else (-1.0, 1.0)
    c, m, alpha, a = _at(s.letters), _at(s.integers), _at(s.reals), _at(panel)
    n, lda, one, beta = m + INT, m + 2 * INT, m + 3 * INT, alpha + REAL
    x, y, lower = _at(own), _at(below), a + REAL * width
    if forward:
        _dtrsv(c + L, c + N, c + N, n, a, lda, x, one)
        _dgemv(c + N, m, n, alpha, lower, lda, x, one, beta, y, one)
    else:
        _dgemv(c + T, m, n, alpha, lower, lda, y, one, beta, x, one)
        _dtrsv(c + L, c + T, c + N, n, a, lda, x, one)
