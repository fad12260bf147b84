"""How does the count grow with n on typical LPs?"""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.curves import plot_curves, setting_curves, slope_curves
from ipm.analysis.plots.growth import REFERENCE, plot_growth
from ipm.analysis.plots.style import Palette
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.growth import exponent_table
from ipm.analysis.statistics.runs import select, without_fallback

FOLLOWED = ["mty", "long_step", "infeasible", "mehrotra"]  # whose local slopes are drawn


def sections(study: Study) -> Iterator[Section]:
    runs = select(study.runs, experiment="scaling")
    max_error = study.claims["log_growth"].max_error
    rows = exponent_table(runs, max_error)
    if not rows:
        return
    shapes = select(study.runs, experiment="shape", apart_from=("m",))
    shapes["group"] += [f", n = {size:,.0f}" for size in shapes["size"]]
    curves = setting_curves(shapes, "rows")
    spreads = [
        {"family": c.panel, "method": c.label, "spread": max(c.y) / min(c.y)}
        | {"hardest": c.x[c.y.argmax()]}
        for c in curves
    ]
    drawn = set(without_fallback(runs)["algorithm"])
    followed = [row for row in rows if row["algorithm"] in FOLLOWED]
    figures = {
        "scaling": plot_growth(study.palette, [r for r in rows if r["algorithm"] in drawn], runs),
        "local_slopes": plot_local_slopes(study.palette, followed),
        "shape": plot_curves(study.palette, curves, "m", "iterations", log="xy"),
    }
    yield Section({"rows": rows, "spreads": spreads, "max_error": max_error}, figures)


def plot_local_slopes(palette: Palette, rows: Table) -> Figure | None:
    curves = slope_curves(rows)
    guides = {"exponent 1/2": REFERENCE}
    figure = plot_curves(
        palette, curves, "n", "local exponent", log="x", guides=guides, sharey=True
    )
    for ax in figure.axes if figure else ():
        ax.axhline(0.5, **REFERENCE)
    return figure
