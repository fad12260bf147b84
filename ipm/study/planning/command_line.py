"""A Hydra command line as grids: one for each choice of groups, with its other values as axes."""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import Any

from hydra.core.override_parser.types import Override, OverrideType
from omegaconf import DictConfig, OmegaConf

from ipm.study.planning.blocks import experiment_grids
from ipm.study.planning.configs import ROOT_KEYS, SETTINGS, Configs, root_settings
from ipm.study.planning.errors import ConfigError, check_keys, check_size, explained
from ipm.study.planning.grid import Axes, Grid, algorithms, points
from ipm.study.planning.overrides import GROUPS, count_values, parse_override, values_of
from ipm.study.planning.plan import Plan
from ipm.study.planning.tuning import Tuner, is_field


def plan_sweep(configs: Configs, overrides: Sequence[str], multirun: bool) -> Plan:
    """The plan of every combination of the overrides' values."""
    parsed = [parse_override(text) for text in overrides]
    for override in parsed:
        if override.is_sweep_override() and not multirun:
            raise ConfigError(f"{override.input_line} has several values: add -m to sweep them")
    check_size(math.prod(count_values(override) or 1 for override in parsed))
    structural = [override for override in parsed if _is_structural(override)]
    choices = points({str(k): _choices(configs, own) for k, own in enumerate(structural)})
    composed = [(own.values(), configs.compose(list(own.values()))) for own in choices]
    bases = [base for _, base in composed]
    axes = {own.key_or_group: values_of(own) for own in parsed if own not in structural}
    has_singles = any("experiment" not in base for base in bases)
    fields = [key for key in axes if has_singles and _may_be_field(key)]
    for key in (key for key in axes if key not in fields):
        _check_key(key, bases)

    grids, tuner = list[Grid](), Tuner(configs)
    for chosen, base in composed:
        # `instance.n` says nothing about NETLIB in a sweep that has both it and a generated family.
        relevant = {key: axes[key] for key in axes if key in fields or _has(base, key)}
        if "experiment" in base:
            name = dict(text.lstrip("+").partition("=")[::2] for text in chosen)["experiment"]
            for config in (_updated(base, values) for values in points(relevant)):
                content = OmegaConf.to_container(config.experiment)
                grids += experiment_grids(configs, config, name, content)
            continue
        for own in _single_axes(base, relevant):
            algorithms(tuner, own)
            grids.append(Grid("sweep", "", own))
    if all(axes.values()):
        _check_fields(tuner, fields, bases)
    return Plan(configs, grids)


def ignored_settings(plan: Plan, overrides: Sequence[str]) -> list[str]:
    """The settings on the command line that are in force for none of the runs."""
    given = {parse_override(text).key_or_group for text in overrides}
    used = {name for spec in plan.runs for name, _ in spec.settings} | {"time_limit"}
    return [name for name in SETTINGS if name in given - used]


def _single_axes(base: DictConfig, axes: Axes) -> Iterator[Axes]:
    """The root's own instance, algorithm and settings, with the axes over them."""
    raw: Any = OmegaConf.to_container(base)
    # A value may refer to another key, as in ${sigma}. Each point is then a grid of its own.
    refers = "${" in repr([axes, raw | {"study": None}])
    for values in points(axes if refers else {}):
        config = _updated(base, values)
        own = {"instance": config.instance, "algorithm": config.algorithm}
        own |= {key: value for key, value in values.items() if not _has(base, key)}
        with explained():
            point: Any = OmegaConf.to_container(DictConfig(own, parent=config), resolve=True)
        point |= {key: value for key, value in root_settings(config).items() if value is not None}
        swept = {} if refers else {k: v for k, v in axes.items() if not k.startswith("study.")}
        yield {key: [value] for key, value in point.items()} | swept


def _may_be_field(key: str) -> bool:
    return is_field(key) or (key.isidentifier() and key not in ROOT_KEYS)


def _is_structural(override: Override) -> bool:
    """Whether Hydra must compose it. A field needs no plus sign, but may have one."""
    if override.key_or_group in GROUPS or override.is_delete():
        return True
    if not _may_be_field(override.key_or_group) and override.type != OverrideType.CHANGE:
        return True
    return any(isinstance(value, dict) for value in values_of(override))


def _updated(base: DictConfig, values: dict[str, Any]) -> DictConfig:
    config = copy.deepcopy(base)
    with explained():
        for key, value in values.items():
            if _has(base, key):
                OmegaConf.update(config, key, value)
    return config


def _check_fields(tuner: Tuner, fields: list[str], bases: list[DictConfig]) -> None:
    for key in fields:
        try:
            tuner.check_used([key], ROOT_KEYS)
        except ConfigError:
            if not is_field(key):
                _check_misplaced(key, bases)
            raise


def _choices(configs: Configs, override: Override) -> list[str]:
    """The override's alternatives, each as an override."""
    key = override.key_or_group
    if key not in GROUPS or override.is_delete():
        if not override.is_sweep_override():
            return [str(override.input_line)]
        return [f"{override.get_key_element()}={v}" for v in override.sweep_string_iterator()]
    pattern: Any = override.value()
    names = (
        pattern.filter(configs.names(key)) if hasattr(pattern, "filter") else values_of(override)
    )
    for name in names:
        configs.check_name(key, name)
    return [f"{key}={name}" for name in names]


def _keys_beside(config: DictConfig, key: str) -> list[str]:
    parent = key.rpartition(".")[0]
    node = OmegaConf.select(config, parent) if parent else config
    names = (
        node.keys()
        if isinstance(node, DictConfig)
        else range(len(node))
        if OmegaConf.is_list(node)
        else ()
    )
    return [f"{parent}.{name!s}".lstrip(".") for name in names]


def _has(config: DictConfig, key: str) -> bool:
    return key in _keys_beside(config, key)


def _check_misplaced(key: str, configs: list[DictConfig]) -> None:
    name = key.rpartition(".")[2]
    for meant in (name, f"instance.{name}", f"instance.{name.removesuffix('s')}"):
        if any(_has(config, meant) for config in configs):
            raise ConfigError(f"there is no setting {key!r}; did you mean {meant}?")


def _check_key(key: str, configs: list[DictConfig]) -> None:
    if any(_has(config, key) for config in configs):
        return
    _check_misplaced(key, configs)
    known = dict.fromkeys(name for config in configs for name in _keys_beside(config, key))
    if not known:
        raise ConfigError(f"there is no setting {key!r}; write +{key}=… to add it")
    check_keys({key: None}, [name for name in known if not name.endswith("_target_")], "setting")
