"""Figures of counts: against the claimed band, and side by side."""

import re
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.plots.curves import CENSORED, plot_curves, profile_curves, trace_curves
from ipm.analysis.plots.style import BAND, GUIDE, NARROW, Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Table, rank_unsolved_last

_DOT: dict[str, Any] = {"marker": "o", "markersize": 3.2, "linestyle": "none"}
_RING = _DOT | {"markersize": 4, "markerfacecolor": "none"}


def plot_band(palette: Palette, runs: pd.DataFrame, low: int, high: int) -> Figure | None:
    """Each run's count against its problem's size. Unsolved runs sit along the top edge."""
    if not runs["solved"].any():
        return None
    cells = list(runs.groupby("method", sort=False))
    titles = [f"{name}: {own['solved'].sum()} of {len(own)} solved" for name, own in cells]
    figure, axes = panels(titles, height=2.5, sharex=True, sharey=True)
    top = 1.6 * max(high, runs["iterations"][runs["solved"]].max())
    for ax, (_, own) in zip(axes, cells, strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        colour, counts = palette.colour(own["algorithm"].iloc[0]), own["iterations"].clip(lower=1)
        ax.axhspan(low, high, color=BAND, zorder=0)
        rejected = own["solved"] & (own["status"] == "unverified")
        for shown, look in ((own["solved"] & ~rejected, _DOT), (rejected, _RING)):
            ax.plot(own["cols"][shown], counts[shown], color=colour, **look)
        unsolved = own["cols"][~own["solved"]]
        ax.plot(unsolved, np.full(len(unsolved), top), color=colour, **CENSORED)
    label_axes(axes, "columns", "iterations")
    entries = {f"{low} to {high} iterations": {"color": BAND, "linewidth": 9}}
    if (runs["solved"] & (runs["status"] == "unverified")).any():
        entries["right objective, not verified"] = _RING | {"color": "black"}
    legend(figure, entries | {"unsolved (no count)": CENSORED | {"color": "black"}})
    return figure


def plot_sets(
    palette: Palette, runs: pd.DataFrame, low: int, high: int, prefix: str
) -> dict[str, Figure | None]:
    """A figure of the band for each group, named PREFIX_GROUP."""
    return {
        prefix + "_" + re.sub(r"\W+", "_", str(name)): plot_band(palette, own, low, high)
        for name, own in runs.groupby("group", sort=False)
    }


def plot_spread(runs: pd.DataFrame, low: int, high: int) -> Figure | None:
    """The median, the middle half and the extremes of each method's counts on each collection."""
    if not runs["solved"].any():
        return None
    groups = list(runs.groupby("group", sort=False))
    labels = [f"{name} ({own['problem'].nunique()})" for name, own in groups]
    height = 0.46 * len(groups) + 0.6
    figure, (ax,) = panels([""], height=height, categories=labels, width=NARROW, wrap=17)
    log_axis(ax, "x")
    ax.axvspan(low, high, color=BAND, zorder=0)
    palette, looks = Palette(runs["algorithm"]), {}
    for row, (_, group) in enumerate(groups):
        methods = list(group.groupby("algorithm", sort=False))
        for k, (algorithm, own) in enumerate(methods):
            y, solved = row + 0.26 * (k - (len(methods) - 1) / 2), own["solved"].to_numpy(bool)
            counts = rank_unsolved_last(own["iterations"].to_numpy(float), solved).clip(min=1)
            least, first, middle, third = np.quantile(counts, [0, 0.25, 0.5, 0.75])
            most = own["iterations"][solved].clip(lower=1).max()
            colour = palette.colour(str(algorithm))
            looks[str(algorithm)] = {"color": colour, "linewidth": 4}
            ax.plot([least, most], [y, y], color=colour, linewidth=0.9)
            ax.plot([first, min(third, most)], [y, y], color=colour, lw=4, solid_capstyle="butt")
            ax.plot(min(middle, most), y, "o", color=colour, markerfacecolor="white")
            if lost := int((~solved).sum()):
                place: dict[str, Any] = {"xytext": (4, -2.5), "textcoords": "offset points"}
                ax.annotate(f"+{lost}", (most, y), color=GUIDE, size=8, **place)
        ax.axhline(row + 0.5, color="#DDDDDD", linewidth=0.8)
    ax.grid(visible=False, axis="y")
    ax.set_xticks([1, 3, 10, low, high, 300])
    ax.set_xlabel("iterations")
    legend(figure, looks | {f"{low} to {high}": {"color": BAND, "linewidth": 9}})
    return figure


def plot_ratios(
    palette: Palette, rows: Table, *, panel: str, label: str, colour: str, x_label: str
) -> Figure | None:
    """Paired ratios of counts, a line for each row. The keywords name the rows' fields."""
    rows = [row for row in rows if row["ratio"].known]
    if not rows:
        return None
    titles, labels = (list(dict.fromkeys(row[key] for row in rows)) for key in (panel, label))
    figure, axes = panels(titles, height=0.3 * len(labels) + 0.7, categories=labels)
    for ax in axes:
        log_axis(ax, "x")
        ax.axvline(1, color=GUIDE, linewidth=1)
    for row in rows:
        ax, y, ratio = axes[titles.index(row[panel])], labels.index(row[label]), row["ratio"]
        look = palette.look(row[colour])
        ax.plot([ratio.low, ratio.high], [y, y], color=look["color"], linewidth=2)
        ax.plot(ratio.value, y, markersize=7, **look)
    label_axes(axes, x_label, "")
    return figure


def plot_profiles(palette: Palette, runs: pd.DataFrame) -> Figure | None:
    curves = profile_curves(runs) if runs["method"].nunique() > 1 else []
    line = {"drawstyle": "steps-post", "markevery": 0.2}
    labels = "factor over the best method", "share of LPs solved"
    figure = plot_curves(palette, curves, *labels, log="x", line=line, height=3.8, sharey=True)
    for ax in figure.axes if figure else ():
        ax.set_xlim(1, ax.dataLim.xmax)  # no method is better than the best
    return figure


def plot_traces(palette: Palette, runs: pd.DataFrame) -> Figure | None:
    curves = trace_curves(runs)
    line = {"markevery": 0.15}
    return plot_curves(palette, curves, "iteration + 1", "μ / μ⁰", log="xy", line=line, height=3.6)
