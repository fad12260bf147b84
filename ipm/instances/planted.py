"""Dense LPs with both a known strictly complementary solution and a known central point."""

from dataclasses import dataclass

import numpy as np

from ipm.instances.family import (
    Instance,
    Rectangular,
    check_real,
    check_whole,
    random_orthonormal,
    random_positive,
)
from ipm.problem import LinearProgram


@dataclass(frozen=True)
class Planted(Rectangular):
    """The optimum is a nondegenerate vertex, unique in the primal and in the dual."""

    family = "planted"
    has_start = True

    def build(self) -> Instance:
        return _plant(self, support=self.rows, rank=self.rows)


@dataclass(frozen=True)
class Degenerate(Rectangular):
    """Primal and dual degenerate: the m optimal columns fall short of rank m by a given share.

    The primal and the dual optimal face then both have that many dimensions.
    """

    family = "degenerate"
    has_start = True

    deficiency: float = 0.25

    def __post_init__(self) -> None:
        super().__post_init__()
        check_whole("m", self.rows, 2)
        check_real("deficiency", self.deficiency, 0, 1)
        if self.rows + self.lost_rank >= self.n:
            raise ValueError(f"n must exceed m + {self.lost_rank} for A to keep full row rank")

    @property
    def lost_rank(self) -> int:
        return min(max(1, round(self.deficiency * self.rows)), self.rows - 1)

    def build(self) -> Instance:
        return _plant(self, support=self.rows, rank=self.rows - self.lost_rank)


def _plant(family: Rectangular, support: int, rank: int) -> Instance:
    """Draw the centre and the optimum first, then an A for which both are feasible.

    That takes x − x* in the null space of A and s − s* in its row space.
    """
    rng, m, n = family.generator(), family.rows, family.n
    B = rng.permutation(n) < support
    x = random_positive(rng, n)
    s = 1 / x
    values = random_positive(rng, n)
    values *= n / (values @ np.where(B, s, x))  # makes (x − x*)'(s − s*) = 0
    x_star, s_star = values * B, values * ~B

    A = rng.standard_normal((m, n))
    A[rank:, B] = 0
    A[:, ~B] -= np.outer(A @ (x - x_star), x[~B] / (x[~B] @ x[~B]))
    A[0] = s - s_star
    rotation = random_orthonormal(rng, m, m)  # hides the zeros and the special row
    A = rotation @ A

    y = rng.standard_normal(m) / np.sqrt(m)
    lp = LinearProgram.standard(A, A @ x, A.T @ y + s, name=family.label)
    return Instance(
        lp,
        (x, y, s),
        expected_status="optimal",
        reference_objective=float(lp.c @ x_star),
        partition=B,
    )
