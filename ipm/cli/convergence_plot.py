"""The convergence plot of one solve."""

import warnings
from itertools import groupby
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ipm.atomic import atomic_path
from ipm.result import Result, TraceRow

# Trace field: label, Okabe-Ito colour, line style.
_Series = dict[str, tuple[str, str, str]]
_ERRORS: _Series = {
    "gap": ("gap x's", "#000000", "-"),
    "primal_residual": ("primal residual", "#0072B2", "-"),
    "dual_residual": ("dual residual", "#D55E00", "--"),
}
_STEPS: _Series = {
    "primal_step": ("primal step", "#0072B2", "-"),
    "dual_step": ("dual step", "#D55E00", "--"),
    "sigma": ("σ", "#009E73", ":"),
}


def convergence_figure(result: Result, name: str) -> Figure:
    """Gap and residuals above, step lengths and σ below, against the iteration."""
    figure = Figure(figsize=(7.5, 6), layout="constrained")
    errors, steps = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    name = name if len(name) <= 60 else name[:57] + "..."
    status = "interrupted" if result.interrupted else result.status
    outcome = f"{result.settings['algorithm']}: {status} after {result.iterations} iterations"
    errors.set_title(f"{name}\n{outcome}", parse_math=False, usetex=False)
    errors.set(yscale="log", ylabel="gap and residual norms")
    steps.set(xlabel="iteration", ylabel="step length and σ")
    steps.xaxis.set_major_locator(MaxNLocator(integer=True))
    if not result.trace:
        note = "No iterates: the solve ended before the first iteration."
        errors.text(0.5, 0.5, note, ha="center", transform=errors.transAxes)
        return figure

    phases = [list(rows) for _, rows in groupby(result.trace, key=lambda row: row.phase)]
    _draw(errors, phases, _ERRORS)
    _draw(steps, phases, _STEPS)
    steps.set_ylim(-0.05, max(1.05, steps.get_ylim()[1]))
    for first, *_ in phases if len(phases) > 1 else []:
        errors.axvline(first.iteration, color="grey", linewidth=0.8)
        place = errors.get_xaxis_transform()
        errors.text(first.iteration, 0.02, f" {first.phase}", color="grey", transform=place)
    return figure


def save_convergence_plot(result: Result, name: str, path: Path) -> None:
    """Write the figure in the format that the suffix names."""
    with atomic_path(path) as temporary, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # one for each letter of a name
        convergence_figure(result, name).savefig(temporary, dpi=150)


def _draw(axes: Axes, phases: list[list[TraceRow]], series: _Series) -> None:
    marker = "." if sum(map(len, phases)) <= 80 else ""
    for field, (label, colour, style) in series.items():
        for rows in phases:
            values = np.array([getattr(row, field) for row in rows])
            if axes.get_yscale() == "log":
                values[~((values > 0) & (values < 1e200))] = np.nan  # off any log axis
            iterations = [row.iteration for row in rows]
            legend = label if rows is phases[0] else None
            axes.plot(iterations, values, color=colour, ls=style, marker=marker, label=legend)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
