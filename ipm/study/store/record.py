"""The run record: one row of runs.csv."""

from dataclasses import dataclass, field, fields
from typing import Any

from ipm.arithmetic.text import parse_real
from ipm.result import Verification

FORMAT_VERSION = 1
# A table without these is read as if they were empty.
OPTIONAL_COLUMNS = ("raised_at", "traceback", "crossing", "curvature", "length", "borrowed")


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One method on one instance. None is an empty cell; the mappings are stored as JSON.

    A real number beyond the range of a double is a `Number`, and in JSON it is text.
    """

    format_version: int = FORMAT_VERSION
    run_id: str  # hash of the instance and of the settings in force
    experiment: str = ""
    variant: str = ""  # the experiment's label for this block of runs

    family: str
    instance: str
    seed: int | None = None  # None for a deterministic instance
    size: int | None = None  # the n asked of the generator
    instance_settings: dict[str, Any] = field(default_factory=dict)
    rows: int | None = None  # the LP as given, counting column multiplicities
    cols: int | None = None
    nonzeros: int | None = None
    n: int | None = None  # complementarity pairs in the form iterated on
    m: int | None = None

    algorithm: str
    sigma: float | None = None  # None where the method has no such setting
    r: float | None = None
    gamma: float | None = None
    tol: float
    stop: str = ""
    start: str = ""
    presolve: bool | None = None
    scale: bool | None = None
    time_limit: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # all the others in force

    # An ipm.Status; or error, unreadable, missing (no such peer here), unsupported (a problem that
    # the algorithm refuses), unverified (a peer's claim that the verifier rejects) or measured.
    status: str
    claimed_status: str = ""  # what a peer said
    verified: bool = False
    reason: str = ""
    warnings: str = ""  # such as a reader's, that integer columns were relaxed
    iterations: int | None = None
    back_solves: int | None = None
    seconds: float | None = None
    linear_algebra: str = ""

    expected_status: str = ""  # where the catalogue or the construction tells
    objective: float | None = None
    reference_objective: float | None = None
    primal_error: float | None = None
    dual_error: float | None = None
    gap_error: float | None = None
    certificate_error: float | None = None
    initial_gap: float | None = None  # x's at the first and at the last iterate
    final_gap: float | None = None
    final_mu: float | None = None
    max_proximity: float | None = None
    max_condition: float | None = None
    partition_found: bool | None = None  # None without finite termination
    partition_correct: bool | None = None  # None without a planted partition

    events: dict[str, int] = field(default_factory=dict)
    monitors: dict[str, dict[str, Any]] = field(default_factory=dict)  # MonitorReport's fields
    trace: dict[str, list[Any]] = field(default_factory=dict)  # TraceRow's columns, if asked for

    raised_at: str = ""  # an error's file and line, in the user's code if it passed through any
    traceback: str = ""
    crossing: float | None = None  # the iteration, with a fraction, at which the stop rule was met
    curvature: float | None = None  # of the central path; only `algorithm=curvature` measures it
    length: float | None = None  # of the same path, in longest steps
    borrowed: bool | None = None  # true if it was taken from the published study, and not made


REAL_COLUMNS = [column.name for column in fields(RunRecord) if column.type in (float, float | None)]


def parsed_trace(trace: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {k: cells if k == "phase" else list(map(parsed, cells)) for k, cells in trace.items()}


def parsed(cell: Any) -> Any:
    """A stored real number."""
    return parse_real(cell) if isinstance(cell, str) else cell


def verdict_fields(verification: Verification) -> dict[str, Any]:
    """The record's fields that come from the verifier."""
    return {"verified": bool(verification.ok), **verification.errors}
