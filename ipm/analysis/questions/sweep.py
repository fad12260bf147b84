"""A section for each set of runs that the study did not design: a sweep, or a user's experiment."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.evidence import Section, Study, View
from ipm.analysis.plots.counts import plot_band, plot_profiles, plot_ratios, plot_traces
from ipm.analysis.plots.settings import plot_setting, setting_name
from ipm.analysis.plots.sweeps import MAX_PANELS, plot_digits, plot_fitted_growth, plot_heat_maps
from ipm.analysis.statistics.best_settings import PENALTY, at_tightest, best_settings
from ipm.analysis.statistics.comparisons import comparisons, ranking
from ipm.analysis.statistics.growth import exponent_table
from ipm.analysis.statistics.labels import values_of, varied_settings, word
from ipm.analysis.statistics.measurements import measured_paths
from ipm.analysis.statistics.runs import of_methods, select, series, subset, tally
from ipm.methods.settings import PATH_PREFIX

MIN_PROFILED = 5  # problems
MAX_RATIOS = 30  # lines of one figure
_TAKEN = ("scaling", "digits", "band", "profiles", "traces", "pairs")  # figures' names


def sections(study: Study) -> Iterator[Section]:
    view = study.view
    chosen = subset(study.runs, view.where)
    left_out = () if "experiment" in view.where else study.asked
    names = [name for name in chosen["experiment"].unique() if name not in left_out]
    for number, name in enumerate(names, start=1):
        runs = select(chosen, experiment=name).drop_duplicates("run_id")
        if runs.empty:
            continue
        paths, runs = measured_paths(runs), of_methods(runs)
        tight, best = at_tightest(runs), best_settings(runs)
        is_best = tight.set_index(["group", "method"]).index.isin(
            [(b.family, b.method) for b in best]
        )
        named, swept = tight[is_best & tight["size"].isna()], _swept(tight)
        # An experiment's name may be any text, so its figures go by its number.
        prefix = f"sweep{number}_"
        facts = {
            "name": name,
            "prefix": prefix,
            "view": view,
            "best": best,
            "rows": [vars(own) | {"setting": own.setting} for own in best],
            "penalty": PENALTY,
            "families": tight["group"].nunique(),
            "tol": tight["tol"].min(),
            "tolerances": runs["tol"].nunique(),
            "ranking": ranking(runs),
            "pairs": comparisons(runs),
            "summary": [names | tally(own) for names, own in series(tight)],
            "exponents": [row for row in exponent_table(tight) if row["raw"].known],
            "named": named.assign(objective=named["objective"].map(_in_full)).to_dict("records"),
            "paths": paths,
            "axes": {stem: setting_name(key) for key, stem in swept.items()},
            "maps": {},
            "max_panels": MAX_PANELS,
        }
        figures = {} if runs.empty else _figures(study, runs, tight, tight[is_best], facts)
        facts["cut"] = any(len(own.axes) >= MAX_PANELS for own in figures.values() if own)
        yield Section(facts, {prefix + key: figure for key, figure in figures.items()})


def _swept(runs: pd.DataFrame) -> dict[str, str]:
    """The settings that vary, each with a name for its figure's file."""
    stems: dict[str, str] = {}
    for key in dict.fromkeys(key for keys in varied_settings(runs).values() for key in keys):
        stem = _stem(key)
        while stem in (*stems.values(), *_TAKEN):
            stem += "_field"
        stems[key] = stem
    return stems


def _stem(key: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", key.removeprefix(PATH_PREFIX)[:60])) or "field"


def _figures(
    study: Study, runs: pd.DataFrame, tight: pd.DataFrame, best: pd.DataFrame, facts: dict[str, Any]
) -> dict[str, Figure | None]:
    palette, view, band = study.palette, study.view, study.claims["iterations_25_80"]
    by = None if view.panels == "none" else view.panels or "size"
    shown = best[best["group"].isin(best["group"].unique()[:MAX_PANELS])]
    named = shown[shown["size"].isna() & (shown["cols"] > 0)]
    named = named[named["method"].isin(named["method"].unique()[:MAX_PANELS])]
    ratios = [row | {"title": ""} for row in facts["ranking"][1 : MAX_RATIOS + 1]]
    keys = {"panel": "title", "label": "method", "colour": "algorithm"}
    is_varied = best["problem"].nunique() >= MIN_PROFILED
    # The runs of a tolerance are wanted only where that is an axis or makes the panels.
    mapped = runs if "tol" in (view.x, view.y, by) else tight
    figures: dict[str, Figure | None] = {}
    for (x, y), algorithms in _axes_of_maps(tight, view).items():
        stem = f"{_stem(x)}_{'by_size' if y == 'size' else _stem(y)}"
        own = mapped[mapped["algorithm"].isin(algorithms)]
        figures[stem] = plot_heat_maps(own, x, y, None if by in (x, y) else by)
        facts["maps"][stem] = f"{setting_name(x)} and {setting_name(y)}"
    lined = None if by == "size" else by
    figures |= {
        "scaling": plot_fitted_growth(runs if lined == "tol" else tight, lined),
        "digits": plot_digits(palette, _like(runs, shown, "tol"), None if by == "tol" else by),
        "pairs": plot_ratios(palette, ratios, x_label="its count / the first's", **keys),
        "band": plot_band(palette, named, band.low, band.high),
        "profiles": plot_profiles(palette, best) if is_varied else None,
        "traces": plot_traces(palette, shown),
    }
    for key, stem in _swept(tight).items():
        figures[stem] = plot_setting(palette, _like(tight, shown, key), key)
    return figures


def _axes_of_maps(runs: pd.DataFrame, view: View) -> dict[tuple[str, str], list[str]]:
    """The algorithms, by the first two of their own settings. A lone one is mapped against n."""
    found: dict[tuple[str, str], list[str]] = {}
    for algorithm, keys in varied_settings(runs).items():
        free = iter([*(key for key in keys if key not in (view.x, view.y)), "size", "size"])
        x, y = view.x or next(free), view.y or next(free)
        if x != y:
            found.setdefault((x, y), []).append(algorithm)
    return found


def _like(runs: pd.DataFrame, best: pd.DataFrame, key: str) -> pd.DataFrame:
    """The runs whose settings are the best ones, apart from that key."""
    varied = {own for keys in varied_settings(runs).values() for own in keys} - {key}
    settings = (map(word, values_of(runs, own)) for own in sorted(varied))
    places = pd.Series(
        list(zip(runs["algorithm"], runs["group"], *settings, strict=True)), runs.index
    )
    return select(runs[places.isin(set(places[best.index]))], apart_from=(key,))


def _in_full(objective: float) -> str:
    """An objective is worth more than the three digits that tables give other numbers."""
    return "–" if pd.isna(objective) else f"{objective:.9g}".replace("-", "−")
