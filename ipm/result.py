"""What a solve returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipm.arithmetic.text import shortened
from ipm.support.arrays import Mask, Vector


class Status(StrEnum):
    """How a solve ended. The first three are given only with the verifier's consent."""

    optimal = "optimal"
    infeasible = "infeasible"
    unbounded = "unbounded"
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    numerical_failure = "numerical_failure"


class TraceRow(NamedTuple):
    """One iterate and the step that led to it. A starting point has NaN for the step's fields."""

    iteration: int
    phase: str  # a new phase has a new starting point
    mu: float  # mean product of the pairs, as iterated on
    gap: float  # x's; it and the next four are in the LP's own units
    primal_objective: float
    dual_objective: float
    primal_residual: float  # ‖Ax − b‖₂
    dual_residual: float  # ‖A'y + s − c‖₂
    proximity: float  # ‖XSe − μe‖₂ / μ
    centrality: float  # min xᵢsᵢ / μ
    sigma: float
    primal_step: float
    dual_step: float
    condition: float  # of the Newton matrix; NaN unless asked for
    seconds: float


class Progress:
    """What a callback gets: the trace's newest row and, on demand, the LP's own iterate.

    `notes` say what happened since the last row, such as the end of an attempt.
    """

    def __init__(
        self,
        row: TraceRow,
        restore: Callable[[], tuple[Vector, Vector]],
        notes: tuple[str, ...] = (),
    ) -> None:
        self.row, self.notes = row, notes
        self._restore = cache(restore)

    @property
    def x(self) -> Vector:
        return self._restore()[0]

    @property
    def row_duals(self) -> Vector:
        return self._restore()[1]


class Rejection(StrEnum):
    """Why the verifier does not accept an answer."""

    NOT_FINITE = "it is not finite, or is a certificate of zeros"
    TOO_FAR = "its errors exceed the tolerance"
    UNDECIDED = "at its size doubles cannot tell its errors from round-off"
    NOT_CONVEX = (
        "Q is not quite semidefinite, and the bounds leave room for a better point. "
        "Give Q with more digits, or add a little to its diagonal"
    )
    INEXACT = "no exact certificate lies beside it"
    WITHIN_TOLERANCE = "it shows only a violation that the tolerance may allow"


@dataclass(frozen=True)
class Verification:
    """The verifier's finding on the original LP. Errors are relative; NaN if they don't apply."""

    ok: bool
    primal_error: float = float("nan")
    dual_error: float = float("nan")
    gap_error: float = float("nan")
    certificate_error: float = float("nan")
    reason: str = ""  # a `Rejection`, if the answer is not accepted
    margin: float = float("nan")  # the violation that multipliers prove, in units of the tolerance

    @property
    def errors(self) -> dict[str, float]:
        """The four errors, by name."""
        return {name: value for name, value in vars(self).items() if name.endswith("_error")}


class AttemptReport(NamedTuple):
    """One of the ways in which a solve went at its program, and how that ended."""

    name: str
    status: Status
    message: str
    iterations: int


@dataclass(frozen=True)
class Partition:
    """The optimal partition: True where a column or row is strictly between its bounds.

    On a standard-form LP, `columns` marks the set B and its complement the set N.
    """

    columns: Mask
    rows: Mask


class Basis(NamedTuple):
    """For each row and column: "basic"; at its "lower" or "upper" bound; or free and at "zero"."""

    rows: NDArray[np.str_]
    cols: NDArray[np.str_]


@dataclass(frozen=True)
class MonitorReport:
    """How one inequality fared. Slack is (bound − value) / scale: 0 is tight, below 0 broken."""

    checks: int
    violations: int
    min_slack: float
    median_slack: float
    first_violation: int | None  # the iteration
    steps: int = 0  # those taken that it speaks of; the rest of them round-off left unchecked


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The answer to an LP, in that LP's own variables.

    After a limit or a failure, `x` and the duals are the last iterate. `objective` is NaN for an
    infeasible LP and infinite for an unbounded one, whose `x` is a feasible point.
    """

    status: Status
    message: str
    objective: float
    x: Vector
    row_duals: Vector
    reduced_costs: Vector
    certificate: Vector | None
    verification: Verification
    iterations: int
    back_solves: int
    seconds: float
    trace: tuple[TraceRow, ...]
    n: int  # complementarity pairs in the form iterated on
    m: int  # equality rows of that form
    linear_algebra: str  # form and back end, such as "normal/supernodal"
    settings: Mapping[str, Any]  # every setting in force, defaults resolved
    interrupted: bool = False  # the callback stopped the solve; the status is iteration_limit
    partition: Partition | None = None
    monitors: Mapping[str, MonitorReport] = field(default_factory=dict)
    events: Mapping[str, int] = field(default_factory=dict)  # counts, such as "negative_gap"
    attempts: tuple[AttemptReport, ...] = ()
    presolved_shape: tuple[int, int] | None = None  # rows and columns, if presolve left any
    basis: Basis | None = None  # of the vertex, if one was asked for and found

    @property
    def verified(self) -> bool:
        """Whether the verifier accepted the solution or the certificate."""
        return self.verification.ok

    @property
    def polishing_steps(self) -> int:
        """The factorisations spent after the stop rule was met. `iterations` leaves them out."""
        return self.events.get("polishing_steps", 0)

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status.value!r}, objective={shortened(self.objective)!r}, "
            f"iterations={self.iterations})"
        )
