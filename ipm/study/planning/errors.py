"""Refusing a bad config in one line."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import yaml
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from ipm.instances.limits import RUNS, limit
from ipm.study.tracebacks import raised_at

T = TypeVar("T")
_REFUSALS = HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError, TypeError


class ConfigError(ValueError):
    """A config that cannot be run. The message is one line."""


@contextmanager
def explained(context: str = "") -> Iterator[None]:
    """Boil whatever a bad config, or the user's code that it names, raises down to one line."""
    try:
        yield
    except Exception as error:
        place = raised_at(error)
        if not (place or isinstance(error, _REFUSALS)):
            raise
        cause: BaseException = error
        while isinstance(cause, HydraException) and cause.__cause__ and "target" in str(cause):
            cause = cause.__cause__
        lines = str(cause).strip().splitlines() or [type(cause).__name__]
        line = " ".join(map(str.strip, lines)) if isinstance(cause, yaml.YAMLError) else lines[0]
        if isinstance(cause, ImportError) and len(lines) > 1:  # Hydra puts the reason second
            line = f"{line} {lines[1].strip()}"
        key = getattr(cause, "full_key", None)
        raise ConfigError(": ".join(filter(None, [context, place, key, line]))) from None


@contextmanager
def explained_by_schema() -> Iterator[None]:
    """Boil Snakemake's account of an option that fails the schema down to one line."""
    try:
        yield
    except Exception as error:
        if (schema := getattr(fault := error.__context__, "schema", None)) is None:
            raise
        key, value = fault.path[0], fault.instance  # type: ignore[union-attr]
        raise ConfigError(f"{key} cannot be {value!r}: it is {schema['description']}") from None


def check_keys(config: Mapping[str, Any], known: Sequence[str], what: str) -> None:
    """Refuse a key that is not known, and suggest the nearest that is."""
    for key in config:
        if key not in known:
            raise ConfigError(f"there is no {what} {key!r}; {suggestion(str(key), known)}")


def suggestion(key: str, known: Sequence[str]) -> str:
    if near := difflib.get_close_matches(key, known, 1):
        return f"did you mean {near[0]}?"
    return f"choose from {', '.join(known)}" if known else "there is none to set"


def check_size(runs: float) -> None:
    """Refuse a plan that asks for more runs than the limit."""
    with explained():
        most = limit(RUNS)
    if runs > most:
        raise ConfigError(
            f"the plan reaches {runs:,} runs, but the limit is {most:,.0f}; {RUNS} raises it"
        )


def within_limit(runs: Iterable[T]) -> Iterator[T]:
    """The runs, counted as they come: a set of LPs has no size until it is listed."""
    for count, run in enumerate(runs, 1):
        check_size(count)
        yield run
