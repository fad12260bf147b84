"""A conflict's numbers: what its groups need, and what they make available."""

from typing import NamedTuple

import numpy as np

from ipm.explanation.certificate import Certificate
from ipm.explanation.groups import Groups, Members, bounds_of_lines
from ipm.problem import LinearProgram


class Shortfall(NamedTuple):
    """Each bound times its multiplier, in the units of one row or column, summed by group."""

    unit: str  # the name of that row or column
    amounts: list[tuple[Members, float]]  # the small groups first; a need is positive

    @property
    def needed(self) -> float:
        return sum(max(amount, 0.0) for _, amount in self.amounts)

    @property
    def available(self) -> float:
        return sum(max(-amount, 0.0) for _, amount in self.amounts)


def shortfall_of(lp: LinearProgram, groups: Groups, proof: Certificate) -> Shortfall:
    """The unit is that of a limit in the smallest group, such as a budget."""
    lines, owners = proof.lines, groups.of_line[proof.lines]
    terms = proof.weights * np.where(proof.weights > 0, *(b[lines] for b in bounds_of_lines(lp)))
    counts, sizes = np.bincount(owners)[owners], groups.totals()[owners]
    order = np.lexsort((terms > 0, lines >= groups.rows, sizes, counts))
    unit = order[(terms[order] != 0).argmax()]
    sums, amounts = np.bincount(owners, terms / abs(proof.weights[unit])), {}
    for k in order[::-1]:
        own = owners[k]
        members = Members(
            groups.names[own], groups.kinds[own], int(counts[k]), groups.line_names[lines[k]]
        )
        amounts[own] = members, float(sums[own])
    return Shortfall(
        groups.line_names[lines[unit]], [amounts[own] for own in dict.fromkeys(owners[order])]
    )
