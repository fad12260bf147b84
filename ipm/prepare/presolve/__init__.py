"""Presolve: remove the rows and columns whose fate is plain, and put them back afterwards."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ipm.linalg.exact import ROUND_OFF, reduced_costs
from ipm.linalg.products import Compressed
from ipm.prepare.model import Model
from ipm.prepare.presolve import tableau
from ipm.prepare.presolve.journal import MERGED_COLUMNS, MERGED_ROWS, SAVED, STEP, replay
from ipm.prepare.presolve.parallel import merge_parallel
from ipm.prepare.presolve.rules import LONG_ROW, reduce_column, reduce_row
from ipm.prepare.presolve.tableau import END, Records, Tableau, insert
from ipm.support.arrays import Indices, Mask, Vector
from ipm.support.interruption import DONE, in_slices
from ipm.support.jit import in_place_kernel

MAX_ROUNDS = 40  # each passes over the whole LP, and late ones find next to nothing
# One fixed column forces the next, down a chain as long as a model has periods. Such a chain must
# go whole: it leaves no interior, and duals that grow exponentially along it.
MAX_SWEEPS = 1000
WORTHWHILE = 0.002  # the share of the LP that a round must remove to earn another
ENTRY_WORK = 10  # of a round for each entry, in the units of a slice


@dataclass(frozen=True)
class Presolved:
    """A reduced LP, and the way back to the original."""

    model: Model
    conflict: Vector | None  # row multipliers that prove the reduced LP infeasible
    shape: tuple[int, int]
    rows: Indices
    cols: Indices
    steps: Records
    saved: Records

    def restore(self, x: Vector, y: Vector, ray: bool) -> tuple[Vector, Vector]:
        m, n = self.shape
        unit = 0.0 if ray else 1.0
        full_x, full_y, full_z = np.zeros(n), np.zeros(m), np.zeros(n)
        full_x[self.cols], full_y[self.rows] = x, y
        Q = None if ray or self.model.Q is None else Compressed.columns_of(self.model.Q)
        z = reduced_costs(Compressed.columns_of(self.model.A), Q, unit * self.model.c, x, y)
        # A reduced cost that is only round-off must not become the dual of a removed row.
        full_z[self.cols] = np.where(abs(z.value) > ROUND_OFF * z.terms, z.value, 0.0)
        replay(self.steps, self.saved, full_x, full_y, full_z, unit)
        return full_x, full_y

    def carry(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """A point of the original in the reduced LP. Only merging changes what is kept."""
        x, y = x.copy(), y.copy()
        for kind, kept, values in ((MERGED_COLUMNS, "col", x), (MERGED_ROWS, "row", y)):
            for step in self.steps[self.steps["kind"] == kind]:
                values[step[kept]] += step["ratio"] * values[step["other"]]
        return x[self.cols], y[self.rows]


def presolve(model: Model) -> Presolved:
    m, n = model.A.shape
    t = _empty_tableau(model)
    table = np.empty(2 * max(m, n) + 1, np.int32)
    keys, work = np.empty(max(m, n), np.int64), np.zeros(max(m, n))
    _load(t, model.A.indptr, model.A.indices, model.A.data)
    in_slices(_reduce, t, table, keys, work)

    rows, cols = np.flatnonzero(t.rows["alive"]), np.flatnonzero(t.cols["alive"])
    position = np.cumsum(t.rows["alive"], dtype=np.int32) - 1
    indptr = np.zeros(cols.size + 1, np.int32)
    np.cumsum(t.cols["length"][cols], out=indptr[1:])
    indices, data = np.empty(indptr[-1], np.int32), np.empty(indptr[-1])
    _export(t, position, cols, indptr, indices, data)
    A = sp.csc_array((data, indices, indptr), shape=(rows.size, cols.size))
    A.sort_indices()

    totals = t.totals[0]
    reduced = Model(
        t.cols["cost"][cols],
        A,
        t.rows["lower"][rows],
        t.rows["upper"][rows],
        t.cols["lower"][cols],
        t.cols["upper"][cols],
        model.offset + float(totals["offset"]),
        _without_flat_columns(model.Q, t.cols["alive"]),
    )
    conflict = t.rows["multiplier"][rows] if totals["infeasible"] else None
    journal = t.steps[: totals["steps"]], t.saved[: totals["saved"]]
    return Presolved(reduced, conflict, (m, n), rows, cols, *journal)


def _without_flat_columns(Q: sp.csc_array | None, alive: Mask) -> sp.csc_array | None:
    if Q is None or alive.all():
        return Q
    position, size = np.cumsum(alive, dtype=np.int32) - 1, np.count_nonzero(alive)
    starts = Q.indptr[np.append(alive, True)]
    return sp.csc_array((Q.data, position[Q.indices], starts), shape=(size, size))


def _empty_tableau(model: Model) -> Tableau:
    m, n = model.A.shape
    rows, cols = np.zeros(m, tableau.ROW), np.zeros(n, tableau.COLUMN)
    rows["lower"], rows["upper"] = model.row_lower, model.row_upper
    cols["lower"], cols["upper"], cols["cost"] = model.col_lower, model.col_upper, model.c
    if model.Q is not None:
        cols["curved"] = np.diff(model.Q.indptr) > 0
    rows["head"] = cols["head"] = END
    rows["alive"] = cols["alive"] = rows["stale"] = rows["changed"] = True
    totals = np.zeros(1, tableau.TOTALS)
    # Every journal step removes a line, and every saved value is an entry that is then removed.
    capacity = 3 * model.A.nnz + 16
    entries, saved = np.empty(capacity, tableau.ENTRY), np.empty(capacity, SAVED)
    return Tableau(rows, cols, entries, np.empty(m + n, STEP), saved, totals)


@in_place_kernel
def _load(t: Tableau, indptr: Indices, indices: Indices, data: Vector) -> None:
    for j in range(len(t.cols) - 1, -1, -1):
        for k in range(indptr[j + 1] - 1, indptr[j] - 1, -1):
            insert(t, indices[k], np.int32(j), data[k])


@in_place_kernel
def _reduce(
    t: Tableau, table: Indices, keys: Indices, work: Vector, sweep: int, allowance: int
) -> int:
    """In each round the rows are swept until none goes, and then the columns once."""
    totals = t.totals[0]
    while allowance > 0:
        removed = totals.removed
        for i in range(len(t.rows)):
            row = t.rows[i]
            if row.changed and row.alive and not (sweep and row.length > LONG_ROW):
                reduce_row(t, np.int32(i))
                if totals.infeasible:
                    return DONE
        sweep, allowance = sweep + 1, allowance - len(t.rows)
        if totals.removed > removed and sweep < MAX_SWEEPS:
            continue

        for j in range(len(t.cols)):
            if t.cols[j].alive and not t.cols[j].curved:
                reduce_column(t, np.int32(j))
        before = totals.removed_before
        enough = before + WORTHWHILE * (len(t.rows) + len(t.cols) - before)
        if totals.removed <= enough and not totals.hashed:
            for side in range(2):
                merge_parallel(t, side == 0, table, keys, work)
            totals.hashed, enough = True, before
        totals.rounds, totals.removed_before = totals.rounds + 1, totals.removed
        if totals.removed <= enough or totals.infeasible or totals.rounds == MAX_ROUNDS:
            return DONE
        sweep, allowance = 0, allowance - ENTRY_WORK * totals.entries
    return sweep


@in_place_kernel
def _export(
    t: Tableau, position: Indices, cols: Indices, indptr: Indices, indices: Indices, data: Vector
) -> None:
    for j in range(len(cols)):
        e = t.cols[cols[j]].head
        for k in range(indptr[j], indptr[j + 1]):
            indices[k], data[k] = position[t.entries[e].row], t.entries[e].value
            e = t.entries[e].down
