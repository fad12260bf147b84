"""Figures of the theorems at work."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.study.figures.style import GUIDE, Palette, label_axes, legend, log_axis, panels
from ipm.study.statistics.guarantees import iteration_ceiling, newton_bound, sharp_newton_bound


def plot_full_step(palette: Palette, runs: pd.DataFrame, radii: dict[str, float]) -> Figure | None:
    """Each run's count as a share of its ceiling, and its proximity as a share of the radius."""
    shares = {
        "iterations / ceiling": runs["iterations"] / iteration_ceiling(runs),
        "largest proximity / radius": runs["max_proximity"] / runs["algorithm"].map(radii),
    }
    if shares["iterations / ceiling"].isna().all():
        return None
    figure, axes = panels(list(shares))
    looks = {name: palette.look(name, ls="none") for name in runs["algorithm"].unique()}
    for ax, share in zip(axes, shares.values(), strict=True):
        log_axis(ax, "x")
        ax.axhline(1, color=GUIDE, linestyle="--")
        for name, own in runs.groupby("algorithm"):
            ax.plot(own["pairs"], share[own.index], alpha=0.6, **looks[name])
    axes[0].set_ylim(bottom=0)
    log_axis(axes[1], "y")
    label_axes(axes, "n", "")
    legend(figure, looks | {"the theorem's limit": {"color": GUIDE, "linestyle": "--"}})
    return figure


def plot_slack(palette: Palette, reports: pd.DataFrame) -> Figure | None:
    """Each run's least slack in each inequality."""
    if reports.empty:
        return None
    names = sorted(set(reports["monitor"]))
    figure, (ax,) = panels([""], height=0.3 * len(names) + 0.6, categories=names)
    looks = {}
    jitter = np.random.default_rng(0)
    for algorithm, own in reports.groupby("algorithm", sort=False):
        looks[str(algorithm)] = look = palette.look(str(algorithm), ls="none")
        y = own["monitor"].map(names.index) + jitter.uniform(-0.28, 0.28, len(own))
        ax.plot(own["min_slack"].clip(-0.1, 1), y, ms=3, alpha=0.6, rasterized=True, **look)
    ax.axvline(0, color=GUIDE)
    ax.set_xlim(-0.12, 1.03)
    ax.set_xlabel("least slack in a run (0 is tight; below −0.1 is drawn at −0.1)")
    legend(figure, looks)
    return figure


def plot_newton(palette: Palette, steps: pd.DataFrame) -> Figure | None:
    """The proximity after a Newton step against that before it, under the two bounds."""
    if steps.empty:
        return None
    figure, axes = panels(["proximity after the step", "as a share of β²/(2(1−β))"], height=3.5)
    before, after = steps["before"].to_numpy(), steps["after"].to_numpy()
    beta = np.geomspace(0.8 * before.min(), 0.97, 200)
    looks: dict[str, dict[str, Any]] = {
        "one step": {"color": palette.colour("newton"), "marker": "o", "ms": 3, "ls": "none"},
        "β²/(2(1−β))": {"color": "black"},
        "β²(1+β)/(1−β)², proved for β < 1/3": {"color": GUIDE, "linestyle": "--"},
    }
    dots, sharp, plain = looks.values()
    axes[0].plot(before, after, alpha=0.6, **dots)
    axes[0].plot(beta, sharp_newton_bound(beta), **sharp)
    axes[0].plot(beta[beta < 1 / 3], newton_bound(beta[beta < 1 / 3]), **plain)
    axes[1].plot(before, after / sharp_newton_bound(before), alpha=0.6, **dots)
    axes[1].axhline(1, **sharp)
    axes[1].set_ylim(bottom=0)
    for ax in axes:
        log_axis(ax, "x")
    log_axis(axes[0], "y")
    label_axes(axes, "proximity β before the step", "")
    legend(figure, looks)
    return figure


def plot_termination(palette: Palette, runs: pd.DataFrame) -> Figure | None:
    """The μ at which each projection succeeded."""
    found = runs[runs["solved"] & (runs["final_mu"] > 0)]
    if found.empty:
        return None
    families = list(found.groupby("group", sort=False))
    figure, axes = panels([str(name) for name, _ in families], sharey=True)
    looks = {}
    for ax, (_, family) in zip(axes, families, strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        for method, own in family.groupby("method", sort=False):
            looks[str(method)] = look = palette.look(own["algorithm"].iloc[0], ls="none")
            ax.plot(own["pairs"], own["final_mu"], alpha=0.7, **look)
    label_axes(axes, "n", "μ when the projection succeeded")
    legend(figure, looks)
    return figure
