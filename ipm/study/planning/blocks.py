"""An experiment's YAML as grids. A block has the keys of a sweep, and every list in it is swept."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from omegaconf import DictConfig, OmegaConf

from ipm.instances.family import check_whole
from ipm.study.planning.configs import SETTINGS, Configs, root_settings
from ipm.study.planning.errors import ConfigError, check_keys, check_size, explained
from ipm.study.planning.grid import Axes, Grid, algorithms, expand, field_keys, group_configs
from ipm.study.planning.study_options import Study, as_list
from ipm.study.planning.tuning import Tuner
from ipm.study.run_spec import whole

OWN_KEYS = ("variant", "enabled", "seeds", "seeds_at_largest")
BLOCK_KEYS = [*OWN_KEYS, "instance", "algorithm", "blocks", *SETTINGS]


def experiment_grids(
    configs: Configs, config: DictConfig, name: str, experiment: Any
) -> Iterator[Grid]:
    """The grids of one experiment. The root's settings hold wherever a block has none."""
    base = root_settings(config)
    configs.settings(base)
    base["time_limit"] = base["time_limit"] or Study.of(config).time_limit
    with explained(f"experiment {name}"):
        content: Any = OmegaConf.to_container(DictConfig(experiment, parent=config), resolve=True)
        check_keys(content, ["description", "common", "blocks"], "key")
        blocks = list(_leaves(base | (content.get("common") or {}), content.get("blocks")))
    for number, block in enumerate(blocks, 1):
        with explained(f"experiment {name}, block {block.get('variant', number)}"):
            grids = list(block_axes(configs, block))
            for axes in grids:
                next(expand(configs, axes), None)  # so that a refusal names its block
        yield from (Grid(name, str(block.get("variant", "")), axes) for axes in grids)


def _leaves(inherited: dict[str, Any], blocks: Any) -> Iterator[dict[str, Any]]:
    """A block may hold `blocks` of its own, which take over its keys."""
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise ConfigError("`blocks` must be a list of mappings")
    for block in blocks:
        own = inherited | {str(key): value for key, value in block.items() if key != "blocks"}
        yield from _leaves(own, block["blocks"]) if "blocks" in block else [own]


def block_axes(configs: Configs, block: Mapping[str, Any]) -> Iterator[Axes]:
    """The grids of a block: one for each family and number of seeds."""
    if not block.get("enabled", True):
        return
    for key in ("instance", "algorithm"):
        if key not in block:
            raise ConfigError(f"the key `{key}` is missing")
    check_size(_size(block))
    axes = {k: as_list(v) for k, v in block.items() if k not in OWN_KEYS}
    axes = _with_algorithms(configs, {k: v for k, v in axes.items() if not _is_default(k, v)})
    for name in axes["instance"]:
        family = configs.option("instance", name)
        given = [key.removeprefix("instance.") for key in axes if key.startswith("instance.")]
        known = [key for key in family if key != "_target_"]
        check_keys(dict.fromkeys(given), known, f"{name} setting")
        is_seeded = "seed" in family and "seed" not in given
        for sized in _with_seeds(axes, block) if is_seeded else [axes]:
            if all(sized.values()):
                yield sized | {"instance": [family]}


def _is_default(key: str, values: list[Any]) -> bool:
    return key in SETTINGS and values == [None]


def _size(block: Mapping[str, Any]) -> int:
    """The runs that the block asks for, counting a set of LPs as one."""
    seeds = [whole(block.get(key)) for key in ("seeds", "seeds_at_largest")]
    most = max((count for count in seeds if isinstance(count, int)), default=1)
    # An empty list switches the block off, but the other lists are multiplied out before that.
    return max(most, 1) * math.prod(len(as_list(value)) or 1 for value in block.values())


def _with_seeds(axes: Axes, block: Mapping[str, Any]) -> Iterator[Axes]:
    seeds, fewer = whole(block.get("seeds")), whole(block.get("seeds_at_largest"))
    parts = [(axes, seeds)]
    if fewer and (sizes := [n for n in axes.get("instance.n", ()) if isinstance(n, int | float)]):
        others = [n for n in axes["instance.n"] if n != max(sizes)]
        parts = [
            (axes | {"instance.n": others}, seeds),
            (axes | {"instance.n": [max(sizes)]}, fewer),
        ]
    for part, count in parts:
        if count is not None:
            check_whole("seeds", count, 0)
            part = part | {"instance.seed": list(range(count))}
        yield part


def _with_algorithms(configs: Configs, axes: Axes) -> Axes:
    """The configs of the named algorithms, and of the users' methods that run `beside` them."""
    names, tuned = axes["algorithm"], field_keys(axes)
    own = {k: v for k, v in axes.items() if k.startswith("algorithm.") and k not in tuned}
    named = [configs.option("algorithm", name) for name in names]
    chosen = list(group_configs("algorithm", own | {"algorithm": named}))
    for name in configs.names("algorithm"):
        config = configs.option("algorithm", name)
        if name not in names and any(host in names for host in as_list(config.get("beside"))):
            chosen.append(config)
    axes = {key: values for key, values in axes.items() if key not in own} | {"algorithm": chosen}
    if algorithms(tuner := Tuner(configs), axes):
        tuner.check_used(tuned, BLOCK_KEYS, "key")
    return axes
