"""Do convex QPs take 25 to 80 iterations? They are judged and drawn as the newer LPs are."""

from collections.abc import Iterator

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import plot_sets
from ipm.analysis.questions.ranges import judge
from ipm.analysis.statistics.runs import by_set, select

__all__ = ["judge", "sections"]


def sections(study: Study) -> Iterator[Section]:
    for finding in study.tested("quadratic_25_80"):
        claim = finding.claim
        runs = by_set(select(study.runs, **claim.runs))
        figures = plot_sets(study.palette, runs, claim.low, claim.high, "quadratic")
        yield Section({"finding": finding, "size": study.findings["quadratic_any_size"]}, figures)
