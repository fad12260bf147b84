"""The plots of a sweep: heat maps of the settings, counts against n, and counts against digits."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.names import in_prose
from ipm.analysis.plots.curves import CENSORED, plot_curves, setting_curves
from ipm.analysis.plots.settings import setting_name
from ipm.analysis.plots.style import Palette, label_axes, panels, shorten
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.best_settings import size_classes
from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.labels import values_of, varied_settings, word
from ipm.analysis.statistics.runs import select, series, typical_count
from ipm.plot import COLOURS

MAX_PANELS = 18  # a figure with more would be slow to draw and hard to read
MAX_LINES = 6  # in a panel


def plot_heat_maps(runs: pd.DataFrame, x: str, y: str, by: str | None = "size") -> Figure | None:
    """The typical count over two settings, in a panel for each method, family and value of `by`."""
    import seaborn as sns  # here, since it takes longer to load than most figures take to draw

    runs = select(runs, apart_from=(x, y, by or ""))
    runs = runs.assign(x=_levels(runs, x), y=_levels(runs, y), panel=_panel_names(runs, by))
    grids = [
        (f"{names['method']}{_on(runs, names['family'])}{panel}", part)
        for names, own in series(runs)
        if own["x"].nunique() > 1 and (own["y"].nunique() > 1 or y == "size")
        for panel, part in own.groupby("panel", observed=True)
    ][:MAX_PANELS]
    if not grids:
        return None
    figure, axes = panels([title for title, _ in grids], height=2.7)
    for ax, (_, own) in zip(axes, grids, strict=True):
        cells = own.groupby(["y", "x"], observed=True)[["iterations", "solved"]]
        typical = {place: (typical_count(c), (~c["solved"]).sum()) for place, c in cells}
        shade = pd.Series({at: np.nan if t.censored else t.value for at, (t, _) in typical.items()})
        shade = np.log1p(shade).unstack().reindex(**_used(own))  # type: ignore[attr-defined]
        if y == "size":  # each size is shaded by itself, as a panel is
            shade = shade.sub(shade.min(axis=1), axis=0)
        low, high = np.nan_to_num([shade.min(axis=None), shade.max(axis=None)])
        # Only the light part of the colour map is used, so that black text stays legible.
        top = low + 1.9 * max(high - low, 0.1)
        sns.heatmap(shade, ax=ax, cmap="YlOrBr", vmin=low, vmax=top, cbar=False, lw=1)
        for (down, across), (count, lost) in typical.items():
            place = shade.columns.get_loc(across) + 0.5, shade.index.get_loc(down) + 0.5
            weight = "bold" if shade.loc[down, across] == low else "normal"
            text = f"{count}\n({lost})" if lost else str(count)
            ax.text(*place, text, ha="center", va="center", size=8.5, weight=weight)
        rows = [name.removeprefix("n = ").removesuffix(" columns") for name in shade.index]
        ax.set_xticks(np.arange(shade.shape[1]) + 0.5, [shorten(s, 12) for s in shade], rotation=0)
        ax.set_yticks(np.arange(len(rows)) + 0.5, [s.replace(" ", "\n") for s in rows], rotation=0)
        ax.set(xlabel="", facecolor="#DDDDDD")
        ax.grid(visible=False)
    label_axes(axes, setting_name(x), setting_name(y))
    return figure


def plot_fitted_growth(runs: pd.DataFrame, by: str | None = None) -> Figure | None:
    """Counts against n with their power laws. A panel's lines differ in one setting, or in method.

    With `by`, there is a panel for each of its values instead.
    """
    runs, varied = select(runs), varied_settings(runs)
    lines: dict[str, list[tuple[str, Growth]]] = {}
    for names, own in series(runs):
        if (growth := Growth.of(own)).n.size < 2 or not np.isfinite(growth.typical).any():
            continue
        label, title = names["method"], in_prose(names["family"])
        if by:
            title += str(_panel_names(runs, by)[own.index[0]])
        elif keys := varied[names["algorithm"]]:
            label, *others = (f"{setting_name(k)}={word(values_of(own, k)[0])}" for k in keys)
            title = " ".join([names["algorithm"], *others]) + _on(runs, names["family"])
        lines.setdefault(title, []).append((label, growth))
    parts = [
        (title, own[k : k + MAX_LINES])
        for title, own in lines.items()
        for k in range(0, len(own), MAX_LINES)
    ][:MAX_PANELS]
    if not parts:
        return None
    figure, axes = panels([title for title, _ in parts])
    for ax, (_, part) in zip(axes, parts, strict=True):
        log_axis(ax, "x")
        log_axis(ax, "y")
        for (label, growth), colour, marker in zip(part, COLOURS, "osDvXP", strict=False):
            known, exponent = growth.measured(), growth.exponent()
            label = shorten(label, 24) + (f": {exponent}" if exponent.known else "")
            line = "none" if exponent.known else "-"
            ax.plot(known.n, known.typical, color=colour, marker=marker, ls=line, label=label)
            lost = growth.part(growth.censored)
            ax.plot(lost.n, lost.typical, color=colour, **CENSORED)
            if exponent.known:
                law = known.n**exponent.value
                ax.plot(known.n, law * np.exp(np.log(known.typical / law).mean()), color=colour)
        low, high = ax.get_ylim()
        ax.set_ylim(low, high * (high / low) ** (0.15 * len(part)))  # room for the legend
        ax.legend(loc="upper left", fontsize=8, borderpad=0, labelspacing=0.2)
    label_axes(axes, "n", "iterations")
    return figure


def plot_digits(palette: Palette, runs: pd.DataFrame, by: str | None = "size") -> Figure | None:
    """Counts against the digits of the tolerance, in a panel for each family and value of `by`."""
    runs = runs.assign(digits=-np.log10(runs["tol"]), panel=_panel_names(runs, by))
    curves = [
        replace(curve, panel=f"{in_prose(curve.panel)}{panel}")
        for panel, own in runs.groupby("panel", observed=True)
        for curve in setting_curves(own, "digits")
    ]
    shown = list(dict.fromkeys(curve.panel for curve in curves))[:MAX_PANELS]
    curves = [curve for curve in curves if curve.panel in shown]
    figure = plot_curves(palette, curves, "digits of the tolerance", "iterations")
    for ax in figure.axes if figure else ():
        ax.locator_params(axis="x", integer=True)
    return figure


def _on(runs: pd.DataFrame, family: str) -> str:
    return f" on {in_prose(family)}" if runs["group"].nunique() > 1 else ""


def _levels(runs: pd.DataFrame, key: str) -> pd.Series:
    """The values as text, in their natural order."""
    values = values_of(runs, key)
    labels = [word(value) or "default" for value in values]
    if key == "size":
        labels, values = list(size_classes(runs)), list(runs["size"].fillna(runs["cols"]))
    numbers = pd.to_numeric(pd.Series(values, labels, object), errors="coerce").astype(float)
    order = numbers.sort_values(kind="stable").index.unique()
    return pd.Series(pd.Categorical(labels, order, ordered=True), runs.index)


def _panel_names(runs: pd.DataFrame, by: str | None) -> pd.Series:
    if by is None:
        return pd.Series("", runs.index)
    lead = ", " if by == "size" else f", {setting_name(by)} = "
    return _levels(runs, by).cat.rename_categories(lambda level: lead + level)


def _used(runs: pd.DataFrame) -> dict[str, list[str]]:
    axes = {"index": "y", "columns": "x"}
    return {
        k: list(runs[own].cat.remove_unused_categories().cat.categories) for k, own in axes.items()
    }
