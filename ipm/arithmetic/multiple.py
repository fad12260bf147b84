"""Arithmetic in a chosen number of bits, with an exponent that cannot overflow in practice."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import pairwise
from typing import Any

import gmpy2
import numpy as np

from ipm.arithmetic import Arithmetic
from ipm.arithmetic.matrix import ObjectMatrix
from ipm.arithmetic.number import Number, raw, to_mpfr
from ipm.support.arrays import Indices, Vector, as_vector, each, stand_ins

ROOT_BITS = 60  # to which a root is bracketed: a step length needs no more than a double has


class Multiple(Arithmetic):
    bits: int
    dtype = object

    def __init__(self, bits: int) -> None:
        self.bits, self.context = bits, gmpy2.context(precision=bits)
        self.is_solving = False
        self.eps_ratio = self.number(2) ** (53 - bits)

    def __reduce__(self) -> tuple[type, tuple[int]]:
        return Multiple, (self.bits,)

    @cached_property
    def doubled(self) -> "Multiple":
        """For what the doubles' path does in double-double: exact sums, and factorisations."""
        return Multiple(2 * self.bits)

    @contextmanager
    def solving(self, watched: bool = True) -> Iterator[None]:
        """Meanwhile, a number that is rounded to a double says so."""
        before, self.is_solving = self.is_solving, watched
        try:
            yield
        finally:
            self.is_solving = before

    def number(self, value: Any) -> Any:
        if type(value) is Number and value.arithmetic is self:
            return Number(self.context.plus(value.value), self)
        return Number(to_mpfr(value, self.bits), self)

    def datum(self, value: Any) -> Any:
        """A number of the problem itself. The verifier must see more of it than the method does."""
        return Number(to_mpfr(value, max(2 * self.bits, 53)), self)

    def array(self, values: Any) -> Vector:
        return each(self.number, values)

    def vector(self, name: str, data: Any, size: int) -> Vector:
        as_vector(name, stand_ins(data)[0], size)
        return self.array(np.broadcast_to(np.asarray(data, object), size))

    def matrix(self, data: Vector, indices: Indices, indptr: Indices, rows: int) -> Any:
        return ObjectMatrix(data, indices, indptr, rows, self)

    def stacked(self, blocks: Sequence[Sequence[Any]]) -> Any:
        dense = [[b.toarray() if hasattr(b, "toarray") else b for b in row] for row in blocks]
        return ObjectMatrix.of(np.block(dense), self)

    def sums(self, starts: Indices, indices: Indices, values: Any, v: Any, first: Any) -> Any:
        """`exact_sums`: each sum, what rounding it left out, and its terms' magnitudes."""
        sums, rounded = np.empty((3, first.size), object), self.context.plus
        with gmpy2.context(self.doubled.context):
            v = [raw(entry) for entry in v]
            pairs = zip(values, indices.tolist(), strict=True)
            products = [gmpy2.mpfr(raw(value), 1) * v[j] for value, j in pairs]
            for i, (start, end) in enumerate(pairwise(starts.tolist())):
                terms = [gmpy2.mpfr(raw(first[i]), 1), *products[start:end]]
                value = rounded(total := gmpy2.fsum(terms))
                parts = value, total - value, gmpy2.fsum(map(abs, terms))
                sums[:, i] = [Number(rounded(part), self) for part in parts]
        return sums

    def first_root(self, coefficients: Sequence[float]) -> float:
        with gmpy2.context(precision=2 * ROOT_BITS):
            roots = _sign_changes([+gmpy2.mpfr(raw(c), 0) for c in coefficients])
            return self.number(next(roots, math.inf))


def _sign_changes(coefficients: list[Any]) -> Iterator[Any]:
    """A polynomial's positive roots, ascending. It is monotone between its derivative's."""
    used = [k for k, c in enumerate(coefficients) if c]
    if len(used) < 2:
        return
    coefficients = coefficients[used[0] : used[-1] + 1]
    degree, peak = len(coefficients) - 1, max(map(abs, coefficients))

    def is_positive(t: Any) -> bool:
        value = 0
        for coefficient in coefficients:
            value = value * t + coefficient
        return value > 0

    turns = _sign_changes([c * (degree - k) for k, c in enumerate(coefficients[:-1])])
    least, most = abs(coefficients[-1]) / (4 * peak), 4 * peak / abs(coefficients[0])  # Cauchy
    for low, high in pairwise([least, *(t for t in turns if least < t < most), most]):
        if (side := is_positive(low)) != is_positive(high):
            while high - low > high / 2**ROOT_BITS:
                middle = gmpy2.sqrt(low * high)
                low, high = (middle, high) if is_positive(middle) == side else (low, middle)
            yield low
