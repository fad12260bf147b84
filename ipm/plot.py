"""Convergence plots: one solve in detail, or several overlaid."""

import io
import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import cycle, groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ipm.result import Result, TraceRow
from ipm.support.atomic import atomic_path

__all__ = ["convergence"]

# Okabe and Ito's colours.
_BLACK, _BLUE, _RED, _GREEN = "#000000", "#0072B2", "#D55E00", "#009E73"
COLOURS = (_BLUE, _RED, _GREEN, "#CC79A7", "#E69F00", "#56B4E9", _BLACK)
# Trace field: label, and its colour and line style in the plot of one solve.
_ERRORS = {
    "gap": ("gap x's", _BLACK, "-"),
    "primal_residual": ("primal residual", _BLUE, "-"),
    "dual_residual": ("dual residual", _RED, "--"),
}
_STEPS = {
    "primal_step": ("primal step", _BLUE, "-"),
    "dual_step": ("dual step", _RED, "--"),
    "sigma": ("σ", _GREEN, ":"),
}
_EXPONENTS = "exponents"


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain Figure only once pyplot has been used."""
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def convergence(
    results: Result | Iterable[Result] | Mapping[str, Result],
    title: str = "",
    path: str | os.PathLike[str] | None = None,
) -> Figure:
    """Gap, residuals, step lengths and σ against the iteration. Pyplot's state is left alone.

    Args:
        results: One result, or several to overlay. A mapping's keys are the labels; otherwise
            these are the methods' names, with the settings in which they differ.
        path: A file to write too, in the format that its suffix names.
    """
    figure = _one(results, title) if isinstance(results, Result) else _overlay(results, title)
    if path is not None:
        with atomic_path(path) as temporary, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # one for each letter of a name
            figure.savefig(temporary, dpi=150)
    return figure


def _one(result: Result, title: str) -> Figure:
    figure = NotebookFigure(figsize=(7.5, 6), layout="constrained")
    errors, steps = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    heading = f"{_short(title)}\n{result.settings['algorithm']}: {_outcome(result)}"
    errors.set_title(heading.lstrip("\n"), parse_math=False, usetex=False)
    errors.set(ylabel="gap and residual norms")
    _in_decades(errors, [result])
    steps.set(xlabel="iteration", ylabel="step length and σ")
    if not result.trace:
        note = "No iterates: the solve ended before the first iteration."
        errors.text(0.5, 0.5, note, ha="center", transform=errors.transAxes)
        return figure

    for axes, series in ((errors, _ERRORS), (steps, _STEPS)):
        for field, (label, colour, style) in series.items():
            _draw(axes, result, field, label=label, color=colour, linestyle=style)
        _finish(axes)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    phases = _phases(result)
    for first, *_ in phases if len(phases) > 1 else []:
        errors.axvline(first.iteration, color="grey", linewidth=0.8)
        place = errors.get_xaxis_transform()
        errors.text(first.iteration, 0.02, f" {first.phase}", color="grey", transform=place)
    return figure


def _overlay(results: Iterable[Result] | Mapping[str, Result], title: str) -> Figure:
    solves = list(results.values() if isinstance(results, Mapping) else results)
    if not solves:
        raise ValueError("there are no results to plot")
    for result in solves:
        if not isinstance(result, Result):
            raise TypeError(
                f"only results of ipm.solve can be plotted, not {type(result).__name__}"
            )
    labels = list(map(str, results)) if isinstance(results, Mapping) else labels_of(solves)
    rows = (len(solves) + 1) // 2
    figure = NotebookFigure(figsize=(10.5, 5.8 + 0.22 * rows), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, height_ratios=[3, 2])
    for axes, (field, (name, _, _)) in zip(panels.flat, (_ERRORS | _STEPS).items(), strict=True):
        axes.set(title=name)
        if field in _ERRORS:
            _in_decades(axes, solves)
        looks = cycle((c, style) for style in ("-", "--", ":", "-.") for c in COLOURS)
        handles = [
            _draw(axes, result, field, color=colour, linestyle=style)
            for result, (colour, style) in zip(solves, looks, strict=False)
        ]
        _finish(axes)
    for axes in panels[-1]:
        axes.set_xlabel("iteration")
    texts = [f"{_short(n)}: {_outcome(result)}" for n, result in zip(labels, solves, strict=True)]
    columns = 2 if max(map(len, texts)) < 62 else 1
    legend = figure.legend(handles, texts, loc="outside lower center", ncols=columns, frameon=False)
    for text in [*legend.get_texts(), figure.suptitle(_short(title))]:
        text.set_parse_math(False)
    return figure


def labels_of(results: list[Result]) -> list[str]:
    labels = []
    for result in results:
        own, name = result.settings, result.settings["algorithm"]
        alike = [other.settings for other in results if other.settings["algorithm"] == name]
        differing = [key for key in own if any(other.get(key) != own[key] for other in alike)]
        labels.append(" ".join([name, *(f"{key}={own[key]}" for key in differing)]))
    return labels


def _in_decades(axes: Axes, results: list[Result]) -> None:
    """A log axis. For sizes beyond a double, that is a linear axis of their exponents."""
    if any(result.settings.get("precision") for result in results):
        axes.set_label(_EXPONENTS)
        axes.yaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
        axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    else:
        axes.set_yscale("log")


def _draw(axes: Axes, result: Result, field: str, **look: Any) -> Any:
    """One line, broken between phases."""
    points: list[tuple[float, float]] = []
    for rows in _phases(result):
        points += [(np.nan, np.nan), *((row.iteration, getattr(row, field)) for row in rows)]
    if axes.get_label() == _EXPONENTS:
        points = [(k, np.log10(value) if value > 0 else np.nan) for k, value in points]
    iterations, values = np.array(points[1:], dtype=float).reshape(-1, 2).T
    if axes.get_yscale() == "log":
        values[~((values > 0) & (values < 1e200))] = np.nan  # off any log axis
    return axes.plot(iterations, values, marker="." if len(points) <= 80 else "", **look)[0]


def _finish(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    if axes.get_yscale() == "linear" and axes.get_label() != _EXPONENTS:
        axes.set_ylim(-0.05, max(1.05, axes.get_ylim()[1]))


def _phases(result: Result) -> list[list[TraceRow]]:
    return [list(rows) for _, rows in groupby(result.trace, key=lambda row: row.phase)]


def _outcome(result: Result) -> str:
    status = "interrupted" if result.interrupted else result.status
    return f"{status} after {result.iterations} iterations"


def _short(name: str) -> str:
    return name if len(name) <= 60 else name[:57] + "..."
