"""How much do the centring σ, the step fraction r and the neighbourhood's γ matter?"""

from collections.abc import Iterator

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.sweeps import plot_heat_maps
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.runs import select, series, tally


def sections(study: Study) -> Iterator[Section]:
    def sweep(variant: str, *axes: str) -> pd.DataFrame:
        return select(study.runs, experiment="parameters", variant=variant, apart_from=axes)

    steps, widths = sweep("sigma_r", "sigma", "r"), sweep("gamma", "sigma", "gamma")
    if steps.empty and widths.empty:
        return
    figures = {
        "sigma_r": plot_heat_maps(steps, "sigma", "r", by=None),
        "sigma_gamma": plot_heat_maps(widths, "sigma", "gamma", by=None),
    }
    facts = {"steps": _extremes(steps, "r"), "widths": _extremes(widths, "gamma")}
    yield Section(facts, figures)


def _extremes(runs: pd.DataFrame, other: str) -> Table:
    """For each method on each family, the best and the worst cell of the grid of σ and `other`."""
    rows = []
    for names, own in series(runs):
        cells = [
            {"sigma": sigma, "other": value, **tally(cell)}
            for (sigma, value), cell in own.groupby(["sigma", other])
            if cell["solved"].any()
        ]
        cells.sort(key=lambda cell: (cell["typical"].censored, cell["typical"].value))
        if cells:
            rows.append(names | {"best": cells[0], "worst": cells[-1]})
    return rows
