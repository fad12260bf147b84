"""The sections on what the practical methods do, and on what changes their counts."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ipm.study.claims.counts import range_test
from ipm.study.figures import counts
from ipm.study.figures.curves import plot_curves, setting_curves
from ipm.study.report.study import Section, Study
from ipm.study.statistics.estimates import Share, Table
from ipm.study.statistics.paired import Duel
from ipm.study.statistics.runs import select, series, tally


def ranges(study: Study) -> Iterator[Section]:
    findings = study.tested("iterations_25_80", "iterations_20_80")
    if not findings:
        return
    beside = {}
    for claim in (finding.claim for finding in findings):
        cube = select(study.runs, ("scale",), algorithm=claim.algorithm, experiment="worst_case")
        own_stop = select(study.runs, algorithm=claim.algorithm, variant="source_stop")
        own_stop["method"] += " stop=" + own_stop["stop"]
        shown = pd.concat([own_stop, cube])
        beside[claim.id] = [names | range_test(own, claim) for names, own in series(shown)]
    band = study.findings["iterations_25_80"].claim
    netlib = _solvable_netlib(study, ["practical", "peers"])
    figure = counts.plot_band(study.palette, netlib, band.low, band.high)
    gap_target = select(study.runs, algorithm="gap_target").drop_duplicates("run_id")
    fell_back = Share.of([events.get("negative_gap", 0) > 0 for events in gap_target["events"]])
    facts = {"findings": findings, "beside": beside, "band": band, "fell_back": fell_back}
    yield Section("ranges", facts, {"netlib_band": figure})


def real_codes(study: Study) -> Iterator[Section]:
    runs = _solvable_netlib(study, ["practical", "peers", "embedding"])
    if runs.empty:
        return
    rows = [names | _standing(own) for names, own in series(runs)]
    compared = runs[runs["variant"] != "embedding"]
    overall = [
        {"method": method, **_standing(own)}
        for method, own in compared.groupby("method", sort=False)
    ]
    figure = counts.plot_profiles(study.palette, compared)
    yield Section("real_codes", {"rows": rows, "overall": overall}, {"profiles": figure})


def _solvable_netlib(study: Study, variants: list[str]) -> pd.DataFrame:
    return select(study.runs, experiment="netlib", variant=variants, expected_status="optimal")


def _standing(runs: pd.DataFrame) -> dict[str, object]:
    reference = runs["reference_objective"]
    close = (runs["objective"] - reference).abs() <= 1e-6 * (1 + reference.abs())
    return tally(runs) | {
        "objective": Share.of(runs["solved"] & close),
        "rejected": int(((runs["claimed_status"] == "optimal") & ~runs["solved"]).sum()),
        "presolve": "/".join(sorted({"on" if on else "off" for on in runs["presolve"]})),
    }


def ablation(study: Study) -> Iterator[Section]:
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
        figure = counts.plot_ratios(study.palette, rows, x_label="count / the baseline's", **keys)
        yield Section("ablation", {"rows": rows}, {"ablation": figure})


def parameters(study: Study) -> Iterator[Section]:
    def sweep(variant: str, *axes: str) -> pd.DataFrame:
        return select(study.runs, experiment="parameters", variant=variant, apart_from=axes)

    steps, widths = sweep("sigma_r", "sigma", "r"), sweep("gamma", "sigma", "gamma")
    if steps.empty and widths.empty:
        return
    figures = {
        "sigma_r": counts.plot_heat_maps(steps, "sigma", "r"),
        "sigma_gamma": counts.plot_heat_maps(widths, "sigma", "gamma"),
    }
    facts = {"steps": _extremes(steps, "r"), "widths": _extremes(widths, "gamma")}
    yield Section("parameters", facts, figures)


def _extremes(runs: pd.DataFrame, other: str) -> Table:
    """For each method on each family, the best and the worst cell of the grid of σ and `other`."""
    rows = []
    for names, own in series(runs):
        cells = [
            {"sigma": sigma, "other": value, **tally(cell)}
            for (sigma, value), cell in own.groupby(["sigma", other])
            if cell["solved"].any()
        ]
        cells.sort(key=lambda cell: (cell["typical"].censored, cell["typical"].value))
        if cells:
            rows.append(names | {"best": cells[0], "worst": cells[-1]})
    return rows


def tolerance(study: Study) -> Iterator[Section]:
    for finding in study.tested("log_tolerance"):
        runs = select(study.runs, apart_from=("tol",), **finding.claim.runs)
        # The full-step methods take tens of times as many iterations as the others.
        slow = runs["algorithm"].isin(["short_step", "full_newton"])
        runs = runs.assign(group=runs["group"].mask(slow, runs["group"] + ", full-step methods"))
        curves = [replace(c, x=1 / c.x) for c in setting_curves(runs, "tol")]
        figure = plot_curves(study.palette, curves, "1/ε", "iterations", log="x")
        yield Section("tolerance", {"finding": finding}, {"tolerance": figure})


def barrier(study: Study) -> Iterator[Section]:
    for finding in study.tested("primal_dual_beats_barrier"):
        runs = select(study.runs, apart_from=("tol",), **finding.claim.runs)
        # A condition number is measured whether or not the run then succeeds.
        measured = runs[runs["max_condition"].notna()].assign(solved=True)
        measured["max_condition"] = measured["max_condition"].clip(upper=1e20)
        plots = {
            "barrier_steps": (setting_curves(runs, "tol"), "Newton steps", "x"),
            "barrier_condition": (
                setting_curves(measured, "tol", "max_condition"),
                "largest condition number",
                "xy",
            ),
        }
        figures = {
            name: plot_curves(
                study.palette,
                [replace(c, x=1 / c.x) for c in curves],
                "1/ε",
                y_label,
                log=log,
                sharey=True,
            )
            for name, (curves, y_label, log) in plots.items()
        }
        yield Section("barrier", {"finding": finding}, figures)
