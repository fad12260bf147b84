"""When a single row or column can go (after Andersen and Andersen, 1995)."""

import numpy as np

from ipm.prepare.presolve.eliminations import (
    fix_column,
    force_row,
    has_room_to_substitute,
    satisfy_rows,
    substitute,
    tighten,
)
from ipm.prepare.presolve.tableau import (
    END,
    Index,
    Records,
    Tableau,
    add,
    divided,
    drop_row,
    exceeds,
    implied_bounds,
    refresh_activity,
    refute,
    times,
)
from ipm.support.jit import subroutine

TIE, WIDEST_TIE = 1e-12, 1e-9  # values this close, relatively and absolutely, count as equal
PIVOT_THRESHOLD = 1e-2  # against the largest entry of the pivot's row
RESOLVED = 1e-9  # beside that, a smaller entry drowns in the round-off of the row's activity
LONG_ROW = 64  # longer rows are summed once a round, or the cost would be quadratic
LONG_COLUMN = 8  # longer columns are not substituted


@subroutine
def _margin(value: float) -> float:
    return 0.0 if abs(value) == np.inf else min(TIE * (1 + abs(value)), WIDEST_TIE)


@subroutine
def reduce_row(t: Tableau, i: Index) -> None:
    row = t.rows[i]
    if row.stale:
        refresh_activity(t, row)
    row.changed = False
    least = -np.inf if row.open_below else row.least
    most = np.inf if row.open_above else row.most
    unit = min(1.0, row.largest)
    lower_holds = least >= row.lower - _margin(row.lower) * unit
    upper_holds = most <= row.upper + _margin(row.upper) * unit
    # The least room in a row lets the column with its smallest entry move a long way.
    is_resolved = row.smallest >= RESOLVED * row.largest
    room = min(unit, row.smallest * WIDEST_TIE / TIE)

    if exceeds(least, row.upper):
        refute(t, i, -1.0)
    elif exceeds(-most, -row.lower):
        refute(t, i, 1.0)
    elif row.length == 0 or (lower_holds and upper_holds):
        drop_row(t, i)
    elif is_resolved and least >= row.upper - _margin(row.upper) * room and _is_flat(t, row):
        force_row(t, i, -1.0)
    elif is_resolved and most <= row.lower + _margin(row.lower) * room and _is_flat(t, row):
        force_row(t, i, 1.0)
    elif row.length == 1:
        entry = t.entries[row.head]
        lower, upper = divided(row.lower, row.upper, entry.value)
        tighten(t, entry, lower, upper)
        drop_row(t, i)
        if t.cols[entry.col].lower == t.cols[entry.col].upper and not t.cols[entry.col].curved:
            fix_column(t, entry.col, t.cols[entry.col].lower)
    elif row.lower == row.upper:
        if row.length == 2 and is_resolved:
            _reduce_doubleton(t, row)
    elif lower_holds:
        row.lower = -np.inf
    elif upper_holds:
        row.upper = np.inf


@subroutine
def _is_flat(t: Tableau, row: Records) -> bool:
    e = row.head
    while e != END and not t.cols[t.entries[e].col].curved:
        e = t.entries[e].right
    return bool(e == END)


@subroutine
def _reduce_doubleton(t: Tableau, row: Records) -> None:
    """An equation in two variables: one inherits the other's bounds and replaces it."""
    pivot = t.entries[row.head]
    kept = t.entries[pivot.right]
    if t.cols[pivot.col].length > t.cols[kept.col].length or t.cols[pivot.col].curved:
        pivot, kept = kept, pivot
    if abs(pivot.value) < PIVOT_THRESHOLD * abs(kept.value):
        pivot, kept = kept, pivot
    if not t.cols[pivot.col].curved and has_room_to_substitute(t, pivot):
        low, high = times(pivot.value, t.cols[pivot.col].lower, t.cols[pivot.col].upper)
        lower, upper = divided(add(row.lower, -high), add(row.lower, -low), kept.value)
        step = tighten(t, kept, lower, upper)
        step.other, step.ratio = pivot.col, pivot.value / kept.value
        substitute(t, pivot, row.lower)


@subroutine
def reduce_column(t: Tableau, j: Index) -> None:
    col = t.cols[j]
    if col.upper - col.lower <= 1e-15 * min(abs(col.lower), abs(col.upper), 1e300):
        fix_column(t, j, col.lower)
        return

    may_fall, may_rise = col.cost >= 0, col.cost <= 0
    e = col.head
    while e != END and (may_fall or may_rise):
        entry = t.entries[e]
        low, high = divided(t.rows[entry.row].lower, t.rows[entry.row].upper, entry.value)
        may_fall = may_fall and low == -np.inf
        may_rise = may_rise and high == np.inf
        e = entry.down

    if col.cost == 0 and col.length == 0:
        satisfy_rows(t, j)
    elif may_fall and col.lower > -np.inf:
        fix_column(t, j, col.lower)
    elif may_rise and col.upper < np.inf:
        fix_column(t, j, col.upper)
    elif may_fall or may_rise:
        if col.cost == 0:  # otherwise this is a ray, which the method will find and prove
            satisfy_rows(t, j)
    elif col.length <= LONG_COLUMN and _is_implied_free(t, col):
        _substitute_free_column(t, col)


@subroutine
def _is_implied_free(t: Tableau, col: Records) -> bool:
    """Whether the rows alone keep the column within its bounds."""
    lower_holds, upper_holds = col.lower == -np.inf, col.upper == np.inf
    e = col.head
    while e != END:
        entry = t.entries[e]
        row = t.rows[entry.row]
        if row.stale and row.length <= LONG_ROW:
            refresh_activity(t, row)
        if not row.stale and abs(entry.value) >= RESOLVED * row.largest:
            lower, upper = implied_bounds(t, entry)
            lower_holds = lower_holds or lower >= col.lower - _margin(col.lower)
            upper_holds = upper_holds or upper <= col.upper + _margin(col.upper)
        e = entry.down
    return bool(lower_holds and upper_holds)


@subroutine
def _substitute_free_column(t: Tableau, col: Records) -> None:
    if col.length == 1:
        # The cost fixes the row's dual, whose sign tells which side of the row is active.
        pivot = t.entries[col.head]
        row, dual = t.rows[pivot.row], col.cost / pivot.value
        rhs = row.lower if dual > 0 or (dual == 0 and row.lower > -np.inf) else row.upper
        if abs(rhs) < np.inf and abs(pivot.value) >= PIVOT_THRESHOLD**2 * row.largest:
            substitute(t, pivot, rhs)
        return

    best, shortest = END, np.inf
    e = col.head
    while e != END:
        entry = t.entries[e]
        row = t.rows[entry.row]
        stable = not row.stale and abs(entry.value) >= PIVOT_THRESHOLD * row.largest
        if row.lower == row.upper and stable and row.length < shortest:
            best, shortest = e, row.length
        e = entry.down
    if best != END:
        pivot = t.entries[best]
        fill, removed = (shortest - 1) * (col.length - 1), shortest + col.length - 1
        if fill <= removed + 2 and has_room_to_substitute(t, pivot):
            substitute(t, pivot, t.rows[pivot.row].lower)
