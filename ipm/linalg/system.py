"""The Newton system of one LP: analysed once, factorised at every iteration."""

from collections import Counter

import numpy as np
import scipy.sparse as sp

from ipm.arrays import Vector
from ipm.linalg.backends import FactorisationError
from ipm.linalg.planning import plan
from ipm.linalg.reduced import Matrix

LEAST_REGULARISATION = 1e-14
MOST_REGULARISATION = 1e-4
GROWTH = 100.0


class NewtonSystem:
    """Approximate solves with [−D A'; A 0].

    Each row's pivot is enlarged by a tiny share of its diagonal entry. That makes dependent
    rows harmless, whatever their scale; refinement then removes the error it causes.
    """

    def __init__(self, A: sp.csc_array, form: str, backend: str, tally: Counter[str]) -> None:
        self.A = Matrix(A)
        self._reduced, chosen, self.work = plan(self.A, form, backend)
        self.name = f"{self._reduced.name}/{chosen.name}"
        self.tally = tally
        self._delta = LEAST_REGULARISATION

    def factor(self, d: Vector) -> None:
        """Factorise, with more regularisation after each failure. Retries are tallied."""
        self._d = d
        while True:
            try:
                return self._reduced.factor(d, self._delta)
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
