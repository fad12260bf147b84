"""The LP under reduction: a sparse matrix of linked entries, and the bounds on its lines."""

from typing import Any, NamedTuple

import numpy as np

from ipm.support.jit import record_type, subroutine

Records = Any  # an array of a `record_type`, or one of its entries

Index = Any  # always an int32: Numba would compile a function anew for each other type or literal

END = -1
NONE = np.int32(END)
CANCELLATION = 1e-13  # a sum this small against its terms is round-off
LARGEST_ROUND_OFF = 1e-7  # unless it is also this large, as a few units beside 1e14 are

ENTRY = record_type(
    [("value", "f8")] + [(link, "i4") for link in ("row", "col", "left", "right", "up", "down")]
)
_LINE = [("lower", "f8"), ("upper", "f8"), ("head", "i4"), ("length", "i4"), ("alive", "?")]
# A curved column has a quadratic cost. It may be given tighter bounds, but is never removed.
COLUMN = record_type([*_LINE, ("curved", "?"), ("cost", "f8")])
# A row caches the finite part of its least and greatest activity, and counts the infinite terms.
_ACTIVITY = [("least", "f8"), ("most", "f8"), ("open_below", "i4"), ("open_above", "i4")]
_SIZES = [("smallest", "f8"), ("largest", "f8")]  # of its entries
ROW = record_type(
    [*_LINE, *_ACTIVITY, *_SIZES, ("multiplier", "f8"), ("stale", "?"), ("changed", "?")]
)
TOTALS = record_type(
    [("offset", "f8"), ("infeasible", "i8"), ("hashed", "i8")]
    + [
        (count, "i8")
        for count in ("entries", "steps", "saved", "removed", "removed_before", "rounds")
    ]
)


class Tableau(NamedTuple):
    rows: Records
    cols: Records
    entries: Records
    steps: Records  # the journal that postsolve reads backwards
    saved: Records  # the rows and columns that the journal refers to
    totals: Records


@subroutine
def add(a: float, b: float) -> float:
    """a + b, with cancellation giving an exact zero."""
    total = a + b
    return 0.0 if abs(total) < min(CANCELLATION * abs(a), LARGEST_ROUND_OFF) else total


@subroutine
def exceeds(value: float, limit: float) -> bool:
    """Whether the value is beyond the limit by more than the data's last digits could explain."""
    size = min(abs(limit), 1e300)
    return value - limit > min(1e-9 * (1 + size), max(LARGEST_ROUND_OFF, 1e-14 * size))


@subroutine
def refute(t: Tableau, i: Index, multiplier: float) -> None:
    """Add a row to the proof that the LP is infeasible."""
    t.rows[i].multiplier = multiplier
    t.totals[0].infeasible = True


@subroutine
def touch(row: Records) -> None:
    row.stale = True
    row.changed = True


@subroutine
def insert(t: Tableau, i: Index, j: Index, value: float) -> None:
    e = t.totals[0].entries
    t.totals[0].entries += 1
    entry, row, col = t.entries[e], t.rows[i], t.cols[j]
    entry.value, entry.row, entry.col = value, i, j
    entry.left, entry.right, entry.up, entry.down = END, row.head, END, col.head
    if row.head != END:
        t.entries[row.head].left = e
    if col.head != END:
        t.entries[col.head].up = e
    row.head = col.head = e
    row.length += 1
    col.length += 1
    touch(row)


@subroutine
def unlink(t: Tableau, entry: Records) -> None:
    """Take an entry out. Its own links stay, so that a walk can continue from it."""
    row, col = t.rows[entry.row], t.cols[entry.col]
    if entry.left == END:
        row.head = entry.right
    else:
        t.entries[entry.left].right = entry.right
    if entry.right != END:
        t.entries[entry.right].left = entry.left
    if entry.up == END:
        col.head = entry.down
    else:
        t.entries[entry.up].down = entry.down
    if entry.down != END:
        t.entries[entry.down].up = entry.up
    row.length -= 1
    col.length -= 1
    touch(row)


@subroutine
def find(t: Tableau, i: Index, j: Index) -> int:
    """The entry at (i, j), or END."""
    if t.rows[i].length < t.cols[j].length:
        e = t.rows[i].head
        while e != END and t.entries[e].col != j:
            e = t.entries[e].right
    else:
        e = t.cols[j].head
        while e != END and t.entries[e].row != i:
            e = t.entries[e].down
    return e


@subroutine
def drop_row(t: Tableau, i: Index) -> None:
    while t.rows[i].head != END:
        unlink(t, t.entries[t.rows[i].head])
    t.rows[i].alive = False
    t.totals[0].removed += 1


@subroutine
def drop_column(t: Tableau, j: Index) -> None:
    while t.cols[j].head != END:
        unlink(t, t.entries[t.cols[j].head])
    t.cols[j].alive = False
    t.totals[0].removed += 1


@subroutine
def shift_row(row: Records, amount: float) -> None:
    row.lower = add(row.lower, amount)
    row.upper = add(row.upper, amount)


@subroutine
def set_bounds(t: Tableau, j: Index, lower: float, upper: float) -> None:
    t.cols[j].lower, t.cols[j].upper = lower, upper
    e = t.cols[j].head
    while e != END:
        touch(t.rows[t.entries[e].row])
        e = t.entries[e].down


@subroutine
def times(a: float, lower: float, upper: float) -> tuple[float, float]:
    """The interval a·[lower, upper]."""
    return (a * lower, a * upper) if a > 0 else (a * upper, a * lower)


@subroutine
def divided(lower: float, upper: float, a: float) -> tuple[float, float]:
    """The interval [lower, upper]/a."""
    return (lower / a, upper / a) if a > 0 else (upper / a, lower / a)


@subroutine
def refresh_activity(t: Tableau, row: Records) -> None:
    least = most = largest = 0.0
    smallest = np.inf
    open_below = open_above = 0
    e = row.head
    while e != END:
        entry = t.entries[e]
        low, high = times(entry.value, t.cols[entry.col].lower, t.cols[entry.col].upper)
        if low == -np.inf:
            open_below += 1
        else:
            least += low
        if high == np.inf:
            open_above += 1
        else:
            most += high
        smallest, largest = min(smallest, abs(entry.value)), max(largest, abs(entry.value))
        e = entry.right
    row.least, row.most, row.smallest, row.largest = least, most, smallest, largest
    row.open_below, row.open_above = open_below, open_above
    row.stale = False


@subroutine
def implied_bounds(t: Tableau, entry: Records) -> tuple[float, float]:
    """The bounds that the entry's row, whose activity must be fresh, puts on its column."""
    row, col = t.rows[entry.row], t.cols[entry.col]
    low, high = times(entry.value, col.lower, col.upper)
    others_least, others_most = -np.inf, np.inf
    if row.open_below == 0:
        others_least = row.least - low
    elif row.open_below == 1 and low == -np.inf:
        others_least = row.least
    if row.open_above == 0:
        others_most = row.most - high
    elif row.open_above == 1 and high == np.inf:
        others_most = row.most
    return divided(row.lower - others_most, row.upper - others_least, entry.value)
