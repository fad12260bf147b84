"""Figures of growth in n: the counts under their ceilings, the exponents, and the growth laws."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.study.figures.curves import Curve, growth_curves, plot_curves, slope_curves
from ipm.study.figures.style import GUIDE, Palette, label_axes, legend, log_axis, panels
from ipm.study.statistics.estimates import Table
from ipm.study.statistics.growth import LAWS
from ipm.study.statistics.guarantees import iteration_ceiling
from ipm.study.statistics.runs import series

_CEILING: dict[str, Any] = {"linestyle": (0, (1, 1.5)), "linewidth": 1.2}
_REFERENCE: dict[str, Any] = {"color": GUIDE, "linestyle": "--", "linewidth": 0.8}
_LAW_DASHES = (":", "-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)))


def plot_growth(
    palette: Palette,
    rows: Table,
    key: str = "growth",
    bounded: pd.DataFrame | None = None,
    level: int | None = None,
    **grid: Any,
) -> Figure | None:
    """Counts ("growth") or counts per unit of log gap reduction ("rate") against n.

    The ceilings that theory proves for the `bounded` runs are drawn too, and a line at `level`.
    """
    curves = growth_curves(rows, key)
    ceilings = [] if bounded is None else _ceilings(bounded, key)
    guides = {"proved ceiling": _CEILING | {"color": GUIDE}} if ceilings else {}
    if level:
        guides[f"{level} iterations"] = _REFERENCE
    y_label = "iterations" if key == "growth" else "iterations / ln(gap reduction)"
    figure = plot_curves(palette, curves, "n", y_label, log="xy", guides=guides, height=3.4, **grid)
    if figure is None:
        return None
    for family, ax in zip(dict.fromkeys(c.panel for c in curves), figure.axes, strict=True):
        if level:
            ax.axhline(level, **_REFERENCE)
        if own := [ceiling for ceiling in ceilings if ceiling.panel == family]:
            bottom, top = ax.get_ylim()
            ax.set_ylim(bottom, 4 * top)  # a ceiling must not flatten the data
        for ceiling in own:
            ax.plot(ceiling.x, ceiling.y, color=palette.colour(ceiling.algorithm), **_CEILING)
    return figure


def _ceilings(runs: pd.DataFrame, key: str) -> list[Curve]:
    unit = runs["log_reduction"] if key == "rate" else 1
    runs = runs.assign(ceiling=iteration_ceiling(runs) / unit, count=runs["iterations"] / unit)
    curves = []
    for names, own in series(runs.dropna(subset=["ceiling", "size"])):
        n, ceiling, count = own.groupby("size")[["pairs", "ceiling", "count"]].median().to_numpy().T
        if names["algorithm"] == "long_step":
            # Its ceiling lies orders of magnitude up, so only its slope can be shown.
            ceiling = ceiling * 1.5 * (count / ceiling).max()
        curves.append(Curve(names["family"], names["method"], names["algorithm"], n, ceiling))
    return curves


def plot_local_slopes(palette: Palette, rows: Table) -> Figure | None:
    curves = slope_curves(rows)
    guides = {"exponent 1/2": _REFERENCE}
    figure = plot_curves(
        palette, curves, "n", "local exponent", log="x", guides=guides, sharey=True
    )
    for ax in figure.axes if figure else ():
        ax.axhline(0.5, **_REFERENCE)
    return figure


def plot_exponents(palette: Palette, typical: Table, hard: Table) -> Figure | None:
    """Each method's exponents on the typical families beside those on the hard one."""
    rows = [row for row in typical + hard if row["per unit"].known]
    algorithms = list(dict.fromkeys(row["algorithm"] for row in rows))
    if not rows:
        return None
    figure, (ax,) = panels([""], height=0.42 * len(algorithms) + 0.6, categories=algorithms)
    for table, offset, marker in ((typical, -0.17, "o"), (hard, 0.17, "D")):
        for row in table:
            if (exponent := row["per unit"]).known:
                y = algorithms.index(row["algorithm"]) + offset
                colour = palette.colour(row["algorithm"])
                face = "white" if table is typical else colour
                ax.plot([exponent.low, exponent.high], [y, y], color=colour)
                ax.plot(exponent.value, y, marker, color=colour, markerfacecolor=face, ms=6)
    bound: dict[str, Any] = {"marker": "|", "ms": 20, "mew": 2, "color": "black", "ls": "none"}
    for name, proved in {"short_step": 0.5, "full_newton": 0.5, "mty": 0.5, "long_step": 1}.items():
        if name in algorithms:
            ax.plot(proved, algorithms.index(name), zorder=1, **bound)
    ax.set_xlabel("exponent of n, per unit of log gap reduction")
    entries: dict[str, dict[str, Any]] = {
        "a typical family": {"marker": "o", "color": GUIDE, "markerfacecolor": "white"},
        "the cube, one setting": {"marker": "D", "color": GUIDE, "linestyle": "none"},
        "proved bound": bound | {"ms": 10},
    }
    legend(figure, entries)
    return figure


def plot_laws(palette: Palette, rows: Table) -> Figure | None:
    """Each growth law, fitted to the filled points and extended to the hollow ones."""
    if not rows:
        return None
    figure, axes = panels([row["method"] for row in rows])
    looks: dict[str, dict[str, Any]] = {
        law: {"color": "black" if law == "log n" else "#888888", "ls": dashes, "lw": 1.1}
        for law, dashes in zip(LAWS, _LAW_DASHES, strict=True)
    }
    for ax, row in zip(axes, rows, strict=True):
        known, fitted = row["growth"].measured(), row["trial"].fitted
        n = np.geomspace(known.n[0], known.n[-1], 50)
        for name, law in LAWS.items():
            ax.plot(n, law(fitted.n, fitted.typical, n), **looks[name])
        dots: dict[str, Any] = {"color": palette.colour(row["algorithm"]), "ms": 6.5}
        ax.plot(known.n, known.typical, "o", markerfacecolor="white", mew=1.5, **dots)
        ax.plot(fitted.n, fitted.typical, "o", **dots)
        log_axis(ax, "x")
        ax.set_ylim(0.85 * known.typical.min(), 1.3 * known.typical.max())
    label_axes(axes, "n", "iterations")
    dot = {"marker": "o", "color": GUIDE, "linestyle": "none"}
    legend(figure, looks | {"fitted": dot, "held out": dot | {"markerfacecolor": "white"}})
    return figure
