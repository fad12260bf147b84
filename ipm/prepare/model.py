"""An LP's bare arrays, as the preparation stages pass them on."""

from typing import NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Vector
from ipm.problem import LinearProgram

FAR = 1e8
FAR_RATIO = 1e3  # against every other bound


class Model(NamedTuple):
    """Minimise c'x + offset between the bounds. Nothing is checked or copied."""

    c: Vector
    A: sp.csc_array
    row_lower: Vector
    row_upper: Vector
    col_lower: Vector
    col_upper: Vector
    offset: float

    @classmethod
    def of(cls, lp: LinearProgram) -> Self:
        bounds = lp.row_lower, lp.row_upper, lp.col_lower, lp.col_upper
        return cls(lp.sense * lp.c, lp.A, *bounds, lp.sense * lp.offset)

    def without_far_bounds(self) -> Self | None:
        """The relaxation without bounds like 1e10 that stand in for infinity, if there are any.

        Such bounds rarely bind, but they drag the central path out to their own size.
        """
        limits = -self.row_lower, self.row_upper, -self.col_lower, self.col_upper
        finite = np.concatenate(limits)
        finite = finite[finite < np.inf]
        if not (finite >= FAR).any():
            return None
        near = np.abs(finite[finite < FAR]).max(initial=0.0)
        far = max(FAR, FAR_RATIO * near)
        if near == 0 or not (finite >= far).any():  # the large bounds are the LP's own scale
            return None
        below, above, left, right = (np.where(limit >= far, np.inf, limit) for limit in limits)
        return self._replace(row_lower=-below, row_upper=above, col_lower=-left, col_upper=right)
