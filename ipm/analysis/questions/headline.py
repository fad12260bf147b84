"""The title's question, answered in a few sentences and one figure."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.names import named
from ipm.analysis.plots.style import BAND, NARROW, Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.questions.commercial import published_runs
from ipm.analysis.questions.real_problems import by_collection, real_lps, real_qps
from ipm.analysis.statistics.estimates import Share
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim

LEADER = "mehrotra"
# The runs on LPs built to be hard, and where on its line each is labelled.
HARD: list[tuple[dict[str, Any], dict[str, Any]]] = [
    (
        {"family": "klee_minty", "variant": "feasible", "algorithm": "long_step"},
        {"xytext": (-12, -6), "ha": "right", "va": "bottom"},
    ),
    (
        {"family": "klee_minty", "variant": "feasible", "algorithm": "mty"},
        {"xytext": (8, 5), "ha": "right", "va": "bottom"},
    ),
    (
        {"family": "klee_minty", "variant": "practical", "algorithm": LEADER},
        {"xytext": (8, 7), "ha": "right", "va": "bottom"},
    ),
    (
        {"family": "long_and_winding", "algorithm": LEADER},
        {"xytext": (-14, 6), "ha": "left", "va": "bottom"},
    ),
]
_PLACES = {"klee_minty": "cube", "long_and_winding": "winding LP"}
_DOTS: dict[str, Any] = {"linestyle": "none", "markersize": 3.6, "alpha": 0.7, "mew": 0}


def sections(study: Study) -> Iterator[Section]:
    claim = study.findings["iterations_25_80"].claim
    lps = real_lps(study, [LEADER])
    hard = [(_line(study.evidence, wanted), place) for wanted, place in HARD]
    hard = [(runs, place) for runs, place in hard if len(runs)]
    if lps.empty and not hard:
        return
    rows = [row for row in by_collection(lps, claim) if row["solved"].total >= claim.min_runs]
    within = [_within(row) >= claim.usually for row in rows]
    qps, logs = real_qps(study, [LEADER]), published_runs()
    clouds = {
        "real LPs, Mehrotra": (lps, {"color": study.palette.colour(LEADER), "marker": "o"}),
        "real QPs, Mehrotra": (qps, {"color": "#56B4E9", "marker": "s"}),
        "commercial codes, published": (logs, {"color": "#E69F00", "marker": "D"}),
    }
    clouds = {label: cloud for label, cloud in clouds.items() if len(cloud[0])}
    facts = {
        "claim": claim,
        "rows": rows,
        "within": Share.of(within),
        "winding": any((runs["family"] == "long_and_winding").any() for runs, _ in hard),
        "worst": _worst([runs for runs, _ in hard]),
        "ours": sum(int((~runs["solved"]).sum()) for runs in (lps, qps)),
        "theirs": int((~logs["solved"]).sum()),
    }
    yield Section(facts, {"headline": plot_headline(study.palette, clouds, hard, claim)})


def _within(row: dict[str, Any]) -> float:
    """The share of a collection that was solved by the range's upper end."""
    return Share(row["below"].count + row["inside"].count, row["solved"].total).fraction


def _worst(lines: list[pd.DataFrame]) -> list[dict[Hashable, Any]]:
    """The leading method's longest run, and then the longest of all if that is another's."""
    if not lines:
        return []
    runs = pd.concat(lines).sort_values("iterations")
    longest = pd.concat([runs[runs["algorithm"] == LEADER].tail(1), runs.tail(1)])
    return longest.drop_duplicates("algorithm").to_dict("records")


def _line(runs: pd.DataFrame, wanted: dict[str, Any]) -> pd.DataFrame:
    """The first solved run at each size, within the first variant."""
    runs = select(runs, solved=True, **wanted)
    first = runs[runs["variant"].isin(runs["variant"].head(1))]
    return first.drop_duplicates("pairs").sort_values("pairs")


def plot_headline(
    palette: Palette,
    clouds: dict[str, tuple[pd.DataFrame, dict[str, Any]]],
    hard: list[tuple[pd.DataFrame, dict[str, Any]]],
    claim: Claim,
) -> Figure:
    """Real problems as points, and hard families as lines, against the claimed band."""
    figure, (ax,) = panels([""], height=3.9, width=NARROW)
    log_axis(ax, "x")
    log_axis(ax, "y")
    ax.axhspan(claim.low, claim.high, color=BAND, zorder=0)
    for runs, look in reversed(clouds.values()):
        solved = runs[runs["solved"]]
        ax.plot(solved["cols"], solved["iterations"].clip(lower=1), **_DOTS, **look)
    for runs, place in hard:
        last = runs.iloc[-1]
        look = palette.look(last["algorithm"], markerfacecolor="white", linewidth=1.6)
        ax.plot(runs["pairs"], runs["iterations"], **look)
        ax.annotate(
            f"{named(last['algorithm'])},\n{_PLACES[last['family']]}",
            (last["pairs"], last["iterations"]),
            textcoords="offset points",
            color=look["color"],
            **place,
        )
    ax.set_ylim(top=3 * ax.get_ylim()[1])
    label_axes([ax], "variables", "iterations")
    looks = {label: _DOTS | look | {"markersize": 6} for label, (_, look) in clouds.items()}
    band = {f"the claimed {claim.low} to {claim.high}": {"color": BAND, "linewidth": 9}}
    legend(figure, looks | band)
    return figure
