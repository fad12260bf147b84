"""What do the methods do differently?"""

from collections.abc import Iterator

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import plot_traces
from ipm.analysis.statistics.runs import select, series, tally


def sections(study: Study) -> Iterator[Section]:
    runs = select(study.runs, experiment="traces")
    if runs.empty:
        return
    figures = {"traces": plot_traces(study.palette, runs)}
    rows = [names | tally(own) for names, own in series(runs)]
    yield Section({"rows": rows}, figures)
