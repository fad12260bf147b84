"""How much of a count is due to the start, scaling, presolve, stop rule and correctors?"""

from collections.abc import Iterator

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import plot_ratios
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import select, tally


def sections(study: Study) -> Iterator[Section]:
    runs = select(study.runs, experiment="ablation")
    rows: Table = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        baseline = own[own["variant"] == "baseline"]
        for change, changed in own.drop(baseline.index).groupby("variant", sort=False):
            duel = Duel.of(changed, baseline)
            names = {
                "algorithm": algorithm,
                "change": change,
                "baseline": Share.of(baseline["solved"]),
            }
            rows.append(names | tally(changed) | {"duel": duel, "ratio": duel.ratio})
    if rows:
        keys = {"panel": "algorithm", "label": "change", "colour": "algorithm"}
        figure = plot_ratios(study.palette, rows, x_label="count / the baseline's", **keys)
        yield Section({"rows": rows}, {"ablation": figure})
