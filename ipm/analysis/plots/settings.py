"""The count against whichever settings a sweep varies."""

import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.plots.curves import Curve, plot_curves, setting_curves
from ipm.analysis.plots.style import Palette, shorten
from ipm.analysis.statistics.labels import run_settings, word
from ipm.analysis.statistics.runs import select, series, typical_count
from ipm.methods.settings import PATH_PREFIX
from ipm.support.arrays import Vector

SYMBOLS = {"sigma": "σ", "gamma": "γ", "tol": "tolerance", "size": "n"}
MAX_LEVELS = 8  # in a panel


def setting_name(key: str) -> str:
    return SYMBOLS.get(key, key.removeprefix(PATH_PREFIX))


def plot_setting(palette: Palette, runs: pd.DataFrame, key: str) -> Figure | None:
    """A curve for each method that varies the setting, and a level for each that does not."""
    runs = select(runs, apart_from=(key,))
    values = [own.get(key) for own in run_settings(runs)]
    words = pd.Series([word(value) or "default" for value in values], index=runs.index)
    varies = words.groupby([runs["group"], runs["method"]]).transform("nunique") > 1
    swept = [value for value, chosen in zip(values, varies, strict=True) if chosen]
    names = [] if all(map(_is_number, swept)) else list(words[varies].unique())
    x = np.array(words[varies].map(names.index) if names else swept, dtype=float)
    curves = setting_curves(runs[varies].assign(x=x), "x")
    if not curves:
        return None
    low, high = x.min(), x.max()
    log = "x" if not names and low > 0 and (high >= 100 * low or key in ("gamma", "tol")) else ""
    curves += _levels(runs[~varies], {curve.panel for curve in curves}, np.array([low, high]))
    figure = plot_curves(palette, curves, setting_name(key), "iterations", log=log)
    for ax in figure.axes if figure and names else ():
        ax.set_xticks(range(len(names)), [shorten(name, 24) for name in names])
    return figure


def _levels(runs: pd.DataFrame, panels: set[str], ends: Vector) -> list[Curve]:
    if runs["method"].nunique() > MAX_LEVELS:
        return []
    curves = []
    for names, own in series(runs[runs["group"].isin(panels)]):
        count = typical_count(own)
        where = names["family"], names["method"], names["algorithm"]
        curves.append(Curve(*where, ends, np.full(2, count.value), count.censored, flat=True))
    return curves


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
