"""From the options of a study, Snakemake's `--config`, to its root config."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from ipm.study.planning.configs import SETTINGS, Configs
from ipm.study.planning.errors import ConfigError, check_keys, explained

OWN_KEYS = ("study", "config_dir", "results")
TEXT_KEYS = (*OWN_KEYS, "folder", "name")


@dataclass(frozen=True)
class Study:
    """The keys of a study config that the workflow reads. The others are for its experiments."""

    name: str
    experiments: list[str]
    time_limit: float
    batch_seconds: float
    folder: str | None = None
    paper: bool = False  # it is to give the paper, from the published runs where need be

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]*", self.name) or self.name == "published":
            raise ValueError(f"name must be a plain word other than published, not {self.name!r}")
        for key in ("time_limit", "batch_seconds"):
            if not 0 < getattr(self, key) < math.inf:
                raise ValueError(f"{key} must be positive, but is {getattr(self, key)}")

    @classmethod
    def of(cls, config: DictConfig) -> "Study":
        """The typed part of a root config's study."""
        with explained("study"):
            given = OmegaConf.masked_copy(config.study, [key.name for key in fields(cls)])
            values: Any = OmegaConf.to_container(given, resolve=True)
            values["experiments"] = as_list(values.get("experiments", []))
            typed: Any = OmegaConf.to_object(OmegaConf.merge(cls, values))
        return typed


def as_list(value: Any) -> list[Any]:
    """A value or nested lists of values, as a flat list."""
    return [item for v in value for item in as_list(v)] if isinstance(value, list) else [value]


def as_typed(parsed: Mapping[str, Any], entries: Sequence[str]) -> dict[str, Any]:
    """Snakemake's config, with names and paths as they were typed: it reads 1.10 as a number."""
    options = {key[1:] if re.fullmatch(r"_\w", key) else key: v for key, v in parsed.items()}
    for key, _, text in (entry.partition("=") for entry in entries):
        if key in TEXT_KEYS:
            quoted = re.fullmatch(r"""(['"])(.*)\1""", text, re.DOTALL)
            options[key] = quoted[2] if quoted else text
    return options


def for_snakemake(entry: str) -> str:
    """An entry of `--config` in a form that Snakemake takes: it refuses a key of one letter."""
    key, equals, _ = entry.partition("=")
    if not (equals and re.fullmatch(r"[a-zA-Z_]([\w-]*\w)?", key)):
        raise ConfigError(f"cannot read {entry!r} as KEY=VALUE, with a key that is a plain word")
    return f"_{entry}" if len(key) == 1 else entry


def compose_study(options: Mapping[str, Any]) -> tuple[Configs, DictConfig]:
    """The root config. An option may set a key of the study, or a setting for all its runs."""
    for key in TEXT_KEYS:
        if options.get(key) == "":
            raise ConfigError(f"{key} is empty")
    config_dir = options.get("config_dir")
    configs = Configs(None if config_dir is None else str(config_dir))
    name = str(options.get("study", "default"))
    configs.check_name("study", name)
    config = configs.compose([f"study={name}"])
    check_keys(options, list(dict.fromkeys([*OWN_KEYS, *config.study, *SETTINGS])), "option")
    with explained():
        for key, value in options.items():
            if key in ("folder", "name") and value is not None:
                config.study[key] = str(value).replace("${", r"\${")  # it is only text
            elif key not in OWN_KEYS:
                OmegaConf.update(
                    config.study if key in config.study else config, key, _typed(value)
                )
    return configs, config


def results_folder(options: Mapping[str, Any], study: Study) -> Path:
    """Where a study writes."""
    folder = str(options.get("results", f"results/{study.name}"))
    if set(folder) & set("{}"):
        raise ConfigError(f"results must be a path without braces, but is {folder!r}")
    return Path(folder).expanduser()


def _typed(value: Any) -> Any:
    """Snakemake leaves the numbers inside lists and mappings as text."""
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    return OmegaConf.from_dotlist([f"value={value}"]).value if isinstance(value, str) else value
