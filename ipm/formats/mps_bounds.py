"""The BOUNDS section of an MPS file."""

import math
from itertools import compress

import numpy as np

from ipm.arrays import Vector
from ipm.formats.errors import LineError, quote, relaxation_warning
from ipm.formats.mps_fields import expected, number, plain_numbers, scatter
from ipm.formats.mps_names import FirstSet, Index
from ipm.problem import INFINITE_BOUND

_VALUELESS = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0.0, 1.0),
}
_VALUED = {"UP", "UI", "LO", "LI", "FX"}


class Bounds:
    """The columns' bounds and integrality, as given so far."""

    def __init__(self, columns: Index, warnings: list[str]) -> None:
        self.integers: set[int] = set()
        self._columns, self._warnings = columns, warnings
        self._set = FirstSet("BOUNDS", warnings)
        self._lower: dict[int, float] = {}
        self._upper: dict[int, float] = {}
        self._free: set[int] = set()

    def read(self, fields: list[str]) -> None:
        """Take one line, or raise LineError."""
        kind = fields[0].upper()
        has_set_name, lower, upper = self._interpret(kind, fields)
        name = fields[1 + has_set_name]
        j = self._columns[name]
        if has_set_name and not self._set.admits(fields[1]):
            return
        for side, bounds, value in (("lower", self._lower, lower), ("upper", self._upper, upper)):
            if value is None:
                continue
            # FR followed by LO or UP is a way to write a one-sided bound.
            if j in bounds and not (j in self._free and math.isinf(bounds[j])):
                raise LineError(f"repeated {side} bound for column {quote(name)}")
            bounds[j] = value
        if kind == "FR":
            self._free.add(j)
        elif kind in ("BV", "LI", "UI"):
            self.integers.add(j)

    def read_block(self, lines: list[list[str]]) -> bool:
        """Take many lines at once if all are faultless LO, UP or FX lines. Otherwise take none."""
        if set(map(len, lines)) != {4}:
            return False
        kinds, sets, names, fields = zip(*lines, strict=True)
        columns, values = list(map(self._columns.get, names)), plain_numbers(fields)
        is_plain = set(kinds) <= {"LO", "UP", "FX"} and set(sets) == {self._set.name}
        if not is_plain or None in columns or values is None:
            return False
        updates = []
        for bounds, other_side in ((self._lower, "UP"), (self._upper, "LO")):
            applies = [kind != other_side for kind in kinds]
            new: dict = dict(compress(zip(columns, values, strict=True), applies))
            if len(new) < sum(applies) or not bounds.keys().isdisjoint(new):
                return False
            updates.append((bounds, new))
        for bounds, new in updates:
            bounds.update(new)
        return True

    def build(self) -> tuple[Vector, Vector]:
        """The lower and upper bounds, with the defaults filled in."""
        n = len(self._columns)
        lower, upper = scatter(self._lower, np.zeros(n)), scatter(self._upper, np.full(n, np.inf))
        if self.integers:
            binary = list(self.integers.difference(self._lower, self._upper))
            upper[binary] = 1.0
            note = f", with bounds [0, 1] on the {len(binary)} without any" if binary else ""
            self._warnings.append(relaxation_warning(len(self.integers)) + note)
        if freed := [j for j in np.flatnonzero(upper < 0).tolist() if j not in self._lower]:
            lower[freed] = -np.inf
            first = quote(list(self._columns)[freed[0]])
            others = f" and {len(freed) - 1} more" if freed[1:] else ""
            self._warnings.append(
                f"negative upper bound and no lower bound on column {first}{others}: "
                "the lower bound is taken as -inf, not 0"
            )
        return lower, upper

    def _interpret(self, kind: str, fields: list[str]) -> tuple[bool, float | None, float | None]:
        """Whether the line has a set name, and the lower and upper bound that it gives."""
        size = len(fields)
        if kind in _VALUED:
            if size != 4 and (size != 3 or fields[1] not in self._columns):
                raise expected(f"{kind}, a set name, a known column and a value", fields)
            value = number(fields[-1])
            lower = None if kind[0] == "U" else value
            upper = None if kind[0] == "L" else value
            if abs(value) >= INFINITE_BOUND and (upper if value < 0 else lower) is not None:
                raise LineError(f"no value can meet the infinite {kind} bound {value:g}")
            return size == 4, lower, upper
        if kind in _VALUELESS:
            if not 2 <= size <= 4:
                raise expected(f"{kind}, a set name and a column", fields)
            # Some writers add a value that means nothing, so three fields can be either form.
            has_set_name = size == 4 or (
                size == 3 and (fields[2] in self._columns or fields[1] not in self._columns)
            )
            if size > 2 + has_set_name:
                number(fields[-1])
            return has_set_name, *_VALUELESS[kind]
        if kind in ("SC", "SI"):
            raise LineError(f"semi-continuous bounds ({kind}) are not supported: this is not an LP")
        raise LineError(f"unknown bound type {quote(fields[0])}")
