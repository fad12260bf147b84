"""The runs table as the statistics see it: who solved what, and which runs belong together."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ipm.analysis.statistics.estimates import Share, Typical
from ipm.analysis.statistics.labels import (
    check_known,
    family_labels,
    method_labels,
    values_of,
    word,
)
from ipm.methods import METHODS
from ipm.methods.settings import PATH_PREFIX
from ipm.study.paths import CONFIGS

CONCLUSIVE = ("optimal", "infeasible", "unbounded")
NOT_ATTEMPTED = ("missing", "unreadable", "unsupported")
MEASUREMENTS = ("curvature",)  # stored as algorithms, though they solve nothing
OBJECTIVE_TOL = 1e-6

_NUMBERS = (
    *("seed", "size", "rows", "cols", "n", "m", "sigma", "r", "gamma", "tol", "iterations"),
    *("seconds", "initial_gap", "final_gap", "final_mu", "max_proximity", "max_condition"),
    *("objective", "reference_objective", "primal_error", "dual_error", "gap_error"),
    "crossing",
)
_TEXTS = (
    *("experiment", "variant", "family", "instance", "algorithm", "stop", "start", "status"),
    *("reason", "expected_status", "run_id"),
)


def prepare(table: pd.DataFrame) -> pd.DataFrame:
    """Give the stored runs plain types and the derived columns that every statistic uses."""
    order = {name: k for k, name in enumerate(METHODS)}
    runs = table.sort_values(
        "algorithm", key=lambda names: names.map(order).astype(float), kind="stable"
    ).reset_index(drop=True)
    # Gaps may lie beyond a double, so this comes first. Such values are infinite or zero after it.
    reduction = runs["initial_gap"].map(_log) - runs["final_gap"].map(_log)
    for name in _NUMBERS:
        runs[name] = runs[name].astype(float)
    for name in _TEXTS:
        runs[name] = runs[name].fillna("").astype(str)
    runs["borrowed"] = is_true(runs["borrowed"])
    expected = runs["expected_status"]
    conclusive = runs["status"].isin(CONCLUSIVE) & is_true(runs["verified"])
    runs["wrong"] = conclusive & (expected != "") & (runs["status"] != expected)
    runs["solved"] = conclusive & ~runs["wrong"]
    error = (runs["objective"] - runs["reference_objective"]).abs()
    close = error <= OBJECTIVE_TOL * (1 + runs["reference_objective"].abs())
    runs["right_objective"] = close & runs["status"].isin(["optimal", "unverified"])
    # Peers do not tell their n, and presolve may leave none.
    runs["pairs"] = runs["n"].where(runs["n"] > 0, runs["cols"]).fillna(runs["size"])
    runs["log_reduction"] = reduction.where(reduction > 0).astype(float)
    runs["rate"] = runs["iterations"] / runs["log_reduction"]
    runs["polishing"] = [events.get("polishing_steps", 0) for events in runs["events"]]
    identity = runs[["family", "instance", "seed", "size", "instance_settings"]].to_numpy()
    runs["problem"] = [json.dumps(list(row), sort_keys=True, default=str) for row in identity]
    runs["settings"] = runs["settings"].map(_without_repeats).astype(object)
    return runs


def _log(value: Any) -> float:
    return float(np.log(value)) if value is not None and 0 < value < np.inf else np.nan


def _without_repeats(settings: dict[str, Any]) -> dict[str, Any]:
    """Version 0.1.0 stored a user's method as one text, which repeated each setting's value."""
    if not isinstance(text := settings.get("method"), str) or "(" not in text:
        return settings
    names = "|".join(map(re.escape, ["sigma", "r", "gamma", *settings.keys() - {"method"}]))
    return settings | {"method": re.sub(rf"\b({names})=[^,()]*", r"\1", text)}


def is_true(column: pd.Series) -> pd.Series:
    """An optional flag as a plain one: empty is false."""
    return column.astype("boolean").fillna(False).astype(bool)


def select(runs: pd.DataFrame, apart_from: tuple[str, ...] = (), **wanted: Any) -> pd.DataFrame:
    """The attempted runs whose columns have the given values, labelled among themselves.

    `method` is the algorithm and `group` the family, each followed by the settings in which the
    selected runs differ, so that unlike runs are never pooled. The settings in `apart_from`
    are left out of both: they are the axis of a figure or a fit.
    """
    keep = ~runs["status"].isin(NOT_ATTEMPTED)
    for column, value in wanted.items():
        keep &= runs[column].isin(value if isinstance(value, list | tuple) else [value])
    chosen = runs[keep].drop_duplicates(["run_id", "variant"])
    labels = {
        "method": method_labels(chosen, apart_from),
        "group": family_labels(chosen, apart_from),
    }
    return chosen.assign(**labels).astype(dict.fromkeys(labels, str))


def subset(runs: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """The runs with one of the given values for each key. A number may be given as text."""
    check_known(runs, where)
    for key, given in where.items():
        wanted = [word(own) for own in (given if isinstance(given, list | tuple) else [given])]
        numbers = pd.to_numeric(pd.Series(wanted), errors="coerce").dropna().astype(float)
        present = pd.Series(map(word, values_of(runs, key)), runs.index, str)
        runs = runs[present.str.lower().isin([*map(str.lower, wanted), *map(word, numbers)])]
        if runs.empty:
            some = ", ".join(list(filter(None, present.unique()))[:12])
            raise ValueError(f"no run has {key} = {' or '.join(wanted)}; there are {some}")
    return runs


def crediting_peers(runs: pd.DataFrame) -> pd.DataFrame:
    """Count as solved a peer's optimum that the verifier rejects, if its objective is right.

    Such a run met its own stop rule, so its count is a measurement and no lower bound.
    """
    return runs.assign(solved=runs["solved"] | runs["right_objective"])


def by_set(runs: pd.DataFrame) -> pd.DataFrame:
    """Peers credited, a group for each set, and sizes in columns, which all codes share."""
    sets = zip(runs["instance_settings"], runs["group"], strict=True)
    groups = [settings.get("set", group) for settings, group in sets]
    groups = ["netlib" if group == "feasible" else group for group in groups]
    return crediting_peers(runs).assign(group=groups, pairs=runs["cols"])


def by_model(runs: pd.DataFrame) -> pd.DataFrame:
    """A group for each everyday model, and the sizes that were asked for, which all codes share."""
    models = [settings.get("model", "") for settings in runs["instance_settings"]]
    return runs.assign(group=models, pairs=runs["size"])


def without_fallback(runs: pd.DataFrame) -> pd.DataFrame:
    """For a figure: auto is gondzio unless that fails, so its line would hide gondzio's."""
    return runs[runs["algorithm"] != "auto"] if (runs["algorithm"] == "gondzio").any() else runs


def of_methods(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of methods and codes, without the rows that only measure a problem."""
    renamed = runs["algorithm"][runs["status"] == "measured"]  # by a config of the user's
    return runs[~runs["algorithm"].isin({*MEASUREMENTS, *renamed})]


def series(runs: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The runs of each method on each family, with the names that start its row in a table."""
    for _, family in runs.groupby("group", sort=False):
        for _, own in family.groupby("method", sort=False):
            first = own.iloc[0]
            names = {"family": first["group"], "method": first["method"]}
            yield names | {"algorithm": first["algorithm"]}, own


def typical_count(runs: pd.DataFrame, measure: str = "iterations") -> Typical:
    return Typical.of(runs[measure], runs["solved"])


def tally(runs: pd.DataFrame) -> dict[str, Any]:
    """How many were solved, the typical and median counts, and the largest solved one."""
    return {
        "solved": Share.of(runs["solved"]),
        "typical": typical_count(runs),
        "median": Typical.median(runs["iterations"], runs["solved"]),
        "most": runs["iterations"][runs["solved"]].max(),
    }


def decades(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The runs by the decade of their number of columns, smallest first."""
    runs = runs[runs["cols"] > 0]
    powers = np.log10(runs["cols"].to_numpy(float)).astype(int)
    for power in map(int, np.unique(powers)):
        yield f"{10**power:,} to {10 ** (power + 1) - 1:,}", runs[powers == power]


def criteria(runs: pd.DataFrame) -> dict[str, Share]:
    """The two ways to judge an answer, side by side."""
    accepted = runs["solved"] & is_true(runs["verified"])
    return {"verified": Share.of(accepted), "right objective": Share.of(runs["right_objective"])}


def range_shares(runs: pd.DataFrame, low: int, high: int) -> dict[str, Share]:
    """Where the counts fall against a claimed range. The four shares add up to all the runs."""
    counts, solved = runs["iterations"], runs["solved"]
    return {
        "below": Share.of(solved & (counts < low)),
        "inside": Share.of(solved & counts.between(low, high)),
        "above": Share.of(solved & (counts > high)),
        "unsolved": Share.of(~solved),
    }


def is_users_method(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is of a user's own method, even one under a built-in name."""
    built_in = [file.stem for file in (CONFIGS / "algorithm").glob("*.yaml")]
    built_in += MEASUREMENTS
    has_parts = [any(key.startswith(PATH_PREFIX) for key in own) for own in runs["settings"]]
    # A built-in config that composes its own method always records the parts.
    rebuilt = runs["algorithm"].isin(METHODS) & np.array(has_parts, dtype=bool)
    return ~runs["algorithm"].isin(built_in) | rebuilt
