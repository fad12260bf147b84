"""The pattern of a symmetric matrix."""

from functools import cached_property
from typing import Any

import numpy as np

from ipm.arrays import Indices


class Pattern:
    """A lower triangle by columns. Rows are sorted, so each column begins with its diagonal."""

    def __init__(self, starts: Indices, indices: Indices) -> None:
        self.starts, self.indices = starts, indices
        self.size = starts.size - 1
        self.order: Any = None  # a fill-reducing order for CHOLMOD, once one has been found

    @cached_property
    def columns(self) -> Indices:
        """The column of each entry."""
        return np.repeat(np.arange(self.size, dtype=np.int64), np.diff(self.starts))

    @cached_property
    def for_cvxopt(self) -> Any:
        from cvxopt import matrix, spmatrix

        rows = matrix(self.indices.astype(np.int64))
        return spmatrix(1.0, rows, matrix(self.columns), (self.size, self.size))
