"""Do the full-step methods stay as close to the path as their proofs say?"""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.style import GUIDE, Palette, label_axes, legend, panels
from ipm.analysis.plots.ticks import log_axis
from ipm.analysis.statistics.estimates import Share
from ipm.analysis.statistics.guarantees import iteration_ceiling
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import Claim, Finding, Verdict
from ipm.analysis.verdicts.theorems import audit, breach, broken_checks

RADII = {"short_step": 3 / 40, "full_newton": 1 / 2}  # the proximity that each may reach


def judge(runs: pd.DataFrame, claim: Claim) -> Finding:
    own = select(runs, algorithm=claim.algorithm).drop_duplicates("run_id")
    facts = audit(own, claim)
    if not facts["checks"] and not facts["over"].total:
        return Finding(claim)
    watched = own[own["monitors"].map(bool)]
    facts |= {"solved": Share.of(own["solved"]), "proximity": watched["max_proximity"].max()}
    # The monitors pass over a step that rounding has made infeasible; the trace does not.
    outside = watched["max_proximity"] > RADII[claim.algorithm]
    facts["outside"] = Share.of(outside)
    facts["broken_on"] = sorted({*facts["broken_on"], *watched["family"][outside]})
    enough = facts["checks"] and facts["solved"].fraction >= claim.reliably
    verdict = breach(facts, claim) or (Verdict.holds if enough else Verdict.inconclusive)
    key_figure = broken_checks(facts)
    if facts["over"].total:
        key_figure += f"; counts reach {facts['nearest']:.0%} of the ceiling"
    return Finding(claim, verdict, key_figure, facts=facts)


def sections(study: Study) -> Iterator[Section]:
    if findings := study.tested("short_step_bound", "full_newton_bound"):
        runs = select(study.runs, algorithm=list(RADII), start="given").drop_duplicates("run_id")
        figure = plot_full_step(study.palette, runs, RADII)
        yield Section({"findings": findings, "radii": RADII}, {"full_steps": figure})


def plot_full_step(palette: Palette, runs: pd.DataFrame, radii: dict[str, float]) -> Figure | None:
    """Each run's count as a share of its ceiling, and its proximity as a share of the radius."""
    shares = {
        "iterations / ceiling": runs["iterations"] / iteration_ceiling(runs),
        "largest proximity / radius": runs["max_proximity"] / runs["algorithm"].map(radii),
    }
    if shares["iterations / ceiling"].isna().all():
        return None
    figure, axes = panels(list(shares))
    looks = {name: palette.look(name, ls="none") for name in runs["algorithm"].unique()}
    for ax, share in zip(axes, shares.values(), strict=True):
        log_axis(ax, "x")
        ax.axhline(1, color=GUIDE, linestyle="--")
        for name, own in runs.groupby("algorithm"):
            ax.plot(own["pairs"], share[own.index], alpha=0.6, **looks[name])
    axes[0].set_ylim(bottom=0)
    log_axis(axes[1], "y")
    label_axes(axes, "n", "")
    legend(figure, looks | {"the theorem's limit": {"color": GUIDE, "linestyle": "--"}})
    return figure
