"""What is tried on a program, in order, until something other than a failure comes of it."""

from dataclasses import dataclass, replace

from ipm.linalg.system import MoreDigits
from ipm.methods.method import Method, WithFallback
from ipm.options import Options

PAYS, NEEDED, ALWAYS = MoreDigits.ONCE_IT_PAYS, MoreDigits.ONCE_NEEDED, MoreDigits.FROM_THE_START
BIG_M_FACTORS = (1, 1e2, 1e4, 1e6)  # any more, and M's round-off would drown the data


@dataclass(frozen=True)
class Attempt:
    name: str
    start: str | None = None  # None for the one that was asked for
    presolve: bool = True  # if that was asked for
    more_digits: MoreDigits = NEEDED
    patience: int | None = None  # the iterations within which μ or a residual must halve
    may_iterate: bool = False  # by conjugate gradients, while they beat a factorisation
    big_m_factor: float = 1.0
    is_for_a_failed_start: bool = False  # its message then says why that failed


FAST = Attempt("fast", more_digits=PAYS, patience=8, may_iterate=True)
CERTIFICATE = Attempt("certificate", presolve=False)  # a QP has no embedding: two LPs seek one

WARM = replace(FAST, name="warm", start="warm", may_iterate=False)

FOR_AN_LP = (
    FAST,
    Attempt("embedding", start="embedding", more_digits=PAYS, patience=40),
    Attempt("precise", presolve=False, more_digits=ALWAYS, patience=40),
    Attempt("precise embedding", start="embedding", presolve=False, more_digits=ALWAYS),
)
FOR_A_QP = (
    FAST,
    CERTIFICATE,
    Attempt("precise", start="ones", presolve=False, more_digits=ALWAYS),
)


def attempts_of(method: Method, options: Options, is_linear: bool) -> tuple[Attempt, ...]:
    """A textbook method has one attempt, unless its start is one that can fail."""
    if isinstance(method, WithFallback):
        return (WARM,) * bool(options.warm) + (FOR_AN_LP if is_linear else FOR_A_QP)
    if options.warm:
        return (Attempt(method.name, start="warm"),)
    start = None if options.has_point else options.start
    attempts: tuple[Attempt, ...] = (Attempt(method.name),)
    if start == "big_m":  # too small an M ends at a point that the verifier rejects
        attempts = tuple(Attempt("big-M", big_m_factor=factor) for factor in BIG_M_FACTORS)
    if start in ("big_m", "two_phase") and method.primal_dual and is_linear:
        return (*attempts, Attempt("embedding", start="embedding", is_for_a_failed_start=True))
    return attempts
