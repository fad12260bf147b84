"""Sums of products in twice the working precision. For doubles that means pairs of them."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numba.extending import intrinsic

from ipm.arithmetic import DOUBLE, arithmetic_of
from ipm.linalg.products import Arrays
from ipm.support.arrays import Indices, Vector, real
from ipm.support.jit import in_place_kernel, subroutine
from ipm.support.jit.interpreter import python_or_compiled

ROUND_OFF = 5e-16  # of a sum, against the magnitudes of its terms: two units in the last place

Pair = tuple[float, float]  # the rounded value, and what rounding left out


class Sums(NamedTuple):
    """Sums of products, without the error of cancellation."""

    value: Vector
    remainder: Vector  # what rounding the value left out
    terms: Vector  # the sums of the summands' magnitudes

    def minus(self, other: Vector) -> Vector:
        return (self.value - other) + self.remainder


def exact_sums(lines: Arrays, v: Vector, first: Vector) -> Sums:
    """`first` plus the product of each compressed row or column with v."""
    is_mixed = lines[2].dtype.hasobject or v.dtype.hasobject or first.dtype.hasobject
    if is_mixed and (arithmetic := arithmetic_of(lines[2], v, first)) is not DOUBLE:
        return Sums(*arithmetic.sums(*lines, v, first))  # type: ignore[attr-defined]
    if is_mixed:
        lines, first = (*lines[:2], DOUBLE.array(lines[2])), DOUBLE.array(first)
    value, remainder, terms = np.empty((3, first.size))
    _accumulate(*lines, np.ascontiguousarray(v, np.float64), first, value, remainder, terms)
    return Sums(value, remainder, terms)


def reduced_costs(A: Arrays, Q: Arrays | None, c: Vector, x: Vector, y: Vector) -> Sums:
    """c + Qx − A'y, from the columns of A and Q."""
    if Q is None:
        return exact_sums(A, -y, c)
    gradient = exact_sums(Q, x, c)
    value, remainder, terms = exact_sums(A, -y, gradient.value)
    terms += gradient.terms - abs(gradient.value)
    return Sums(value + (remainder + gradient.remainder), np.zeros(c.size), terms)


def exact_objective(Q: Arrays | None, c: Vector, x: Vector) -> float:
    """½x'Qx + c'x."""
    if Q is None:
        return exact_dot(c, x)
    slope = exact_sums(Q, x / 2, c)
    return exact_dot(slope.value, x) + real(slope.remainder @ x)


def exact_dot(u: Vector, v: Vector) -> float:
    line = np.array([0, u.size], np.uint32), np.arange(u.size, dtype=np.uint32), np.array(u)
    return real(exact_sums(line, v, np.zeros(1)).value[0])


@intrinsic
def _fused_by_llvm(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """The processor's instruction, or the C library's function where it has none."""
    return a(a, a, a), lambda context, builder, signature, values: builder.fma(*values)


@subroutine
def _fused_in_kernels(a: float, b: float, c: float) -> float:
    return _fused_by_llvm(a, b, c)  # type: ignore[call-arg]


def _fused_by_python(a: float, b: float, c: float) -> float:
    rounded = a * b + c
    return float(Fraction(a) * Fraction(b) + Fraction(c)) if math.isfinite(rounded) else rounded


_fused = python_or_compiled(_fused_by_python, _fused_in_kernels)  # a·b + c with one rounding


@subroutine
def two_sum(a: float, b: float) -> Pair:
    """Knuth's error-free sum."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@subroutine
def plus_product(total: Pair, a: Pair, b: Pair) -> Pair:
    """total + a·b, to about 1e-32 of their magnitudes. The result's two parts may overlap."""
    product = a[0] * b[0]
    lost = _fused(a[0], b[0], -product) + (a[0] * b[1] + a[1] * b[0])
    high, low = two_sum(total[0], product)
    return high, low + (total[1] + lost)


@subroutine
def quotient(a: Pair, b: Pair) -> Pair:
    first = a[0] / b[0]
    high, low = plus_product(a, (-first, 0.0), b)
    return two_sum(first, (high + low) / b[0])


@in_place_kernel
def _accumulate(
    starts: Indices,
    indices: Indices,
    values: Vector,
    v: Vector,
    first: Vector,
    value: Vector,
    remainder: Vector,
    terms: Vector,
) -> None:
    for i in range(len(first)):
        high, low, magnitude = first[i], 0.0, abs(first[i])
        for k in range(starts[i], starts[i + 1]):
            a, b = values[k], v[indices[k]]
            product = a * b
            high, lost = two_sum(high, product)
            low += lost + _fused(a, b, -product)
            magnitude += abs(product)
        value[i], remainder[i] = two_sum(high, low)
        terms[i] = magnitude
