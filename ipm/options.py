"""The settings of a solve that belong to no one method."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ipm.arithmetic import DOUBLE, Arithmetic
from ipm.methods.checks import require_between, require_choice, require_count
from ipm.methods.method import Method
from ipm.methods.stopping import STOP_RULES
from ipm.problem import LinearProgram
from ipm.result import Result

STARTS = ("ones", "mehrotra", "big_m", "two_phase", "embedding")
INFEASIBLE_STARTS = ("ones", "mehrotra")
RETIRED_BACKENDS = ("qdldl", "cholmod", "lu")  # still accepted, and stand for "auto"
BACKENDS = ("auto", "dense", "supernodal", "iterative", *RETIRED_BACKENDS)
FORMS = ("auto", "normal", "augmented", "transposed")

LEAST_BITS, MOST_BITS = 16, 100_000
MOST_SIZE = 500  # rows and columns together, in multiple precision

_SWITCHES = (
    "presolve",
    "scale",
    "finite_termination",
    "monitors",
    "record_condition",
    "keep_round_off",
    "vertex",
)
# Stored runs are named by their settings, so the later ones are left out unless they are given.
_LATER = ("precision", "keep_round_off", "threads", "vertex", "warm")

Start = str | tuple[ArrayLike, ArrayLike, ArrayLike]


@dataclass(frozen=True, kw_only=True, eq=False)
class Options:
    """`ipm.solve` documents each field. None stands for the method's default."""

    tol: float = 1e-8
    stop: str = "relative"
    start: Start | None = None
    max_iter: int | None = None
    time_limit: float | None = None
    presolve: bool | None = None
    scale: bool | None = None
    finite_termination: bool = False
    multiplicity: ArrayLike | None = None
    big_m: float | None = None
    backend: str = "auto"
    form: str = "auto"
    monitors: bool = False
    record_condition: bool = False
    precision: int | None = None
    keep_round_off: bool = False
    threads: int | None = None
    vertex: bool = False
    warm: Result | None = None  # what `solve` was given as its start

    def __post_init__(self) -> None:
        require_between("tol", self.tol, 0)
        require_choice("stop", self.stop, STOP_RULES)
        require_choice("backend", self.backend, BACKENDS)
        require_choice("form", self.form, FORMS)
        if isinstance(self.start, str):
            require_choice("start", self.start, STARTS)
        elif self.has_point and not (isinstance(self.start, tuple | list) and len(self.start) == 3):
            raise ValueError(
                f"start must be a result, a point (x, y, s) or one of {', '.join(STARTS)}"
            )
        if self.max_iter is not None:
            require_count("max_iter", self.max_iter)
        if self.threads is not None:
            require_count("threads", self.threads, least=1)
        if self.time_limit not in (None, 0, np.inf):
            require_between("time_limit", self.time_limit, 0)
        if self.big_m is not None:
            require_between("big_m", self.big_m, 0)
        for name in _SWITCHES:
            if getattr(self, name) not in (None, True, False):
                raise ValueError(f"{name} must be true or false, not {getattr(self, name)!r}")
        if self.backend == "iterative" and self.form not in ("auto", "normal"):
            raise ValueError(f"backend 'iterative' takes the normal equations, not {self.form!r}")
        if self.precision is not None:
            self._check_precision(self.precision)

    def _check_precision(self, bits: int) -> None:
        require_count("precision", bits)
        if not LEAST_BITS <= bits <= MOST_BITS:
            raise ValueError(f"precision must be {LEAST_BITS} to {MOST_BITS:,} bits, not {bits}")
        conflicts = {
            f"backend={self.backend!r}": self.backend not in ("auto", "dense"),
            f"form={self.form!r}": self.form not in ("auto", "augmented"),
            "record_condition": self.record_condition,
            "vertex": self.vertex,
            "a warm start": self.warm is not None,
        }
        for name in (name for name, present in conflicts.items() if present):
            raise ValueError(f"{name} works in doubles, so cannot be combined with precision")

    def arithmetic_for(self, lp: LinearProgram) -> Arithmetic:
        if self.precision is None:
            return DOUBLE
        if sum(lp.shape) > MOST_SIZE:
            raise ValueError(
                f"precision is for small problems, of at most {MOST_SIZE} rows and columns "
                f"together, but this one has {lp.shape[0]:,} rows and {lp.shape[1]:,} columns"
            )
        from ipm.arithmetic.multiple import Multiple  # loads gmpy2

        return Multiple(int(self.precision))

    @property
    def has_point(self) -> bool:
        return self.start is not None and not isinstance(self.start, str)

    def resolved(self, method: Method, quadratic: bool = False) -> Self:
        """Fill in the method's defaults, and refuse what the method cannot honour."""
        start = method.start if self.start is None else self.start
        if self.warm and (not can_start_warm(method) or self.multiplicity is not None):
            raise ValueError(
                f"{method.name} cannot start from a result here: that takes a primal-dual method "
                "that needs no feasible start, and no column multiplicities"
            )
        if quadratic:
            self._refuse_what_needs_an_lp(method, start)
        if isinstance(start, str) and start in INFEASIBLE_STARTS and method.start_region():
            raise ValueError(
                f"{method.name} needs a feasible start, which start={start!r} is not: "
                "give a point, or use 'embedding', 'big_m' or 'two_phase'"
            )
        if isinstance(start, str) and start == "embedding" and not method.primal_dual:
            raise ValueError(f"{method.name} has no dual iterates, so cannot use the embedding")
        if method.embeds and isinstance(start, str) and start in ("big_m", "two_phase"):
            raise ValueError(f"{method.name} is itself an embedding, so cannot use start={start!r}")
        if self.finite_termination and not method.primal_dual:
            raise ValueError(f"finite termination needs a primal-dual method, not {method.name}")
        if self.has_point and self.scale:
            raise ValueError("scale cannot be combined with a given starting point")
        conflicts = {
            "a given starting point": self.has_point,
            "column multiplicities": self.multiplicity is not None,
            "finite termination": self.finite_termination,
            "precision": self.precision is not None,
        }
        conflict = next((name for name, present in conflicts.items() if present), None)
        if self.presolve and conflict:
            raise ValueError(f"presolve cannot be combined with {conflict}")
        return replace(
            self,
            start=start,
            backend="auto" if self.backend in RETIRED_BACKENDS else self.backend,
            max_iter=method.max_iter if self.max_iter is None else self.max_iter,
            presolve=method.presolve and not conflict if self.presolve is None else self.presolve,
            scale=not self.has_point if self.scale is None else self.scale,
        )

    def _refuse_what_needs_an_lp(self, method: Method, start: Start) -> None:
        if method.embeds or not method.primal_dual:
            raise ValueError(f"{method.name} is for LPs; solve a QP by auto, mehrotra or gondzio")
        if isinstance(start, str) and start in ("embedding", "big_m"):
            raise ValueError(
                f"start={start!r} is for LPs. On a QP, give {method.name} a point or 'two_phase'"
            )
        if self.finite_termination:
            raise ValueError("finite termination is for LPs: a QP need not have a strict partition")
        if self.vertex:
            raise ValueError("vertex is for LPs: the optimum of a QP need not be at a vertex")
        if self.multiplicity is not None:
            raise ValueError("column multiplicities are for LPs")

    def describe(self) -> dict[str, Any]:
        """The settings as plain values."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "multiplicity"}
        values = {name: value for name, value in values.items() if value or name not in _LATER}
        if values.pop("warm", None):
            return values | {"start": "warm"}
        return values | {"start": "given"} if self.has_point else values


def can_start_warm(method: Method) -> bool:
    return method.primal_dual and not method.start_region()
