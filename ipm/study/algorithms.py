"""Our methods and the peers, as the study runs them."""

import inspect
import math
import re
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

import ipm
from ipm.instances import Family, Instance
from ipm.methods import METHODS, configure, settings_of
from ipm.options import Options
from ipm.result import Result, Status, TraceRow, Verification
from ipm.study.peers import PEERS, Answer, accepted
from ipm.study.spec import Algorithm, Settings, digest
from ipm.verify import verify_infeasible, verify_optimal, verify_unbounded

TRACE_ROWS = 200
PEER_TOL = 1e-6  # peers stop by measures of their own, so they are judged no more finely than this
OPTIONS = [option.name for option in fields(Options)]
METHOD_SETTINGS = ("sigma", "r", "gamma", "correctors", "t_factor")


@dataclass(frozen=True)
class Method(Algorithm):
    """A method for `ipm.solve`: a built-in one by name, or an object made of the user's parts."""

    method: Any = field(default=None, hash=False)  # by default the built-in method of this name
    settings: dict[str, Any] = field(default_factory=dict, hash=False)
    feasible_start: bool = False  # it needs one, even though it names no neighbourhood
    takes_start: bool = True

    def __post_init__(self) -> None:
        method = self.method or self.name
        if isinstance(method, str):
            if method not in METHODS:
                raise ValueError(f"there is no method {method!r}; there are {', '.join(METHODS)}")
            method = METHODS[method]
        if not isinstance(method, ipm.methods.Method):
            raise ValueError("`method` must be a name, or a mapping whose _target_ is a method")
        _check_parts(method)
        if unknown := sorted(self.settings.keys() - settings_of(method).keys()):
            raise ValueError(f"{self.name} has no setting {unknown[0]!r}")
        object.__setattr__(self, "method", configure(method, **self.settings))

    def in_force(self, settings: Settings, family: Family) -> dict[str, Any]:
        given = {name: value for name, value in vars(settings).items() if value is not None}
        method = configure(self.method, **{k: given[k] for k in METHOD_SETTINGS if k in given})
        if not self.takes_start:
            given.pop("start", None)
        elif (self.feasible_start or method.start_region()) and family.has_start:
            given.setdefault("start", "given")
        if given.get("start") == "given":
            if not family.has_start:
                raise ValueError(f"start=given needs a point, and {family.family} comes with none")
            given["start"] = np.ones(1), np.zeros(1), np.ones(1)  # any point has the same defaults
        if family.has_multiplicity:
            given |= {"presolve": False, "multiplicity": np.ones(1)}
        options = Options(**{name: given[name] for name in OPTIONS if name in given})
        in_force = options.resolved(method).describe() | settings_of(method)
        del in_force["time_limit"]
        if in_force["start"] != "big_m":
            in_force.pop("big_m", None)
        if self.method != METHODS.get(self.name):
            in_force["method"] = re.sub(r" at 0x\w+", "", repr(method))
        return in_force | {"keep_trace": settings.keep_trace}

    def solve(self, problem: Instance, in_force: dict[str, Any]) -> dict[str, Any]:
        own = {name: in_force[name] for name in settings_of(self.method)}
        options = {name: in_force[name] for name in OPTIONS if name in in_force}
        if options["start"] == "given":
            options["start"] = problem.start
        options["multiplicity"] = problem.multiplicity
        result = ipm.solve(problem.lp, configure(self.method, **own), **options)
        outcome = _outcome(result)
        if in_force.get("finite_termination"):
            outcome["partition_found"] = result.partition is not None
            if problem.partition is not None:
                outcome["partition_correct"] = result.partition is not None and np.array_equal(
                    result.partition.columns, problem.partition
                )
        return outcome | {"trace": _thinned(result.trace) if in_force["keep_trace"] else {}}

    def version(self) -> str:
        sources = _foreign_sources(self.method)
        return digest(sorted(sources)) if sources else ""

    def prepare(self) -> None:
        _compile()


@dataclass(frozen=True)
class Peer(Algorithm):
    """Another solver, judged by our verifier."""

    packages: tuple[str, ...] = ()  # their versions go into the key of its stored runs

    def __post_init__(self) -> None:
        if self.name not in PEERS:
            raise ValueError(f"there is no peer {self.name!r}; there are {', '.join(PEERS)}")
        object.__setattr__(self, "packages", tuple(self.packages))

    def in_force(self, settings: Settings, family: Family) -> dict[str, Any]:
        presolve = settings.presolve is not False
        return accepted(self.name, tol=settings.tol, max_iter=settings.max_iter, presolve=presolve)

    def solve(self, problem: Instance, in_force: dict[str, Any]) -> dict[str, Any]:
        lp = problem.explicit().lp
        try:
            answer = PEERS[self.name](lp, **accepted(self.name, **in_force))
        except ImportError as error:
            return {"status": "missing", "reason": f"{error}; install ipm's extra `peers`"}
        verification = _verify(lp, answer, max(in_force["tol"], PEER_TOL))
        claims = answer.status in (Status.optimal, Status.infeasible, Status.unbounded)
        rejected = claims and not verification.ok
        outcome: dict[str, Any] = {
            "status": "unverified" if rejected else answer.status.value,
            "claimed_status": answer.status.value,
            "reason": "" if verification.ok else f"{self.name} says {answer.message}",
            "iterations": answer.iterations,
            "seconds": answer.seconds,
        }
        if rejected:
            outcome["reason"] += ", but the verifier does not accept what it returned"
        if answer.status is Status.optimal:
            outcome["objective"] = float(lp.c @ answer.x + lp.offset)
        return outcome | _verdict(verification)

    def version(self) -> str:
        return ",".join(map(installed_version, self.packages))


def check_settings(settings: Settings) -> None:
    """Refuse a value that no built-in method accepts, even if the chosen algorithm ignores it."""
    if settings.start == "given":
        settings = replace(settings, start=None)
    Options(**{k: v for k, v in vars(settings).items() if k in OPTIONS and v is not None})
    for name in METHOD_SETTINGS:
        if getattr(settings, name) is not None:
            _check_method_setting(name, getattr(settings, name))


@cache
def installed_version(package: str) -> str:
    """A package's version, or "missing"."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "missing"


def _check_method_setting(name: str, value: float) -> None:
    refusals = []
    for method in METHODS.values():
        if name in settings_of(method):
            try:
                configure(method, **{name: value})
                return
            except ValueError as refusal:
                refusals.append(refusal)
    if refusals:
        raise refusals[0]


def _check_parts(part: Any) -> None:
    """Runs are told apart by their parts' fields, so values kept elsewhere would merge them."""
    if is_dataclass(part):
        for member in fields(part):
            _check_parts(getattr(part, member.name))
    elif type(part).__repr__ is object.__repr__ and getattr(part, "__dict__", None):
        name = type(part).__name__
        raise ValueError(f"{name} has settings, so it must be a @dataclass(frozen=True)")


@cache
def _compile() -> None:
    from ipm.compiled import compile_all

    compile_all()


def _foreign_sources(part: Any) -> set[str]:
    """The text of every module outside this package that defines a part of a method."""
    sources = set()
    module = inspect.getmodule(part if inspect.isfunction(part) else type(part))
    file = getattr(module, "__file__", None)
    if module and file and module.__name__.partition(".")[0] not in ("ipm", "numpy"):
        sources.add(Path(file).read_bytes().decode(errors="replace"))
    if is_dataclass(part):
        sources.update(*(_foreign_sources(getattr(part, f.name)) for f in fields(part)))
    return sources


def _verify(lp: ipm.LinearProgram, answer: Answer, tol: float) -> Verification:
    match answer.status:
        case Status.optimal:
            return verify_optimal(lp, answer.x, answer.row_duals, tol)
        case Status.infeasible:
            return verify_infeasible(lp, answer.certificate, tol)
        case Status.unbounded:
            return verify_unbounded(lp, answer.x, answer.certificate, tol)
    return Verification(ok=False)


def _verdict(verification: Verification) -> dict[str, Any]:
    errors = asdict(verification)
    return {"verified": bool(errors.pop("ok")), **errors}


def _outcome(result: Result) -> dict[str, Any]:
    outcome: dict[str, Any] = {
        "status": result.status.value,
        "reason": "" if result.verified else result.message,
        "iterations": result.iterations,
        "back_solves": result.back_solves,
        "seconds": result.seconds,
        "linear_algebra": result.linear_algebra,
        "n": result.n,
        "m": result.m,
        "objective": result.objective,
        "events": dict(result.events),
        "monitors": {name: asdict(report) for name, report in result.monitors.items()},
    }
    if trace := result.trace:
        outcome |= {
            "initial_gap": trace[0].gap,
            "final_gap": trace[-1].gap,
            "final_mu": trace[-1].mu,
            "max_proximity": _largest([row.proximity for row in trace]),
            "max_condition": _largest([row.condition for row in trace]),
        }
    return outcome | _verdict(result.verification)


def _largest(values: list[float]) -> float | None:
    return max((value for value in values if not math.isnan(value)), default=None)


def _thinned(trace: tuple[TraceRow, ...]) -> dict[str, list[Any]]:
    """Evenly spaced rows, the first and the last among them, column by column."""
    kept = np.linspace(0, len(trace) - 1, min(len(trace), TRACE_ROWS)).round().astype(int)
    return {name: [getattr(trace[k], name) for k in kept] for name in TraceRow._fields}
