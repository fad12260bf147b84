"""A picture of a two-variable LP: its polygon, its central path, and how methods follow it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import HalfspaceIntersection

from ipm.central_path import analytic_centre, central_point
from ipm.methods import METHODS, Method
from ipm.plot import COLOURS, NotebookFigure, labels_of
from ipm.problem import LinearProgram
from ipm.result import Progress, Result
from ipm.solve import solve
from ipm.support.arrays import Vector

__all__ = ["plot_central_path"]

GAMMA = 0.1  # drawn and used in place of long_step's default, which would be invisible
# With a smaller tolerance, the later iterates would all be drawn on one spot.
DEFAULTS: dict[str, Any] = {"stop": "gap_reduction", "tol": 1e-3, "presolve": False}
Run = str | Method | Mapping[str, Any]


def plot_central_path(
    lp: LinearProgram | None = None,
    algorithms: Sequence[Run] | Mapping[str, Run] = ("short_step", "mty", "long_step", "mehrotra"),
    colours: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Figure:
    """Draw the iterates of an LP with two columns, in its plane and in that of two products xᵢsᵢ.

    Args:
        algorithms: Names, methods, or dicts of one run's keywords. A mapping's keys are the labels.
        colours: By label, or by the method's name.
        **settings: Keywords of `ipm.solve` for every run, such as sigma, r or tol. `start` is a
            point of the plane or the name of a start, and by default a point of the central path.
    """
    polygon, colours = Polygon(_example() if lp is None else lp), colours or {}
    chosen = algorithms.values() if isinstance(algorithms, Mapping) else algorithms
    keywords = [dict(run) if isinstance(run, Mapping) else {"algorithm": run} for run in chosen]
    runs = [polygon.run(**settings | own) for own in keywords]
    names = labels_of([result for result, _, _ in runs])
    # On its own, this method's name reads as a status.
    names = [re.sub(r"^infeasible\b", "infeasible-start method", name) for name in names]
    labels = list(algorithms) if isinstance(algorithms, Mapping) else names

    figure = NotebookFigure(figsize=(10, 4.8), layout="constrained")
    plane, products = figure.subplots(1, 2)
    plane.fill(*polygon.outline.T, facecolor="0.95", edgecolor="0.3")
    plane.plot(*polygon.path.T, "--", color="0.2", linewidth=1, label="central path", zorder=3)
    if polygon.centre is not None:
        plane.plot(*polygon.centre, "k+", markersize=9, label="analytic centre")
    else:  # the outline and the path run out of the picture
        shown = np.vstack([polygon.vertices, polygon.central[1], *(run[1] for run in runs)])
        margin = 0.2 * np.ptp(shown, axis=0).max()
        low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
        plane.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    plane.plot(*polygon.path[-1], "k*", markersize=10, label="optimum", zorder=4)

    for k, (label, (result, points, pairs)) in enumerate(zip(labels, runs, strict=True)):
        colour = colours.get(result.settings["algorithm"], COLOURS[k % len(COLOURS)])
        style = {"color": colours.get(label, colour), "markersize": 2 if len(points) > 40 else 4}
        ending = "" if result.status == "optimal" else f", then {result.status}"
        text = f"{label} ({result.iterations} iterations{ending})"
        plane.plot(*points.T, "o-", label=text, lw=1, **style)
        products.plot(*pairs.T, "o-", lw=1, **style)
    _draw_neighbourhoods(products, settings.get("gamma") or GAMMA)

    plane.set(xlabel="first variable", ylabel="second variable", title="The feasible set")
    products.set(xlabel="$x_1 s_1/\\mu_0$", ylabel="$x_2 s_2/\\mu_0$", title="The products")
    figure.legend(handles=plane.lines, loc="outside lower center", ncols=2)
    products.legend(loc="upper left", fontsize="small")
    return figure


class Polygon:
    """An LP with two columns, as the dual of a standard-form LP with a pair for each inequality."""

    def __init__(self, lp: LinearProgram) -> None:
        self.normals, self.limits = normals, limits = _inequalities(lp)
        if (best := solve(lp)).status != "optimal":
            raise ValueError(f"there is no central path, as the LP's status is {best.status}")
        self.standard = LinearProgram.standard(normals.T, -lp.sense * lp.c, limits)
        self.norms = np.linalg.norm(normals, axis=1)
        inside = central_point(self.standard, 1 + abs(float(lp.c @ best.x)))[1]
        far = 1e5 * max(*abs(limits / self.norms), *abs(inside))  # a box closes an unbounded set
        box = [[1, 0, -far], [0, 1, -far], [-1, 0, -far], [0, -1, -far]]
        sides = np.vstack([np.column_stack([normals, -limits]), box])
        corners = HalfspaceIntersection(sides, inside).intersections
        self.outline = corners[np.argsort(np.arctan2(*(corners - inside).T))]
        self.vertices = corners[abs(corners).max(axis=1) < far / 2]
        self.centre = analytic_centre(lp) if len(self.vertices) == len(corners) else None
        spread = float(np.ptp(self.vertices @ lp.c))  # only round-off, if all vertices are optimal
        self.mu = spread / 2 if spread > 1e-12 * abs(inside) @ abs(lp.c) else 1.0
        self.central = central_point(self.standard, self.mu)
        mus = self.mu * np.logspace(3, -5, 65)
        self.path = np.array([central_point(self.standard, mu)[1] for mu in mus])

    def run(self, algorithm: Any = "auto", **given: Any) -> tuple[Result, Vector, Vector]:
        """The result, its iterates, and the products of the two sides nearest to the optimum."""
        if (start := given.get("start")) is not None and not isinstance(start, str):
            x, _, s = self.central  # with this x, a point inside the polygon is a feasible start
            y = self.standard.arithmetic.vector("start", start, 2)
            start = x, y, np.where(self._slacks(y) > 0, self._slacks(y), s)
        seen: list[Progress] = []
        wide = {"gamma": GAMMA} if algorithm in ("long_step", METHODS["long_step"]) else {}
        settings: dict[str, Any] = DEFAULTS | wide | given | {"start": start or self.central}
        result = solve(self.standard, algorithm, callback=seen.append, **settings)
        xs, ys = np.array([p.x for p in seen], float), np.array([p.row_duals for p in seen], float)
        pair = np.argsort(self._slacks(self.path[-1]) / self.norms)[:2]
        return result, ys, (xs * self._slacks(ys) / self.mu)[:, pair]

    def _slacks(self, points: Vector) -> Vector:
        return self.limits - points @ self.normals.T


def _draw_neighbourhoods(axes: Axes, gamma: float) -> None:
    """Each is a cone. Drawn is its section in which all the other products equal μ."""
    half_widths = {  # (p₁ − p₂)/(p₁ + p₂) on the cone's edge
        f"$N_{{-\\infty}}({gamma})$": (1 - gamma, "0.94"),
        "$N_2(1/2)$": (1 / 2 / np.sqrt(2), "0.87"),
        "$N_2(1/4)$": (1 / 4 / np.sqrt(2), "0.79"),
        "$N_2(3/40)$": (3 / 40 / np.sqrt(2), "0.68"),
    }
    top = 1.1 * max(1.0, axes.dataLim.x1, axes.dataLim.y1)
    for label, (width, shade) in half_widths.items():
        near, far = 3 * top * (1 - width), 3 * top * (1 + width)
        axes.fill([0, near, far], [0, far, near], color=shade, label=label, linewidth=0)
    axes.set(xlim=(0, top), ylim=(0, top), aspect="equal")


def _inequalities(lp: LinearProgram) -> tuple[Vector, Vector]:
    """The feasible set as normals·z ≤ limits."""
    if lp.shape[1] != 2:
        raise ValueError(f"only an LP with two columns can be drawn, not {lp.shape[1]}")
    lines = np.vstack([lp.A.toarray(), np.eye(2)])
    lower, upper = np.append(lp.row_lower, lp.col_lower), np.append(lp.row_upper, lp.col_upper)
    if (lower == upper).any():
        raise ValueError("an LP with an equality or a fixed column has no interior to draw")
    normals, limits = np.vstack([lines, -lines]), np.append(upper, -lower)
    real = np.isfinite(limits) & normals.any(axis=1)
    if np.linalg.matrix_rank(normals * real[:, None]) < 2:
        raise ValueError("there is no central path, as the LP's constraints form no vertex")
    return normals[real], limits[real]


def _example() -> LinearProgram:
    A = [[-1.0, 2.0], [1.0, 4.0], [1.0, 1.0], [2.0, -1.0], [1.0, -3.0]]
    return LinearProgram([1.0, 3.2], A, -np.inf, [5.0, 19.0, 10.0, 14.0, 4.0], maximize=True)
