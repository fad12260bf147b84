"""The entries of a matrix that are mere round-off, such as sin(π), and not in small units."""

import numpy as np

from ipm.arithmetic import DOUBLE
from ipm.problem import LinearProgram
from ipm.support.arrays import Indices, Mask, Vector

ROUND_OFF = 1e-12  # of the largest entry in its row, and of that in its column
STILL_SMALL = (
    1e-9  # what must remain of that in any units, as scaling evens things out only roughly
)
SWEEPS = 30  # of scaling, each of which carries a change of units one row further


def round_off_entries(lp: LinearProgram) -> Mask | None:
    """A mask on A's stored entries, or None if there are none. Multiple precision has none."""
    sizes = abs(lp.A.data)
    if lp.arithmetic is not DOUBLE or not sizes.size or sizes.min() > ROUND_OFF * sizes.max():
        return None
    (m, n), rows = lp.shape, lp.A.indices
    cols = np.arange(n).repeat(np.diff(lp.A.indptr))
    peaks = _largest(sizes, rows, m), _largest(sizes, cols, n)
    suspect = sizes <= ROUND_OFF * np.minimum(*peaks)
    if not suspect.any():
        return None

    # A row in small units may cross a column in small units. Scaling undoes that, not round-off.
    logs = np.log(np.maximum(sizes, np.finfo(float).tiny))
    for index, count in [(rows, m), (cols, n)] * SWEEPS:
        totals, counts = (np.bincount(index, own * ~suspect, count) for own in (logs, 1.0))
        logs -= (totals / np.maximum(counts, 1))[index]
    found = suspect & (logs <= np.log(STILL_SMALL))
    if 2 * found.sum() <= suspect.sum():
        return None

    # Round-off of that size may also be all that a row or a column holds, if the row asks for none.
    is_idle = ((lp.row_lower <= 0) & (lp.row_upper >= 0))[rows] | (sizes <= STILL_SMALL * peaks[0])
    is_alike = (sizes <= 100 * sizes[found].max()) & (sizes <= ROUND_OFF * np.maximum(*peaks))
    return found | (is_alike & is_idle & ~suspect)


def _largest(sizes: Vector, index: Indices, count: int) -> Vector:
    """For each entry, the largest that has its index."""
    peaks = np.zeros(count)
    np.maximum.at(peaks, index, sizes)
    return peaks[index]
