"""A section for each set of runs that the study did not design: a sweep, or a user's experiment."""

import re
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import (
    plot_band,
    plot_profiles,
    plot_ratios,
    plot_traces,
)
from ipm.analysis.plots.growth import plot_growth
from ipm.analysis.plots.settings import plot_grid, plot_setting, setting_name
from ipm.analysis.plots.style import shorten
from ipm.analysis.statistics.comparisons import MAX_PAIRS, comparisons
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.growth import exponent_table
from ipm.analysis.statistics.labels import varied_settings
from ipm.analysis.statistics.measurements import measured_paths
from ipm.analysis.statistics.runs import of_methods, select, series, tally
from ipm.methods.settings import PATH_PREFIX

MAX_PANELS = 18  # a figure with more would be slow to draw and hard to read
MIN_PROFILED = 5  # problems


def sections(study: Study) -> Iterator[Section]:
    names = [name for name in study.runs["experiment"].unique() if name not in study.asked]
    for number, name in enumerate(names, start=1):
        runs = select(study.runs, experiment=name).drop_duplicates("run_id")
        if runs.empty:
            continue
        paths, runs = measured_paths(runs), of_methods(runs)
        summary = [
            names | tally(own) | {"seconds": own["seconds"][own["solved"]].median()}
            for names, own in series(runs)
        ]
        exponents = [row for row in exponent_table(runs) if row["raw"].known]
        named = runs[runs["size"].isna()]
        pairs, swept = comparisons(runs), _swept(runs)
        # An experiment's name may be any text, so its figures go by its number.
        prefix = f"sweep{number}_"
        facts = {
            "name": name,
            "prefix": prefix,
            "summary": summary,
            "exponents": exponents,
            "named": named.assign(objective=named["objective"].map(_in_full)).to_dict("records"),
            "paths": paths,
            "pairs": pairs,
            "max_pairs": MAX_PAIRS,
            "axes": {stem: setting_name(key) for stem, key in swept.items()},
            "cut": runs["group"].nunique() > MAX_PANELS,
            "max_panels": MAX_PANELS,
        }
        figures = {} if runs.empty else _figures(study, runs, swept, pairs)
        yield Section(facts, {prefix + key: figure for key, figure in figures.items()})


def _swept(runs: pd.DataFrame) -> dict[str, str]:
    """The settings that vary, each under a name for its figure's file."""
    stems: dict[str, str] = {}
    for key in dict.fromkeys(key for keys in varied_settings(runs).values() for key in keys):
        stem = "_".join(re.findall(r"[^\W_]+", key.removeprefix(PATH_PREFIX)[:60])) or "field"
        while stem in stems or stem in ("scaling", "band", "profiles", "traces", "pairs"):
            stem += "_field"
        stems[stem] = key
    return stems


def _figures(
    study: Study, runs: pd.DataFrame, swept: dict[str, str], pairs: Table
) -> dict[str, Figure | None]:
    palette, band = study.palette, study.claims["iterations_25_80"]
    runs = _first(runs, "group")
    sized = runs[runs["size"].notna()]
    named = runs[runs["size"].isna() & (runs["cols"] > 0)]
    tightest = runs[runs["tol"] == runs["tol"].min()]
    varied = tightest["problem"].nunique() >= MIN_PROFILED
    ratios = [
        pair | {"pair": f"{shorten(pair['method'], 40)} / {pair['rival']}", "title": ""}
        for pair in pairs
        if pair["overall"]
    ]
    keys = {"panel": "title", "label": "pair", "colour": "algorithm"}
    figures = {
        "pairs": plot_ratios(palette, ratios, x_label="ratio of the counts", **keys),
        "scaling": plot_growth(palette, exponent_table(sized)),
        "band": plot_band(palette, _first(named, "method"), band.low, band.high),
        "profiles": plot_profiles(palette, tightest) if varied else None,
        "traces": plot_traces(palette, runs),
    }
    if len(swept) > 1:
        (a, across), (b, down), *_ = swept.items()
        figures[f"{a}_{b}"] = plot_grid(runs, across, down, MAX_PANELS)
    return figures | {stem: plot_setting(palette, runs, key) for stem, key in swept.items()}


def _first(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    return runs[runs[column].isin(runs[column].unique()[:MAX_PANELS])]


def _in_full(objective: float) -> str:
    """An objective is worth more than the three digits that tables give other numbers."""
    return "–" if pd.isna(objective) else f"{objective:.9g}".replace("-", "−")
