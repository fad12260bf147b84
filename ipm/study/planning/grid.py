"""A grid of runs. The blocks of an experiment and a Hydra command line both become grids."""

import copy
import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ipm.instances import Family
from ipm.study.planning.configs import SETTINGS, Configs
from ipm.study.planning.errors import ConfigError
from ipm.study.planning.tuning import Tuner, is_field
from ipm.study.run_spec import Algorithm, RunSpec

Axes = dict[str, list[Any]]


class Grid(NamedTuple):
    """Every combination of the axes' values is a run.

    The axes `instance` and `algorithm` hold whole configs, so a grid refers to no YAML file. Any
    other axis is a key of those configs, a setting, or a field of the algorithm's parts.
    """

    experiment: str
    variant: str
    axes: Axes


def points(axes: Axes) -> Iterator[dict[str, Any]]:
    """Every combination of the values. The last axis varies fastest."""
    for values in itertools.product(*axes.values()):
        yield dict(zip(axes, values, strict=True))


def expand(configs: Configs, axes: Axes) -> Iterator[RunSpec]:
    """The runs of a grid, those on one instance together."""
    settings = [
        configs.settings(own) for own in points({k: axes[k] for k in SETTINGS if k in axes})
    ]
    methods = algorithms(Tuner(configs), axes)
    for instance in _instances(configs, axes):
        for algorithm, chosen in itertools.product(methods, settings):
            yield configs.spec(instance, algorithm, chosen)


def algorithms(tuner: Tuner, axes: Axes) -> list[Algorithm]:
    """The algorithms of a grid. The tuner notes which fields they have."""
    tuned = {key: axes[key] for key in field_keys(axes)}
    configs = group_configs("algorithm", {k: v for k, v in axes.items() if k not in tuned})
    return [tuner.algorithm(*pair) for pair in itertools.product(configs, points(tuned))]


def field_keys(axes: Axes) -> list[str]:
    """The axes that set a field of an algorithm's parts, not a whole part or a config key."""
    return [
        key
        for key, values in axes.items()
        if key.partition(".")[0] not in ("instance", "algorithm", *SETTINGS)
        or (is_field(key) and not any(isinstance(value, dict) for value in values))
    ]


def group_configs(group: str, axes: Axes) -> Iterator[dict[str, Any]]:
    """Each config of a group, with each combination of the axes `group.KEY` written into it."""
    below = {key: values for key, values in axes.items() if key.startswith(f"{group}.")}
    for config, values in itertools.product(axes[group], points(below)):
        yield _with_keys(config, values)


def _instances(configs: Configs, axes: Axes) -> Iterator[Family]:
    for config in group_configs("instance", axes):
        if unset := [key for key, value in config.items() if value == "???"]:
            raise ConfigError(f"instance.{unset[0]} needs a value")
        yield from configs.instances(config)


def _with_keys(config: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    config = copy.deepcopy(config)
    for key, value in values.items():
        _, *path, last = key.split(".")
        node: Any = config
        for step in path:
            node = node[int(step)] if isinstance(node, list) else node.setdefault(step, {})
        node[int(last) if isinstance(node, list) else last] = copy.deepcopy(value)
    return config
