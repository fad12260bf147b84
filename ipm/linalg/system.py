"""The Newton system of one LP: analysed once, factorised at every iteration."""

from collections import Counter

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Vector
from ipm.linalg.backends import FactorisationError
from ipm.linalg.pivoted import PivotedMatrix, predict_operations
from ipm.linalg.planning import plan
from ipm.linalg.reduced import Matrix
from ipm.linalg.transposed import TransposedMatrix

LEAST_REGULARISATION = 1e-14
MOST_REGULARISATION = 1e-4
EMPTY_ROW = 1e-30
LENT_PIVOT = 1e-8  # balances its own error against the round-off that it causes
GROWTH = 100.0
LIGHT_FACTOR = 2e7  # predicted nanoseconds, up to which LU is considered as a substitute
LU_OPERATIONS, LU_OPERATIONS_IN_NEED = 3e10, 3e11  # the most that an LU may be predicted to take


class NewtonSystem:
    """Approximate solves with [−D A'; A 0].

    Each row's pivot is enlarged by a tiny share of its diagonal entry. That makes dependent
    rows harmless, whatever their scale; refinement then removes the error it causes.
    """

    def __init__(
        self, A: sp.csc_array, form: str, backend: str, tally: Counter[str], in_need: bool = False
    ) -> None:
        """`in_need` says that a cheaper solve has already failed, so accuracy may cost more."""
        self.A, self.tally = Matrix(A), tally
        self.work, build = plan(self.A, form, backend)
        self._reduced = build()
        self._delta = LEAST_REGULARISATION
        light = self.work.factor < max(LIGHT_FACTOR, 5 * self.work.solve)
        self._may_pivot = backend == form == "auto" and (light or in_need)
        self._lu_budget = LU_OPERATIONS_IN_NEED if in_need else LU_OPERATIONS

    @property
    def name(self) -> str:
        return self._reduced.name

    @property
    def pivoted(self) -> bool:
        return isinstance(self._reduced, PivotedMatrix)

    @property
    def transposed(self) -> bool:
        return isinstance(self._reduced, TransposedMatrix)

    def start_pivoting(self) -> bool:
        """Change to the slower, stabler LU if that is allowed. The caller factorises again."""
        allowed, self._may_pivot = self._may_pivot, False
        if not allowed or predict_operations(self.A.sparse) > self._lu_budget:
            return False
        self._reduced, self._delta = PivotedMatrix(self.A.sparse), LEAST_REGULARISATION
        self.tally["refactorisations"] += 1
        return True

    def factor(
        self, d: Vector, row_sizes: Vector | None = None, lent: Vector | float = LENT_PIVOT
    ) -> None:
        """Factorise, with more regularisation after each failure. Retries are tallied.

        `row_sizes` are the magnitudes of each row's terms over that of y. A pivot far below them
        would let the round-off in a dependent row throw y along the null space of A'.
        `lent` holds the pivots for a transposed form's equality rows, which have none of their own.
        """
        self._d = d
        sizes = np.ones(self.A.sparse.shape[0]) if row_sizes is None else row_sizes + EMPTY_ROW
        pivots = self.A.equalities * lent if self.transposed else 0.0
        while True:
            try:
                return self._reduced.factor(d, self._delta, self._delta * sizes + pivots)
            except FactorisationError:
                if self._delta >= MOST_REGULARISATION:
                    raise
                self._delta *= GROWTH
                self.tally["refactorisations"] += 1

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """dx and dy with −D dx + A'dy ≈ f and A dx ≈ g."""
        self.tally["back_solves"] += 1
        return self._reduced.solve(f, g)

    def condition(self) -> float:
        """The 2-norm condition number of A D⁻¹ A', from a dense singular value decomposition."""
        root = self.A.sparse.toarray() / np.sqrt(self._d)
        return float(np.linalg.cond(root) ** 2) if root.size else 1.0
