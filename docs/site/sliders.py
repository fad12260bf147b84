"""The `sliders` directive: solve for every position of the controls, for sliders.js to draw."""

import json
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from ipm import LinearProgram
from ipm.central_path.plot import Polygon
from ipm.methods import METHODS, settings_of

SIDES = [[-1, 2], [1, 4], [1, 1], [2, -1], [1, -3]]
LP = LinearProgram([1, 3.2], SIDES, -np.inf, [5, 19, 10, 14, 4], maximize=True)
STOP = {"stop": "gap", "tol": 1e-6}  # the same accuracy from every start
SLIDERS = {
    "sigma": [0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    "r": [0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999],
}
ALGORITHMS = {
    "infeasible": "infeasible-start",
    "long_step": "long-step",
    "mehrotra": "Mehrotra",
    "mty": "Mizuno-Todd-Ye",
    "short_step": "short-step",
}
STARTS = {
    "off the path": (4.5, 0.8),
    "on the path": None,
    "near a corner": (0.05, 2.48),
    "outside": (7.5, -0.3),
}


def solved() -> dict[str, Any]:
    """The picture and all its runs. A run's key is its method, start and sliders' positions."""
    polygon, methods, runs = Polygon(LP), {}, {}
    for algorithm, name in ALGORITHMS.items():
        own = [key for key in SLIDERS if key in settings_of(METHODS[algorithm])]
        methods[algorithm] = {"name": name, "sliders": own}
        for start, *places in product(STARTS, *(range(len(SLIDERS[key])) for key in own)):
            settings = {key: SLIDERS[key][k] for key, k in zip(own, places, strict=True)}
            key = "/".join(map(str, [algorithm, start, *places]))
            runs[key] = _run(polygon, algorithm, start=STARTS[start], **settings)
    return {
        "outline": polygon.outline.round(3).tolist(),
        "path": polygon.path.round(3).tolist(),
        "sliders": SLIDERS,
        "defaults": settings_of(METHODS["infeasible"]),
        "methods": methods,
        "starts": list(STARTS),
        "runs": runs,
    }


def _run(polygon: Polygon, algorithm: str, **settings: Any) -> dict[str, Any]:
    try:
        result, points, _ = polygon.run(algorithm, **STOP, **settings)
    except ValueError as error:
        if not str(error).startswith(f"{algorithm} needs a"):  # only a start may be refused
            raise
        return {"points": [settings["start"]], "refusal": str(error)}
    return {
        "points": points.round(3).tolist(),
        "iterations": result.iterations,
        "failure": "" if result.status == "optimal" else result.message,
    }


class Sliders(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        form, script = (Path(__file__).with_suffix(suffix) for suffix in (".html", ".js"))
        for source in (__file__, form, script):
            self.env.note_dependency(str(source))
        # A page opened as a file may not fetch, so the runs are written into it.
        data = json.dumps(solved(), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        html = (
            f'{form.read_text("utf-8")}<script type="application/json" id="runs">{data}</script>'
            f'<script type="module">{script.read_text("utf-8")}</script>'
        )
        return [nodes.raw("", html, format="html")]


def setup(app: Sphinx) -> None:
    app.add_directive("sliders", Sliders)
