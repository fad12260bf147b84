"""A run that is all but done buys nothing dear."""

from collections import Counter

import numpy as np

import ipm
from ipm.instances import Everyday, Gaussian
from ipm.linalg.iterative import IterativeMatrix
from ipm.linalg.system import DEFERRALS, NewtonSystem


def test_without_an_objective_auto_ends_at_the_first_feasible_point():
    lp = Everyday(model="transport", n=400).build().lp.without_objective()
    result = ipm.solve(lp)
    assert result.verified and not result.row_duals.any()
    assert result.trace[-1].gap > 1e-6
    assert result.iterations < ipm.solve(lp, "mehrotra").iterations


def test_conjugate_gradients_keep_the_last_iterations_but_not_for_ever():
    system = NewtonSystem(Gaussian(n=20).build().lp.A, "auto", "auto", Counter())
    system._use(IterativeMatrix(system.A, np.inf), 1e-12, precise=False)
    system.is_nearly_done = True
    changes = [system.note_inaccurate_direction(1.0, False) for _ in range(DEFERRALS + 1)]
    assert changes == [False] * DEFERRALS + [True] and not system.iterative
