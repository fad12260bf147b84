"""Whether a model has interior points, and if not, which bounds leave no room."""

from typing import NamedTuple

import numpy as np

from ipm.central_path.bends import has_interior
from ipm.explanation.budget import Budget
from ipm.explanation.groups import Groups, Members, bounds_of_lines
from ipm.problem import LinearProgram
from ipm.result import Status
from ipm.solve import solve

NO_ROOM = 1e-7  # of a bound's size: a slack that the solve's own tolerance could explain


class Interior(NamedTuple):
    found: bool  # for the model and for its dual
    tight: list[Members]  # the inequalities that every feasible point meets with equality


def seek_interior(lp: LinearProgram, groups: Groups, budget: Budget) -> Interior:
    """Raises TimeoutError if the budget ends first."""
    if has_interior(lp, time_limit=budget.left, callback=budget.watch):
        return Interior(True, [])
    # Without an objective, the method ends in the middle of the feasible set. There each bound has
    # room, or else a multiplier that proves that it has none.
    costless, limit = lp.without_objective(), budget.left
    middle = solve(costless, stop="gap", presolve=False, time_limit=limit, callback=budget.watch)
    if middle.interrupted or middle.status == Status.time_limit:
        raise TimeoutError
    if middle.status != Status.optimal:
        return Interior(False, [])
    (lower, upper), values = bounds_of_lines(lp), np.append(lp.A @ middle.x, middle.x)
    room = np.minimum(values - lower, upper - values)
    duals = abs(np.append(middle.row_duals, middle.reduced_costs))
    is_tight = (lower < upper) & (room <= NO_ROOM * (1 + abs(values))) & (room < duals)
    return Interior(False, groups.members(np.flatnonzero(is_tight)))
