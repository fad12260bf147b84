"""Does a step that passes the few blocking pairs cut the count?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GROUPS, GUIDE, PAPER, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.differences import differences
from ipm.analysis.statistics.estimates import Estimate
from ipm.analysis.statistics.paired import Duel, costs
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict

WITH_POLISHING = "factorisations with polishing"


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    runs = select(runs, **claim.runs)
    runs = runs[runs["cols"] >= claim.min_cols]
    runs = runs.assign(**{WITH_POLISHING: runs["iterations"] + runs["polishing"]})
    rows = [_paired(own, claim) for _, own in runs.groupby("variant", sort=False)]
    rows = [row for row in rows if row["duel"].pairs]
    for row in rows:
        if row["family"] in claim.held_out:
            key_figure = (
                f"{row['ratio']} of Mehrotra's iterations on {row['LPs']} fresh LPs, "
                f"with {len(row['lost'])} lost"
            )
            return Finding(claim, _verdict(row, claim), key_figure, [row], {"rows": rows})
    return Finding(claim, facts={"rows": rows})


def _paired(runs: pd.DataFrame, claim: Claim) -> dict[str, Any]:
    """The two methods on one group of LPs."""
    ours, theirs = (runs[runs["algorithm"] == name] for name in (claim.algorithm, claim.rival))
    # Every LP is a unit of its own, though the everyday models share their seed.
    duel = Duel.of(ours.assign(seed=None), theirs, WITH_POLISHING, resample_problems=True)
    pairs = ours.drop_duplicates("problem").set_index("problem")[["instance", "cols"]]
    pairs = pairs.assign(ours=costs(ours, WITH_POLISHING), theirs=costs(theirs, WITH_POLISHING))
    unsolved = pairs[["ours", "theirs"]] == float("inf")
    pairs, unsolved = pairs.dropna(), unsolved[pairs.notna().all(axis=1)]
    return {
        "family": runs["variant"].iloc[0],
        "LPs": duel.pairs,
        "duel": duel,
        "ratio": Estimate(duel.ratio.value, duel.ratio.interval),
        "p": duel.p_value,
        "lost": pairs["instance"][unsolved["ours"] & ~unsolved["theirs"]].tolist(),
        "gained": pairs["instance"][unsolved["theirs"] & ~unsolved["ours"]].tolist(),
        "solved": pairs[~unsolved.any(axis=1)],
        "differences": differences(ours, theirs) if duel.pairs else [],
    }


def _verdict(row: dict[str, Any], claim: Claim) -> Verdict:
    duel: Duel = row["duel"]
    if duel.pairs < claim.min_runs:
        return Verdict.inconclusive
    if row["lost"]:
        return Verdict.refuted
    if hasattr(claim, "most"):
        return Verdict.holds if duel.ratio.value <= claim.most else Verdict.refuted
    if duel.wins <= duel.losses:
        return Verdict.refuted
    return Verdict.holds if row["p"] <= 1 - claim.confidence else Verdict.inconclusive


def sections(study: Study) -> Iterator[Section]:
    wins, saves = study.findings["overstep_wins"], study.findings["overstep_saves_15_percent"]
    if wins.facts["rows"]:
        figure = plot_pairs(wins.facts["rows"], saves.claim)
        yield Section({"wins": wins, "saves": saves}, {"overstep": figure})


def plot_pairs(rows: list[dict[str, Any]], claim: Claim) -> Figure:
    """Each LP's ratio of counts against its size, with the claim's target."""
    figure, (ax,) = panels([""], height=2.9, width=PAPER)
    log_axis(ax, "x")
    log_axis(ax, "y")
    by_group = {row["family"]: row["solved"] for row in rows}
    looks: dict[str, dict[str, Any]] = {}
    for group, (label, look) in GROUPS.items():
        if group in by_group:
            own, looks[label] = by_group[group].query("ours * theirs > 0"), look
            ax.plot(own["cols"], own["ours"] / own["theirs"], **look)
    ax.axhline(1, color=GUIDE, linewidth=0.8)
    target: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.0}
    ax.plot([claim.min_cols, max(claim.min_cols, ax.dataLim.xmax)], [claim.most] * 2, **target)
    label_axes([ax], "variables", "count over Mehrotra's")
    legend(figure, looks | {f"target, {claim.most}": target})
    return figure
