"""The sections on growth with n and on the theorems."""

from collections.abc import Iterator

import pandas as pd
from matplotlib import rc_context

from ipm.central_path.plot import plot_central_path
from ipm.monitors import IDENTITIES, STATEMENTS
from ipm.study.figures import counts, growth, theory
from ipm.study.figures.curves import plot_curves, setting_curves
from ipm.study.report.study import Section, Study
from ipm.study.statistics.growth import exponent_table
from ipm.study.statistics.guarantees import RADII, monitor_reports, monitor_totals, newton_steps
from ipm.study.statistics.runs import select, series, tally

PICTURED = ("short_step", "mty", "long_step", "mehrotra")


def methods_at_work(study: Study) -> Iterator[Section]:
    runs = select(study.runs, experiment="traces")
    if runs.empty:
        return
    colours = {name: study.palette.colour(name) for name in PICTURED}
    with rc_context({"text.parse_math": True}):  # this picture shows no names of users
        picture = plot_central_path(algorithms=PICTURED, colours=colours)
    figures = {"central_path": picture, "traces": counts.plot_traces(study.palette, runs)}
    rows = [names | tally(own) for names, own in series(runs)]
    yield Section("methods", {"rows": rows}, figures)


def scaling(study: Study) -> Iterator[Section]:
    runs = select(study.runs, experiment="scaling")
    rows = exponent_table(runs)
    if not rows:
        return
    shapes = select(study.runs, experiment="shape", apart_from=("m",))
    shapes["group"] += [f", n = {size:,.0f}" for size in shapes["size"]]
    curves = setting_curves(shapes, "rows")
    spreads = [
        {"family": c.panel, "method": c.label, "spread": max(c.y) / min(c.y)}
        | {"hardest": c.x[c.y.argmax()]}
        for c in curves
    ]
    figures = {
        "scaling": growth.plot_growth(study.palette, rows, "growth", runs),
        "scaling_per_unit": growth.plot_growth(study.palette, rows, "rate", runs),
        "local_slopes": growth.plot_local_slopes(study.palette, rows),
        "shape": plot_curves(study.palette, curves, "m", "iterations", log="xy"),
    }
    yield Section("scaling", {"rows": rows, "spreads": spreads}, figures)


def growth_law(study: Study) -> Iterator[Section]:
    for finding in study.tested("log_growth"):
        figure = growth.plot_laws(study.palette, finding.facts["fitted"])
        yield Section("growth_law", {"finding": finding}, {"growth_laws": figure})


def full_steps(study: Study) -> Iterator[Section]:
    if findings := study.tested("short_step_bound", "full_newton_bound"):
        runs = select(study.runs, algorithm=list(RADII), start="given").drop_duplicates("run_id")
        figure = theory.plot_full_step(study.palette, runs, RADII)
        yield Section("full_steps", {"findings": findings, "radii": RADII}, {"full_steps": figure})


def worst_case(study: Study) -> Iterator[Section]:
    findings = study.tested("mty_bound", "long_step_bound")
    level = study.findings["iterations_25_80"].claim.high
    titles = {
        "feasible": "feasible methods",
        "practical": "practical methods, own start",
        "central": "from the central path",
        "peers": "other codes, presolve off",
    }
    parts = [select(study.runs, experiment="worst_case", variant=variant) for variant in titles]
    runs = pd.concat(parts).assign(group=lambda frame: frame["variant"].map(titles))
    settings = select(study.runs, experiment="worst_case", variant="settings")
    if runs.empty and not findings:
        return
    rows, by_setting = exponent_table(runs), exponent_table(settings)
    for row, (_, own) in zip(rows, series(runs), strict=True):
        past = own["pairs"][own["iterations"] > level]
        row |= tally(own) | {"passes at": past.min(), "passes": not past.empty}
    typical = exponent_table(select(study.runs, experiment="scaling"))
    by_gamma = select(settings, apart_from=("gamma",))
    by_gamma["group"] = [f"γ = {gamma:g}" for gamma in by_gamma["gamma"]]
    figures = {
        "worst_case": growth.plot_growth(study.palette, rows, "growth", runs, level, columns=2),
        "worst_case_settings": growth.plot_growth(
            study.palette, exponent_table(by_gamma), sharey=True
        ),
        "exponents": growth.plot_exponents(study.palette, typical, rows + by_setting),
    }
    facts = {"findings": findings, "rows": rows, "by_setting": by_setting, "level": level}
    yield Section("worst_case", facts | {"titles": titles}, figures)


def practice(study: Study) -> Iterator[Section]:
    for finding in study.tested("practice_reverses_theory"):
        figure = counts.plot_ratios(
            study.palette,
            finding.tests + finding.facts["beside"],
            panel="rival",
            label="family",
            colour="rival",
            x_label=f"{finding.claim.algorithm}'s count / the rival's",
        )
        yield Section("practice", {"finding": finding}, {"practice": figure})


def newton(study: Study) -> Iterator[Section]:
    for finding in study.tested("quadratic_newton"):
        steps = newton_steps(select(study.runs, **finding.claim.runs))
        figure = theory.plot_newton(study.palette, steps)
        yield Section("newton", {"finding": finding}, {"newton": figure})


def slack(study: Study) -> Iterator[Section]:
    reports = monitor_reports(study.runs)
    if reports.empty:
        return
    rows = [
        row | {"statement": STATEMENTS.get(name := row["monitor"]), "identity": name in IDENTITIES}
        for row in monitor_totals(reports)
    ]
    facts = {"rows": rows, "broken": reports[reports["violations"] > 0].to_dict("records")}
    figure = theory.plot_slack(study.palette, reports[~reports["monitor"].isin(IDENTITIES)])
    yield Section("slack", facts, {"slack": figure})


def termination(study: Study) -> Iterator[Section]:
    for finding in study.tested("finite_termination"):
        runs = finding.facts["runs"]
        figure = theory.plot_termination(study.palette, runs)
        mus = list(runs["final_mu"][runs["solved"]])
        yield Section("termination", {"finding": finding, "mus": mus}, {"termination": figure})


def detection(study: Study) -> Iterator[Section]:
    for finding in study.tested("embedding_detects"):
        figure = counts.plot_shares(study.palette, finding.tests, "% with the right status")
        yield Section("detection", {"finding": finding}, {"detection": figure})
