"""A sweep's plots, for any table of runs.

`runs` is a table from `read_runs`, or a results folder. Further keywords choose a subset, by a
column or a setting: `algorithm="infeasible"`, or `size=[64, 128]`. `panels` is a column or a
setting too, or None to pool.
"""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.plots.style import Palette, theme
from ipm.analysis.plots.sweeps import plot_digits, plot_fitted_growth, plot_heat_maps
from ipm.analysis.report.folder import runs_file
from ipm.analysis.statistics.labels import check_known
from ipm.analysis.statistics.runs import of_methods, prepare, select, subset
from ipm.study.store import read_runs

__all__ = ["digits", "growth", "heat_maps"]

Runs = pd.DataFrame | str | Path


@theme()
def heat_maps(
    runs: Runs, x: str = "sigma", y: str = "r", panels: str | None = "size", **where: Any
) -> Figure:
    """The typical count over two settings."""
    figure = plot_heat_maps(_chosen(runs, where, x, y, panels), x, y, panels)
    return _drawn(figure, f"both {x} and {y}")


@theme()
def growth(runs: Runs, panels: str | None = None, **where: Any) -> Figure:
    """Counts against n, with fitted exponents."""
    return _drawn(plot_fitted_growth(_chosen(runs, where, panels), panels), "the size")


@theme()
def digits(runs: Runs, panels: str | None = "size", **where: Any) -> Figure:
    """Counts against the digits of the tolerance."""
    chosen = select(_chosen(runs, where, panels), apart_from=("tol", panels or ""))
    return _drawn(plot_digits(Palette(chosen["algorithm"]), chosen, panels), "the tolerance")


def _chosen(runs: Runs, where: dict[str, Any], *keys: str | None) -> pd.DataFrame:
    if not isinstance(runs, pd.DataFrame):
        runs = read_runs(runs if Path(runs).is_file() else runs_file(Path(runs)))
    check_known(runs := prepare(runs), keys)
    return select(of_methods(subset(runs, where)).drop_duplicates("run_id"))


def _drawn(figure: Figure | None, varied: str) -> Figure:
    if figure is None:
        raise ValueError(f"no method in these runs varies {varied}")
    return figure
