"""From Hydra configs to validated runs."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import hydra
from omegaconf import DictConfig, OmegaConf

from ipm.instances import Family
from ipm.study.paths import CONFIGS
from ipm.study.planning.errors import ConfigError, check_keys, explained
from ipm.study.planning.settings import check_settings
from ipm.study.planning.targets import build
from ipm.study.run_spec import Algorithm, RunSpec, Settings, fitted

SETTINGS = [setting.name for setting in fields(Settings)]
ROOT_KEYS = ["algorithm", "instance", "experiment", "study", *SETTINGS]
DEFAULT_ALGORITHM_CLASS = "ipm.study.algorithms.Method"


class Configs:
    """The config groups: the package's, and those in a folder of the user's.

    That folder is also put on the import path, so that its YAML files can name its classes.
    """

    def __init__(self, config_dir: str | Path | None = None) -> None:
        self.config_dir = None if config_dir is None else str(config_dir)
        self.folders = [CONFIGS]
        if config_dir is not None:
            folder = Path(config_dir).expanduser().absolute()
            if not folder.is_dir():
                raise ConfigError(f"the config folder {str(config_dir)!r} does not exist")
            for file in folder.glob("*/*.yaml") if folder.resolve() != CONFIGS else ():
                if (CONFIGS / file.relative_to(folder)).exists():
                    raise ConfigError(f"{file} would be hidden by the built-in one; rename it")
            self.folders.append(folder)
            if str(folder) not in sys.path:
                sys.path.append(str(folder))
        self._loaded: dict[tuple[str, str], Any] = {}
        self._built: dict[str, Any] = {}
        self._members: dict[int, list[Family]] = {}
        self._settings: dict[str, Settings] = {}
        self._in_force: dict[Any, tuple[tuple[tuple[str, Any], ...], Algorithm]] = {}

    def names(self, group: str) -> list[str]:
        """The options of a group."""
        return sorted({file.stem for top in self.folders for file in top.glob(f"{group}/*.yaml")})

    def check_name(self, group: str, name: Any) -> None:
        """Refuse an option that the group lacks."""
        if name not in (names := self.names(group)):
            raise ConfigError(f"there is no {group} {name!r}; choose from {', '.join(names)}")

    def option(self, group: str, name: str) -> dict[str, Any]:
        """One file of a group, read directly: composing takes too long to do for every run."""
        if (group, name) not in self._loaded:
            self.check_name(group, name)
            files = (top / group / f"{name}.yaml" for top in self.folders)
            file = next(file for file in files if file.is_file())
            with explained(str(file)):
                content = OmegaConf.to_container(OmegaConf.load(file))
            if not isinstance(content, dict):
                raise ConfigError(f"{file} must hold keys and values")
            self._loaded[group, name] = content
        return self._loaded[group, name]

    def search_path(self) -> list[str]:
        """The override that shows Hydra the user's folder."""
        urls = [f"file://{folder}" for folder in self.folders[1:]]
        return [f"hydra.searchpath={json.dumps(urls, ensure_ascii=False)}"] if urls else []

    def compose(self, overrides: Sequence[str] = (), with_hydra: bool = False) -> DictConfig:
        """The root config under Hydra overrides."""
        with (
            explained(),
            self._naming_bad_text(),
            hydra.initialize_config_dir(str(CONFIGS), version_base="1.3"),
        ):
            return hydra.compose("config", [*overrides, *self.search_path()], with_hydra)

    @contextmanager
    def _naming_bad_text(self) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:  # which does not say where
            files = (file for top in self.folders for file in top.rglob("*.yaml"))
            named = next((f for f in files if error.object in f.read_bytes()), "a config file")
            raise ConfigError(f"{named} is not UTF-8 text: {error}") from None

    def instances(self, config: Mapping[str, Any]) -> list[Family]:
        """The instances that an instance config stands for."""
        with explained("instance"):
            built = self._build(config)
            if id(built) not in self._members:  # a folder's files are read for their checksums
                self._members[id(built)] = built.members() if hasattr(built, "members") else [built]
            members = self._members[id(built)]
            if not all(isinstance(member, Family) for member in members):
                raise ValueError("_target_ must name a subclass of ipm.instances.Family")
            for member in members:
                member.check_memory()
        return members

    def algorithm(self, config: Mapping[str, Any]) -> Algorithm:
        """The algorithm that an algorithm config stands for."""
        config = {"_target_": DEFAULT_ALGORITHM_CLASS, **config}
        config.pop("beside", None)  # says where it runs, not what it is
        with explained(f"algorithm {config.get('name', '')}".strip()):
            if not (isinstance(name := config.get("name", "unnamed"), str) and name):
                raise ValueError(f"its name must be text, not {name!r}")
            if not isinstance(algorithm := self._build(config), Algorithm):
                raise ValueError("a method object belongs under the key `method`, beside `name`")
        return algorithm

    def settings(self, config: Mapping[str, Any]) -> Settings:
        """Typed and checked settings."""
        key = json.dumps(config, sort_keys=True)
        if key not in self._settings:
            check_keys(config, SETTINGS, "setting")
            given = {name: value for name, value in config.items() if value is not None}
            with explained():
                typed: Any = OmegaConf.to_object(OmegaConf.merge(Settings, fitted(Settings, given)))
                check_settings(typed)
            self._settings[key] = typed
        return self._settings[key]

    def spec(self, instance: Family, algorithm: Algorithm, settings: Settings) -> RunSpec:
        """One run, with the settings that are in force for it."""
        if algorithm.kind != instance.kind:
            raise ConfigError(
                f"{algorithm.name} solves {algorithm.kind} programs, "
                f"but those of {instance.family} are {instance.kind}"
            )
        key = id(algorithm), settings, type(instance), instance.has_multiplicity, instance.precision
        if key not in self._in_force:
            with explained(algorithm.name):
                in_force = tuple(sorted(algorithm.in_force(settings, instance).items()))
            self._in_force[key] = in_force, algorithm  # held, so that its id is never another's
        return RunSpec(instance, algorithm, self._in_force[key][0], settings.time_limit)

    def _build(self, config: Mapping[str, Any]) -> Any:
        key = json.dumps(config, sort_keys=True)
        if key not in self._built:
            self._built[key] = build(config)
        return self._built[key]


def root_settings(config: DictConfig) -> dict[str, Any]:
    """The settings of a root config, which must have no unknown key."""
    check_keys(dict.fromkeys(map(str, config)), ROOT_KEYS, "setting")
    with explained():
        return {name: config[name] for name in SETTINGS if name in config}
