"""Names for methods and families that show the settings in which their runs differ."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ipm.methods.settings import PATH_PREFIX

_SETTINGS = ("sigma", "r", "gamma", "tol", "stop", "start", "presolve", "scale")
_PREFIXES = {"sigma": " σ=", "gamma": " γ=", "set": " "}
# These watch a run, or choose a member of a family. They make no new method or family.
_NOT_OF_THE_METHOD = {"monitors", "record_condition", "keep_trace"}
_NOT_OF_THE_FAMILY = {"n", "d", "seed", "name", "sha256", "explicit"}


def run_settings(runs: pd.DataFrame) -> list[dict[str, Any]]:
    """For each run, the settings that make its method what it is."""
    columns = zip(*(runs[name] for name in _SETTINGS), strict=True)
    merged = (
        dict(zip(_SETTINGS, values, strict=True)) | others
        for values, others in zip(columns, runs["settings"], strict=True)
    )
    return [
        {k: v for k, v in own.items() if k not in _NOT_OF_THE_METHOD and word(v)} for own in merged
    ]


def varied_settings(runs: pd.DataFrame) -> dict[str, list[str]]:
    """For each algorithm, the settings that take several values on one family."""
    groups = list(zip(runs["algorithm"], runs["family"], strict=True))
    varied: dict[str, list[str]] = {algorithm: [] for algorithm, _ in groups}
    for (algorithm, _), keys in _varied(groups, run_settings(runs)).items():
        varied[algorithm] += [key for key in keys if key not in varied[algorithm]]
    return varied


def values_of(runs: pd.DataFrame, key: str) -> list[Any]:
    """For each run: a column, a setting of its method, or a setting of its instance."""
    key = {"instance.n": "size"}.get(key, key.removeprefix("instance."))
    if key in runs:
        return list(runs[key])
    both = zip(runs["settings"], runs["instance_settings"], strict=True)
    return [own.get(key, others.get(key)) for own, others in both]


def check_known(runs: pd.DataFrame, keys: Iterable[str | None]) -> None:
    for key in filter(None, keys):
        if not any(map(word, values_of(runs, key))):
            known = dict.fromkeys(name for own in run_settings(runs) for name in own)
            raise ValueError(f"no run has a {key!r}; try algorithm, size, {', '.join(known)}")


def method_labels(runs: pd.DataFrame, apart_from: tuple[str, ...]) -> list[str]:
    return _labels(runs["algorithm"], runs["family"], run_settings(runs), {*apart_from})


def family_labels(runs: pd.DataFrame, apart_from: tuple[str, ...]) -> list[str]:
    settings = list(runs["instance_settings"])
    # Where m is n/2 throughout a family, it only follows the size.
    half = [own.get("m") == size // 2 for own, size in zip(settings, runs["size"], strict=True)]
    follows = pd.Series(half, dtype=bool).groupby(runs["family"].to_numpy()).transform("all")
    settings = [own | {"m": None} if f else own for own, f in zip(settings, follows, strict=True)]
    return _labels(runs["family"], runs["family"], settings, {*_NOT_OF_THE_FAMILY, *apart_from})


def word(value: Any) -> str:
    """A setting's value as text, which is empty if it has none."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return "" if value is None else str(value)


def _labels(
    names: pd.Series, families: pd.Series, settings: list[dict[str, Any]], ignored: set[str]
) -> list[str]:
    # Settings are compared within a family, because defaults such as the start depend on it.
    groups = list(zip(names, families, strict=True))
    varied = _varied(groups, settings)
    return [
        group[0]
        + "".join(
            _PREFIXES.get(key, f" {key.removeprefix(PATH_PREFIX)}=") + word(value)
            for key, value in own.items()
            if key in varied[group] and key not in ignored and word(value)
        )
        for group, own in zip(groups, settings, strict=True)
    ]


def _varied(groups: list[Any], settings: list[dict[str, Any]]) -> dict[Any, list[str]]:
    """The keys whose values differ within each group. To have none counts as a value."""
    members = defaultdict(list)
    for group, own in zip(groups, settings, strict=True):
        members[group].append(own)
    return {
        group: [
            key
            for key in dict.fromkeys(key for own in alike for key in own)
            if len({word(own.get(key)) for own in alike}) > 1
        ]
        for group, alike in members.items()
    }
