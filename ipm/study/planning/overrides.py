"""One override of a Hydra command line: reading it, and listing its values."""

import math
import re
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, QuotedString, RangeSweep
from hydra.errors import OverrideParseException

from ipm.study.planning.errors import ConfigError, explained

GROUPS = ("algorithm", "instance", "experiment", "study")
# Their values are names, though Hydra would read 2026_12 or 1.10 as a number.
TEXT_KEYS = (
    *("instance.path", "instance.names", "algorithm.name", "study.folder", "study.name"),
    *("hydra.sweep.dir", "hydra.run.dir"),
)


def as_typed(text: str) -> str:
    """The override, with quotes around any name that looks like a number."""
    key, _, values = text.partition("=")
    if key.lstrip("+") not in TEXT_KEYS or not re.fullmatch(r"[\w.,/+-]+", values):
        return text
    numeric = re.compile(r"[\d_.eE+-]*\d[\d_.]*|[+-]?inf|nan|true|false", re.IGNORECASE)
    return f"{key}=" + ",".join(f"'{v}'" if numeric.fullmatch(v) else v for v in values.split(","))


def parse_override(text: str) -> Override:
    try:
        override = OverridesParser.create().parse_overrides([as_typed(text)])[0]
    except OverrideParseException:
        raise ConfigError(
            f"cannot read {text!r} as key=value; quote a value such as a path"
        ) from None
    if override.is_interval_sweep():
        raise ConfigError(f"{text} has no end of values: list them, or use range()")
    if any(isinstance(value, Glob) for value in getattr(override.value(), "list", ())):
        raise ConfigError(f"in {text}, glob() cannot stand in a list: write glob([pattern,name])")
    return override


def values_of(override: Override) -> list[Any]:
    if not override.is_sweep_override():
        return [override.value()]
    with explained(override.key_or_group):
        return [v.text if isinstance(v, QuotedString) else v for v in override.sweep_iterator()]


def count_values(override: Override) -> int:
    """How many values there are, found without listing a range."""
    sweep = override.value()
    if not isinstance(sweep, RangeSweep):
        return len(getattr(sweep, "list", [None]))
    try:
        return max(math.ceil((sweep.stop - sweep.start) / sweep.step), 0)  # type: ignore[operator]
    except (ArithmeticError, ValueError):
        raise ConfigError(f"{override.input_line} has no end of values") from None
