"""What the data lines of each MPS section mean."""

import math

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Vector
from ipm.formats.errors import LineError, quote, relaxation_warning
from ipm.formats.mps_fields import number
from ipm.problem import INFINITE_BOUND, LinearProgram

INFINITE_COEFFICIENT = 1e30
_VALUELESS_BOUNDS = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0.0, 1.0),
}
_VALUED_BOUNDS = {"UP", "UI", "LO", "LI", "FX"}


class MpsModel:
    """An LP in the making. Each `read_` method takes one line's fields, or raises LineError."""

    def __init__(self) -> None:
        self.name = ""
        self.maximize: bool | None = None
        self.objective: str | None = None
        self.rows: dict[str, int] = {}  # N rows too
        self.row_types: list[str] = []
        self.columns: dict[str, int] = {}
        self.integers: set[int] = set()
        self.warnings: list[str] = []
        self._in_integer_block = False
        self._column = ""  # the one being read
        self._entries: list[dict[int, float]] = []  # by column, then row
        self._rhs: dict[int, float] = {}
        self._ranges: dict[int, float] = {}
        self._lower: dict[int, float] = {}
        self._upper: dict[int, float] = {}
        self._free: set[int] = set()
        self._set_names: dict[str, list[str]] = {"RHS": [], "RANGES": [], "BOUNDS": []}

    def read_sense(self, fields: list[str]) -> None:
        word = " ".join(fields).upper()
        if word[:3] not in ("MAX", "MIN") or word[3:] not in ("", "IMIZE", "IMISE", "IMUM"):
            raise LineError(f"OBJSENSE must be MAX or MIN, not {quote(' '.join(fields))}")
        if self.maximize is not None:
            raise LineError("the objective sense is repeated")
        self.maximize = word.startswith("MAX")

    def read_objective_name(self, fields: list[str]) -> None:
        self.objective = " ".join(fields)

    def read_row(self, fields: list[str]) -> None:
        if len(fields) != 2:
            raise LineError(_expected("a row type and a name", fields))
        kind, name = fields[0].upper(), fields[1]
        if kind not in ("N", "L", "G", "E"):
            raise LineError(f"unknown row type {quote(fields[0])}; the types are N, L, G and E")
        if name in self.rows:
            raise LineError(f"repeated row name {quote(name)}")
        self.rows[name] = len(self.row_types)
        self.row_types.append(kind)

    def read_column(self, fields: list[str]) -> None:
        size = len(fields)
        if size != 3 and size != 5:
            raise LineError(_expected("a column and one or two pairs of row and value", fields))
        if fields[1] not in self.rows and fields[1].strip("'\"").upper() == "MARKER":
            self._read_marker(fields[2])
            return
        self._column = name = fields[0]
        j = self.columns.get(name)
        if j is None:
            j = self.columns[name] = len(self._entries)
            self._entries.append({})
            if self._in_integer_block:
                self.integers.add(j)
        entries = self._entries[j]
        for k in (1, 3) if size == 5 else (1,):
            i, value = self._row(fields[k]), number(fields[k + 1])
            if i in entries:
                raise LineError(f"repeated entry for column {quote(name)}, row {quote(fields[k])}")
            if abs(value) >= INFINITE_COEFFICIENT:
                raise LineError(f"the coefficient {quote(fields[k + 1])} is infinite")
            entries[i] = value

    def continue_column(self, fields: list[str]) -> None:
        """In fixed form, a blank column name stands for the one above."""
        self.read_column([self._column, *fields] if self._column else fields)

    def read_rhs(self, fields: list[str]) -> None:
        for name, i, value in self._row_values("RHS", fields, self._rhs):
            kind = self.row_types[i]
            if abs(value) >= INFINITE_BOUND and kind != ("L" if value > 0 else "G"):
                raise LineError(f"the {kind} row {quote(name)} cannot have infinite RHS {value:g}")

    def read_range(self, fields: list[str]) -> None:
        self._row_values("RANGES", fields, self._ranges)

    def read_bound(self, fields: list[str]) -> None:
        kind, size = fields[0].upper(), len(fields)
        lower: float | None
        upper: float | None
        if kind in _VALUED_BOUNDS:
            if size != 4 and (size != 3 or fields[1] not in self.columns):
                raise LineError(_expected(f"{kind}, a set name, a known column, a value", fields))
            named, value = size == 4, number(fields[-1])
            lower = None if kind[0] == "U" else value
            upper = None if kind[0] == "L" else value
            if (upper if value < 0 else lower) is not None and abs(value) >= INFINITE_BOUND:
                raise LineError(f"no value can meet the infinite {kind} bound {value:g}")
        elif kind in _VALUELESS_BOUNDS:
            if not 2 <= size <= 4:
                raise LineError(_expected(f"{kind}, a set name and a column", fields))
            # Some writers add a value that means nothing, so three fields can be either form.
            named = size > 2 and (
                size == 4 or fields[2] in self.columns or fields[1] not in self.columns
            )
            if size > 2 + named:
                number(fields[-1])
            lower, upper = _VALUELESS_BOUNDS[kind]
        elif kind in ("SC", "SI"):
            raise LineError(f"semi-continuous bounds ({kind}) are not supported: this is not an LP")
        else:
            raise LineError(f"unknown bound type {quote(fields[0])}")
        name = fields[1 + named]
        j = self.columns.get(name)
        if j is None:
            raise LineError(f"unknown column {quote(name)}")
        if named and not self._is_first_set("BOUNDS", fields[1]):
            return
        if lower is not None:
            if j in self._lower and not self._was_freed(j, self._lower):
                raise LineError(f"repeated lower bound for column {quote(name)}")
            self._lower[j] = lower
        if upper is not None:
            if j in self._upper and not self._was_freed(j, self._upper):
                raise LineError(f"repeated upper bound for column {quote(name)}")
            self._upper[j] = upper
        if kind == "FR":
            self._free.add(j)
        elif kind in ("BV", "LI", "UI"):
            self.integers.add(j)

    def build(self) -> LinearProgram:
        """The LP. N rows other than the objective constrain nothing and are dropped."""
        types = np.array(self.row_types, dtype="U1")
        kept = np.flatnonzero(types != "N")
        matrix = self._matrix()
        c, offset = np.zeros(len(self.columns)), 0.0
        if (i := self._objective_row()) is not None:
            c, offset = matrix[[i]].toarray()[0], 0.0 - self._rhs.get(i, 0.0)
        row_lower, row_upper = self._row_bounds(types)
        names = list(self.rows)
        return LinearProgram(
            c,
            matrix[kept],
            row_lower[kept],
            row_upper[kept],
            *self._column_bounds(),
            offset=offset,
            maximize=bool(self.maximize),
            name=self.name,
            row_names=[names[i] for i in kept.tolist()],
            col_names=list(self.columns),
        )

    def _row(self, name: str) -> int:
        try:
            return self.rows[name]
        except KeyError:
            raise LineError(f"unknown row {quote(name)}: it is not listed under ROWS") from None

    def _read_marker(self, word: str) -> None:
        marker = word.strip("'\"").upper()
        if marker not in ("INTORG", "INTEND"):
            raise LineError(f"the marker {quote(marker)} is not supported: this is not an LP")
        self._in_integer_block = marker == "INTORG"

    def _row_values(
        self, section: str, fields: list[str], values: dict[int, float]
    ) -> list[tuple[str, int, float]]:
        """Store a line of RHS or RANGES in `values`, and return what was stored."""
        if not 2 <= len(fields) <= 5:
            raise LineError(_expected("a set name and one or two pairs of row and value", fields))
        named = len(fields) % 2
        pairs = [
            (fields[k], self._row(fields[k]), number(fields[k + 1]))
            for k in range(named, len(fields), 2)
        ]
        if named and not self._is_first_set(section, fields[0]):
            return []
        for name, i, value in pairs:
            if i in values:
                raise LineError(f"repeated {section} entry for row {quote(name)}")
            values[i] = value
        return pairs

    def _is_first_set(self, section: str, name: str) -> bool:
        seen = self._set_names[section]
        if len(seen) < 2 and name not in seen:
            seen.append(name)
            if len(seen) == 2:
                self.warnings.append(
                    f"{section} has several sets; only the first, {quote(seen[0])}, is used"
                )
        return name == seen[0]

    def _was_freed(self, j: int, bounds: dict[int, float]) -> bool:
        """FR followed by LO or UP is a way to write a one-sided bound."""
        return j in self._free and math.isinf(bounds[j])

    def _objective_row(self) -> int | None:
        if self.objective is None:
            return self.row_types.index("N") if "N" in self.row_types else None
        i = self.rows.get(self.objective)
        if i is None or self.row_types[i] != "N":
            raise LineError(f"OBJNAME gives {quote(self.objective)}, which is not an N row")
        return i

    def _matrix(self) -> sp.csr_array:
        starts = np.cumsum([0, *map(len, self._entries)])
        rows = np.array([i for column in self._entries for i in column], dtype=np.int64)
        values = np.array([value for column in self._entries for value in column.values()])
        shape = len(self.rows), len(self.columns)
        return sp.csc_array((values, rows, starts), shape=shape).tocsr()

    def _row_bounds(self, types: np.ndarray) -> tuple[Vector, Vector]:
        rhs = _scatter(self._rhs, np.zeros(types.size))
        lower, upper = np.where(types == "L", -np.inf, rhs), np.where(types == "G", np.inf, rhs)
        for i, width in self._ranges.items():
            if abs(rhs[i]) >= INFINITE_BOUND:
                raise LineError(f"row {quote(list(self.rows)[i])} has a range but no finite RHS")
            if types[i] == "L" or (types[i] == "E" and width < 0):
                lower[i] = rhs[i] - abs(width)
            else:
                upper[i] = rhs[i] + abs(width)
        return lower, upper

    def _column_bounds(self) -> tuple[Vector, Vector]:
        names = list(self.columns)
        lower = _scatter(self._lower, np.zeros(len(names)))
        upper = _scatter(self._upper, np.full(len(names), np.inf))
        if self.integers:
            binary = list(self.integers.difference(self._lower, self._upper))
            upper[binary] = 1.0
            note = f", with bounds [0, 1] on the {len(binary)} that have none" if binary else ""
            self.warnings.append(relaxation_warning(len(self.integers)) + note)
        if freed := [j for j in np.flatnonzero(upper < 0).tolist() if j not in self._lower]:
            lower[freed] = -np.inf
            others = f" and {len(freed) - 1} more" if freed[1:] else ""
            self.warnings.append(
                f"negative upper bound and no lower bound on column {quote(names[freed[0]])}"
                f"{others}: the lower bound is taken as -inf, not 0"
            )
        return lower, upper


def _scatter(values: dict[int, float], vector: Vector) -> Vector:
    vector[list(values)] = list(values.values())
    return vector


def _expected(what: str, fields: list[str]) -> str:
    return f"expected {what}, but found {quote(' '.join(fields))}"
