"""One look for all figures: a colour and a marker per method, panels, and saving."""

import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from ipm.analysis.names import named
from ipm.support.atomic import atomic_path

# Colours from Paul Tol's and Okabe and Ito's colour-blind-safe schemes. Sixteen are too many to
# tell apart by colour alone, so each method has a marker of its own too.
_LOOKS = {
    "short_step": ("#332288", "s"),
    "full_newton": ("#56B4E9", "D"),
    "mty": ("#117733", "o"),
    "long_step": ("#CC6677", "v"),
    "adaptive_long_step": ("#332288", "s"),
    "infeasible": ("#E69F00", "P"),
    "gap_target": ("#999933", "X"),
    "mehrotra": ("#0072B2", "h"),
    "gondzio": ("#44AA99", "d"),
    "hsd": ("#AA4499", "p"),
    "overstep": ("#CC3311", "^"),
    "barrier": ("#882255", "<"),
    "auto": ("#000000", "*"),
    "newton": ("#D55E00", "."),
    "highs_ipx": ("#444444", "x"),
    "highs_hipo": ("#888888", "+"),
    "clarabel": ("#8C510A", "1"),
    "piqp": ("#6677AA", "2"),
    "baseline": ("#000000", "o"),  # of a figure whose other lines each change one thing
    # Families, for the figures that set them side by side.
    "gaussian": ("#0072B2", "o"),
    "degenerate": ("#009E73", "s"),
    "ill_conditioned": ("#E69F00", "D"),
    "sparse": ("#AA4499", "v"),
    "staircase": ("#56B4E9", "P"),
    "klee_minty": ("#CC3311", "X"),
}
_SPARE_COLOURS = ("#EE3377", "#009988", "#CC3311", "#33BBEE", "#664400")
_SPARE_MARKERS = (">", "8", "s", "3")

# The groups of LPs on which a rule is tuned or confirmed, with their labels, in order of drawing.
_DOT = {"linestyle": "none", "markeredgewidth": 0, "markersize": 4}
GROUPS: dict[str, tuple[str, dict[str, Any]]] = {
    "netlib": ("NETLIB", _DOT | {"color": "#0072B2", "marker": "o"}),
    "newer": ("newer", _DOT | {"color": "#56B4E9", "marker": "s"}),
    "everyday": ("everyday", _DOT | {"color": "#999999", "marker": "v"}),
    "fresh": ("fresh, held out", _DOT | {"color": "#D55E00", "marker": "D"}),
    "klee_minty": ("cube", _DOT | {"color": "#000000", "marker": "X", "markersize": 6}),
}

GUIDE = "#555555"
BAND = "#DAEDD8"
WIDTH = 10.5  # inches
NARROW = 6.2
PAPER = 4.4  # so narrow that a phone shows the labels at about the size of small print
CHARACTER = 0.08  # inches, a little above the font's mean

_RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # ships with matplotlib, so that figures look alike everywhere
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E8E8E8",
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "text.parse_math": False,  # a dollar sign in a user's name is text
}


class Palette:
    """The colour and marker of each algorithm. Users' own get the spare ones, in name order."""

    def __init__(self, algorithms: Iterable[str] = ()) -> None:
        spare = zip(itertools.cycle(_SPARE_COLOURS), itertools.cycle(_SPARE_MARKERS))
        self._looks = _LOOKS | dict(zip(sorted({*algorithms} - {*_LOOKS}), spare, strict=False))

    def colour(self, algorithm: str) -> str:
        return self._looks[algorithm][0]

    def look(self, algorithm: str, **more: Any) -> dict[str, Any]:
        """Keywords for `Axes.plot`."""
        colour, marker = self._looks[algorithm]
        return {"color": colour, "marker": marker, **more}


@contextmanager
def theme() -> Iterator[None]:
    """Draw and save figures inside this."""
    with mpl.style.context(["seaborn-v0_8-whitegrid", _RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")  # users' names, in any script
        yield


def panels(
    titles: Sequence[str],
    columns: int = 3,
    height: float = 3.1,
    categories: Sequence[str] = (),
    width: float = WIDTH,
    wrap: int | None = None,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """A grid with a panel for each title. `categories` name the rows of every panel, top down.

    Those names are wrapped at `wrap` characters. Margins are fixed, because
    matplotlib's automatic layouts double the time to draw.
    """
    rows = math.ceil(len(titles) / columns)
    columns = math.ceil(len(titles) / rows)
    longest = 70 if len(titles) == 1 else 44
    names = [textwrap.fill(shorten(named(name), longest), wrap or longest) for name in categories]
    left = 0.25 + CHARACTER * max(map(len, "\n".join(names).split("\n"))) if names else 0.8
    total = rows * height + 0.3
    figure = Figure(figsize=(width, total))
    across, down = (0.25 if names or shared.get("sharey") else 0.65), 0.65
    panel_width = (width - left - 0.2 - (columns - 1) * across) / columns
    panel_height = (total - 0.85 - (rows - 1) * down) / rows
    figure.subplots_adjust(
        left=left / width,
        right=1 - 0.2 / width,
        bottom=0.55 / total,
        top=1 - 0.3 / total,
        wspace=across / panel_width,
        hspace=down / panel_height,
    )
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in axes[len(titles) :]:
        unused.remove()
    for k, (ax, title) in enumerate(zip(axes, titles, strict=False)):
        # Fixed places for the texts spare a costly search for free ones.
        ax.xaxis.set_label_coords(0.5, -0.3 / panel_height)
        ax.yaxis.set_label_coords(-0.53 / panel_width, 0.5)
        room = int(panel_width / CHARACTER) + 5
        ax.set_title(textwrap.fill(shorten(named(title), 80), room), y=1)
        if "\n" in ax.get_title():
            ax.title.set_fontsize(7.5)
        if names:
            ax.set_yticks(range(len(names)), names)
            ax.set_ylim(len(names) - 0.5, -0.5)
            ax.tick_params(labelleft=k % columns == 0)
    return figure, axes[: len(titles)]


def label_axes(axes: Sequence[Axes], x: str, y: str) -> None:
    """Name the axes along the grid's left and bottom edges."""
    columns = [spec.colspan.start if (spec := ax.get_subplotspec()) else 0 for ax in axes]
    for k, ax in enumerate(axes):
        ax.set_ylabel(y if columns[k] == 0 else "")
        if columns[k] not in columns[k + 1 :]:
            ax.set_xlabel(x)
            ax.tick_params(labelbottom=True)


def legend(figure: Figure, entries: dict[str, dict[str, Any]]) -> None:
    """One legend under all panels, from labels and the looks of their lines."""
    labels = [shorten(named(label)) for label in entries]
    if not labels:
        return
    per_row = max(1, int(figure.get_figwidth() / (0.6 + CHARACTER * max(map(len, labels)))))
    rows = math.ceil(len(labels) / per_row)
    old, margins = figure.get_figheight(), figure.subplotpars
    new = old + 0.1 + 0.21 * rows
    figure.set_figheight(new)
    bottom, top = (1 - (1 - edge) * old / new for edge in (margins.bottom, margins.top))
    figure.subplots_adjust(bottom=bottom, top=top)
    handles = [Line2D([], [], **look) for look in entries.values()]
    columns = math.ceil(len(labels) / rows)
    figure.legend(handles, labels, loc="lower center", ncols=columns, columnspacing=1.2)


def shorten(label: str, width: int = 56) -> str:
    label = "".join(c if c.isprintable() else " " for c in label)
    return label if len(label) <= width else label[: width - 1] + "…"


def save(figure: Figure, stem: Path) -> None:
    """Write `stem`.png and `stem`.pdf, with no date in them so that reruns give the same bytes."""
    width = figure.get_figwidth()
    dpi = 130 if width > NARROW else 180 if width > PAPER else 220
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    # The pages embed every PNG, and with a palette it takes a third of the room.
    image = Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    with atomic_path(stem.with_suffix(".png")) as path:
        image.save(path, format="png")
    figure.set_layout_engine(None)  # if there was one, it has done its work
    with atomic_path(stem.with_suffix(".pdf")) as path:
        figure.savefig(path, metadata={"CreationDate": None})
