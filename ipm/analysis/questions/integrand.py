"""Where along the central path do the methods spend their iterations?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.names import named
from ipm.analysis.plots.style import NARROW, Palette, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.runs import of_methods, select

TITLES = {"gaussian": "A random LP", "netlib": "A real LP", "klee_minty": "The cube"}
ROW = 0.17  # the height of a method's row of marks, against the curve's


def sections(study: Study) -> Iterator[Section]:
    runs = select(study.evidence, experiment="curvature", variant="picture")
    runs = runs[runs["trace"].map(bool).astype(bool)]
    paths = runs[runs["algorithm"] == "curvature"].drop_duplicates("family")
    rows = []
    for path in paths.to_dict("records"):
        own = of_methods(runs[runs["problem"] == path["problem"]])
        name = f"{path['instance']}, embedded, " if path["start"] == "embedding" else ""
        title = f"{TITLES.get(path['family'], path['family'])}: {name}n = {path['n']:,.0f}"
        counts = dict(zip(own["algorithm"], own["iterations"].where(own["solved"]), strict=True))
        rows.append(counts | {"LP": title, "curvature": path["curvature"], "runs": own} | path)
    if rows:
        methods = of_methods(runs)["algorithm"].unique().tolist()
        figures = {"integrand": plot_integrand(study.palette, rows)}
        yield Section({"rows": rows, "methods": methods}, figures)


def plot_integrand(palette: Palette, rows: list[dict[Any, Any]]) -> Figure:
    titles = [f"{row['LP']}, curvature {row['curvature']:.1f}" for row in rows]
    figure, axes = panels(titles, columns=1, height=2.35, width=NARROW)
    figure.subplots_adjust(right=1 - 1.6 / NARROW)
    for ax, row in zip(axes, rows, strict=True):
        mu, bend = (np.array(row["trace"][key], float) for key in ("mu", "integrand"))
        log_axis(ax, "x")
        ax.fill_between(mu, bend, color="#DDDDDD", linewidth=0)
        ax.plot(mu, bend, color="black", linewidth=1.0)
        _mark_iterates(ax, palette, row["runs"], ROW * bend.max())
        ax.set_xlim(1.3 * mu[0], mu[-1])
        ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= 1.08 * bend.max()])
        ax.set_ylabel("bending")
        ax.set_title(ax.get_title().replace("\n", " "), loc="left", fontsize=10)
        ax.set_title("")
    axes[-1].set_xlabel("μ, falling towards the optimum")
    return figure


def _mark_iterates(ax: Axes, palette: Palette, runs: pd.DataFrame, height: float) -> None:
    for k, run in enumerate(runs.to_dict("records"), 1):
        mu, colour = np.array(run["trace"]["mu"], float), palette.colour(run["algorithm"])
        ax.plot(mu, np.full(mu.size, -k * height), "|", color=colour, markersize=8, mew=0.9)
        count = f"{run['iterations']:.0f}" if run["solved"] else "unsolved"
        place: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center"}
        ax.text(1.01, -k * height, f"{named(run['algorithm'])}: {count}", c=colour, **place)
    ax.set_ylim(-(len(runs) + 0.7) * height, 1.08 * height / ROW)
