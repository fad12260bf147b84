"""What a run is made of: an instance, an algorithm and the settings in force."""

import hashlib
import json
from abc import ABC, abstractmethod
from dataclasses import Field, dataclass, fields, is_dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from ipm.instances import Family
from ipm.options import Options

OPTIONS = [option.name for option in fields(Options)]
METHOD_SETTINGS = ("sigma", "r", "gamma", "correctors", "t_factor")


@dataclass(frozen=True)
class Settings:
    """The top-level keys of a config. None stands for the algorithm's default."""

    sigma: float | None = None
    r: float | None = None
    gamma: float | None = None
    correctors: int | None = None
    t_factor: float | None = None
    tol: float = 1e-8
    stop: str | None = None
    start: str | None = None
    max_iter: int | None = None
    time_limit: float | None = None
    presolve: bool | None = None
    scale: bool | None = None
    finite_termination: bool | None = None
    big_m: float | None = None
    backend: str | None = None
    form: str | None = None
    monitors: bool | None = None
    record_condition: bool | None = None
    keep_trace: bool = False
    precision: int | None = None
    keep_round_off: bool | None = None


@dataclass(frozen=True)
class Algorithm(ABC):
    """Something that the study can run: one of our methods, a user's, or a peer."""

    kind: ClassVar[str] = "linear"
    is_peer: ClassVar[bool] = False

    name: str

    @abstractmethod
    def in_force(self, settings: Settings, family: Family) -> dict[str, Any]:
        """The settings that affect a run on this family, with their defaults filled in.

        The values are JSON scalars, and `tol` is among them. A bad value raises ValueError.
        """

    @abstractmethod
    def solve(self, problem: Any, in_force: dict[str, Any]) -> dict[str, Any]:
        """Solve a built instance, and give the record's fields. `in_force` has `time_limit` too."""

    def tunable(self) -> list[str]:
        """The keys that set its fields: `settings.NAME`, and `method.PATH` for one part's alone."""
        return []

    def tuned(self, values: dict[str, Any]) -> "Algorithm":
        """A copy with these values, whose keys are among the tunable ones."""
        return self

    def version(self) -> str:
        """Changes with any code behind its answers that `code_hash` does not cover."""
        return ""

    def prepare(self) -> None:  # noqa: B027
        """Pay one-off costs, such as compilation, so that no run's time includes them."""


@dataclass(frozen=True)
class RunSpec:
    """One run. Settings that its algorithm ignores are not in it, so they make no duplicates."""

    instance: Family
    algorithm: Algorithm
    settings: tuple[tuple[str, Any], ...]
    time_limit: float | None = None

    @cached_property
    def run_id(self) -> str:
        """Equal for equal runs on any machine. The time limit can only cut a run short."""
        return digest(instance_id(self.instance), self.algorithm.name, self.settings)


def fitted(kind: Any, values: dict[str, Any]) -> dict[str, Any]:
    """Values for a dataclass's fields, with 1e3 as an integer where one is due."""
    values = dict(values)
    for field in fields(kind) if is_dataclass(kind) else ():
        if is_integer(field) and field.name in values:
            values[field.name] = whole(values[field.name])
    return values


def is_integer(field: Field) -> bool:
    return getattr(field.type, "__name__", str(field.type)).removesuffix(" | None") == "int"


def whole(value: Any) -> Any:
    """A float such as 1e3 as the integer that was written; anything else as it is."""
    return int(Decimal(repr(value))) if isinstance(value, float) and value.is_integer() else value


def instance_id(instance: Family) -> str:
    """A name for an instance that is safe as a file name."""
    return digest(instance.family, instance.settings())


def digest(*parts: Any) -> str:
    """A short hash of JSON-able data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
