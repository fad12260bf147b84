"""The Newton system of one program: analysed once, factorised at every iteration."""

from collections import Counter
from contextlib import nullcontext
from copy import copy
from enum import Enum, auto
from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from ipm.arithmetic import DOUBLE, arithmetic_of
from ipm.linalg.backends import FactorisationError
from ipm.linalg.choice import Choice
from ipm.linalg.iterative import IterativeMatrix, OverBudget
from ipm.linalg.matrix import Matrix
from ipm.linalg.planning import SMALL, Work
from ipm.linalg.precise import PreciseMatrix
from ipm.linalg.transposed import TransposedMatrix
from ipm.support.arrays import Vector
from ipm.support.threads import dense_panels

# The share by which a row's pivot grows. The least covers its round-off. After a failure the share
# grows a hundredfold, until refinement could no longer undo it.
LEAST_REGULARISATION, LEAST_IF_PRECISE = 1e-14, 1e-15
REGULARISATION_GROWTH, MOST_REGULARISATION = 100.0, 1e-4
EMPTY_ROW = 1e-30  # the size given to a row without terms, so that it has a pivot
DUAL_REGULARISATION = 1e-8  # balances its own error against the round-off that it causes
# A few nearly tight rows can outweigh all others by more than a double holds. With no pivot below
# this they cannot, and refinement makes up for it in a step or two.
DAMPING = 1e-6
HAND_OVER_SHARE = 0.7  # of their budget; conjugate gradients take more steps at every iteration
DEFERRALS = 3  # of a hand-over in the last iterations, after which the run was not all but done
# Budgets for one double-double factorisation, in operations of about a nanosecond each.
NEGLIGIBLE, AFFORDABLE, LAST_RESORT = 5e7, 5e8, 2e10
WORTH_THREADS = 1e7  # a cheaper factorisation has no panel that repays waking them


class MoreDigits(Enum):
    """When a system changes from doubles to double-double, which holds 32 digits."""

    ONCE_IT_PAYS = auto()  # inaccurate directions have wasted as much work as it takes
    ONCE_NEEDED = auto()  # at the first inaccurate direction
    FROM_THE_START = auto()


class NewtonSystem:
    """Approximate solves with [−D − Q, A'; A, 0].

    Each row's pivot is enlarged by a tiny share of its diagonal entry. That makes dependent
    rows harmless, whatever their scale; refinement then removes the error it causes.
    """

    def __init__(
        self,
        A: sp.csc_array,
        form: str,
        backend: str,
        tally: Counter[str],
        more_digits: MoreDigits = MoreDigits.ONCE_NEEDED,
        Q: sp.csc_array | None = None,
        may_iterate: bool = False,
    ) -> None:
        """With `may_iterate`, conjugate gradients serve for as long as they are the cheaper."""
        self.A, self.tally = Matrix(A, Q), tally
        self.is_polishing = self.is_nearly_done = False
        self._deferrals = DEFERRALS
        self.error_bound = 1.0  # on the last direction, in units of the error that it may have
        self.needs_refinement = False  # as the last direction that was checked did
        self.is_fast = more_digits is MoreDigits.ONCE_IT_PAYS  # and no textbook method's
        self.takes_long_steps = self.is_fast  # which may close the gap before the residuals
        self.least_pivot, self._may_damp = 0.0, self.is_fast
        self._is_chosen_freely, self._wasted = backend == form == "auto", 0.0
        arithmetic = arithmetic_of(A)
        self._empty = EMPTY_ROW * arithmetic.eps_ratio**2
        if arithmetic is DOUBLE:
            self._choice = Choice(self.A, form, backend, may_iterate)
            self._use(self._choice.first(), LEAST_REGULARISATION, precise=False)
            if more_digits is MoreDigits.FROM_THE_START and self._is_chosen_freely:
                self.become_precise(LAST_RESORT)
            return
        from ipm.linalg.multiple import MultipleMatrix  # loads gmpy2

        # Methods choose by the work that doubles would take, so that their counts compare.
        in_doubles = Matrix(_pattern(A), None if Q is None else _pattern(Q))
        self._choice = Choice(in_doubles, form, backend)
        matrix = MultipleMatrix(self.A, arithmetic)
        self._use(matrix, LEAST_IF_PRECISE * arithmetic.eps_ratio, precise=True)

    @property
    def work(self) -> Work:
        """That which a factorisation is predicted to take."""
        return self._choice.plan.work

    def _use(self, matrix: Any, delta: float, precise: bool) -> None:
        self._matrix, self._delta, self.name = matrix, delta, matrix.name
        self.iterative = matrix if isinstance(matrix, IterativeMatrix) else None
        self.transposed = isinstance(matrix, TransposedMatrix)
        self.precise = precise  # it works in twice the solve's precision
        # A row that is eliminated before its columns has no pivot but its dual regularisation.
        is_definite = getattr(matrix, "is_definite", False)
        self.has_early_rows = matrix.is_early.any() if precise else not is_definite

    def become_precise(self, budget: float = AFFORDABLE) -> bool:
        """Change to double-double, unless that is too dear or done. The caller factorises again."""
        # No back end is predicted to take more than a nanosecond for an operation.
        if self.precise or self.work.factor > budget or self._precise.operations > budget:
            return False
        self._use(self._precise, LEAST_IF_PRECISE, precise=True)
        self.needs_refinement = False
        return True

    def note_inaccurate_direction(self, wasted_iterations: float, urgent: bool) -> bool:
        """Refinement could not repair it. Returns whether to factorise again, more exactly."""
        if self.iterative:
            return not self._defers() and self._hand_over()
        self._wasted += wasted_iterations * self.work.total
        if not self._is_chosen_freely or self.work.factor > AFFORDABLE:
            return False
        pays = self._precise.operations <= max(self._wasted, NEGLIGIBLE)
        if not (pays or urgent or not self.is_fast):
            return False
        if not self.become_precise(LAST_RESORT if pays else AFFORDABLE):
            return False
        self.tally["refactorisations"] += 1
        return True

    def _defers(self) -> bool:
        """A run that is all but done tries to end without a factorisation and its set-up."""
        self._deferrals -= self.is_nearly_done
        return self.is_nearly_done and self._deferrals >= 0

    def _hand_over(self) -> bool:
        """From conjugate gradients to a factorisation, if there can be one."""
        if not self._choice.may_factorise:
            return False
        self._use(self._choice.direct, LEAST_REGULARISATION, precise=False)
        return True

    def try_damping(self) -> bool:
        """Cap the rows' weights, unless that has been tried. The caller factorises again."""
        if not self._may_damp or self.precise or self.iterative:
            return False
        self.least_pivot, self._may_damp = DAMPING, False
        self.tally["refactorisations"] += 1
        return True

    def for_polishing(self, tally: Counter[str]) -> Self:
        """The same analysis, for work that is counted apart and may change the system."""
        twin = copy(self)
        twin.tally, twin.is_polishing, twin._may_damp = tally, True, not self.least_pivot
        return twin

    @cached_property
    def _precise(self) -> PreciseMatrix:
        m, n = self.A.sparse.shape  # columns first is the stablest order, and cheap for few rows
        order = np.arange(m + n) if m <= SMALL else self._choice.direct.elimination_order()
        return PreciseMatrix(self.A, order)

    def factor(
        self,
        d: Vector,
        row_sizes: Vector | None = None,
        early_pivots: Vector | float = DUAL_REGULARISATION,
    ) -> None:
        """Factorise, with more regularisation after each failure. Retries are tallied.

        `row_sizes` are the magnitudes of each row's terms over that of y. A pivot far below them
        would let the round-off in a dependent row throw y along the null space of A'.
        `early_pivots` are for rows that go before the columns that would give them a pivot.
        """
        if self._is_over_budget(HAND_OVER_SHARE) and not self._defers():
            self._hand_over()
        self._last_factored = d, row_sizes, early_pivots
        self._d = d if self.A.curvature is None else d + self.A.curvature
        # A precise matrix adds Q's diagonal itself: in doubles that may swallow all of d.
        d = d if self.precise else self._d
        sizes = np.ones(self.A.sparse.shape[0]) if row_sizes is None else row_sizes + self._empty
        least = 0.0 if self.precise else self.least_pivot
        is_large = not (self.iterative or self.precise) and self.work.factor > WORTH_THREADS
        while True:
            try:
                with dense_panels() if is_large else nullcontext():
                    floor = self._delta * sizes + least
                    return self._matrix.factor(d, self._delta, floor, early_pivots)
            except FactorisationError:
                if self._delta >= MOST_REGULARISATION:
                    raise
                self._delta *= REGULARISATION_GROWTH
                self.tally["refactorisations"] += 1

    def solve(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """dx and dy with −D dx + A'dy ≈ f and A dx ≈ g."""
        self.tally["back_solves"] += 1
        while True:
            try:
                return self._matrix.solve(f, g)
            except OverBudget as error:
                if not self._is_over_budget(1.0):
                    continue
                if not self._hand_over():
                    raise FactorisationError(str(error)) from None
                self.factor(*self._last_factored)

    def _is_over_budget(self, share: float) -> bool:
        """A first budget may be a guess, which the factor's analysis then replaces."""
        if self.iterative is None or self.iterative.steps < share * self.iterative.budget:
            return False
        self.iterative.budget = self._choice.budget
        return self.iterative.steps >= share * self.iterative.budget

    def condition(self) -> float:
        """The 2-norm condition number of A D⁻¹ A', from a dense singular value decomposition."""
        root = self.A.sparse.toarray() / np.sqrt(self._d)
        return float(np.linalg.cond(root) ** 2) if root.size else 1.0


def _pattern(A: sp.csc_array) -> sp.csc_array:
    return DOUBLE.matrix(np.ones(A.nnz), A.indices, A.indptr, A.shape[0])
