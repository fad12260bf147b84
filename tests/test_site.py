"""The manual's sliders and exercises, opened as files in a real browser."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from ipm.central_path.plot import plot_central_path

DOCS = Path(__file__).parents[1] / "docs"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SCREENS = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 360, "height": 740}}


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        give_up = pytest.fail if os.environ.get("IPM_REQUIRE_BROWSER") else pytest.skip
        give_up(f"no browser to test the site in: none of {', '.join(BROWSERS)} is on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # Chromium's sandbox does not start as root.
        yield playwright.chromium.launch(
            executable_path=program, args=OFFLINE, chromium_sandbox=os.geteuid() != 0
        )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Only the two pages, and without the tutorial's outputs, which `make docs` makes."""
    folder = tmp_path_factory.mktemp("site") / "html"
    settings = ["include_patterns=index.md,sliders.md,tutorial.md", "nb_execution_mode=off"]
    command = [sys.executable, "-m", "sphinx", *(f"-D{each}" for each in settings), DOCS, folder]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(params=SCREENS)
def page(request, browser, site):
    """The sliders' page. It may raise no error, and load nothing but files."""
    page = browser.new_page(viewport=SCREENS[request.param], offline=True)
    errors, loaded = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda sent: loaded.append(sent.url))
    page.goto((site / "sliders.html").as_uri())
    yield page
    page.close()
    assert errors == []
    assert {url.partition(":")[0] for url in loaded} == {"file"}


def points_of(page, selector):
    points = page.locator(selector).get_attribute("points").split()
    return np.array([point.split(",") for point in points], float) * [1, -1]


def assert_shows(page, algorithm, **settings):
    """The page agrees with a run made now, on the polygon that is the plot's default."""
    lines = plot_central_path(None, [algorithm], stop="gap", tol=1e-6, **settings).axes[0].lines
    path, iterates = lines[0].get_xydata(), lines[-1].get_xydata()
    assert page.inner_text("#count") == f"{len(iterates) - 1} iterations"
    assert page.locator(".iterates circle").count() == len(iterates)
    np.testing.assert_allclose(points_of(page, "#sliders .steps"), iterates, atol=1e-3)
    np.testing.assert_allclose(points_of(page, "#sliders .path"), path, atol=1e-3)


def test_each_control_selects_the_solvers_run(page):
    assert_shows(page, "infeasible", start=(4.5, 0.8))
    sigma, r = page.locator("[name=sigma]"), page.locator("[name=r]")
    sigma.press("ArrowRight")
    r.click(position={"x": 2, "y": 15})
    assert page.locator("[data-value]").all_inner_texts() == ["= 0.2", "= 0.3"]
    assert_shows(page, "infeasible", start=(4.5, 0.8), sigma=0.2, r=0.3)

    page.select_option("[name=start]", "outside")
    page.select_option("[name=algorithm]", "mehrotra")
    assert sigma.is_disabled() and r.is_enabled()
    assert_shows(page, "mehrotra", start=(7.5, -0.3), r=0.3)

    page.select_option("[name=algorithm]", "long_step")
    assert "long_step needs a feasible start" in page.inner_text("#count")
    page.select_option("[name=start]", "on the path")
    assert sigma.is_enabled() and r.is_disabled()
    assert_shows(page, "long_step", sigma=0.2)


def test_every_position_of_the_controls_has_a_count_or_a_refusal(page):
    texts = page.evaluate("""() => {
        const form = document.getElementById("sliders"), texts = new Set();
        const { algorithm, start, sigma, r } = form.elements;
        for (const a of algorithm.options) for (const s of start.options)
            for (let i = 0; i <= sigma.max; i++) for (let j = 0; j <= r.max; j++) {
                [algorithm.value, start.value, sigma.value, r.value] = [a.value, s.value, i, j];
                form.dispatchEvent(new Event("input"));
                texts.add(document.getElementById("count").textContent);
            }
        return [...texts];
    }""")
    assert len(texts) > 20
    assert [t for t in texts if not re.fullmatch(r"\d+ iterations|The solver refuses .*", t)] == []


def test_the_controls_the_picture_and_the_count_fit_on_one_screen(page):
    screen, form = page.viewport_size, page.locator("#sliders").bounding_box()
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"]
    assert form["height"] < 0.85 * screen["height"]
    assert page.locator("#sliders .outline").bounding_box()["width"] > 0.75 * form["width"]


def test_solutions_are_folded_until_they_are_opened(page, site):
    page.goto((site / "tutorial.html").as_uri())
    exercises = page.locator("#exercises > section").all()
    assert len(exercises) == 6
    for exercise in exercises:
        assert not exercise.locator("pre").is_visible()
        exercise.get_by_text("Show the solution").click()
        assert exercise.locator("pre").is_visible()
    cells = json.loads((site / "tutorial.ipynb").read_text("utf-8"))["cells"]
    assert sum("jupyter" in cell["metadata"] for cell in cells) == len(exercises)


def test_the_solutions_run_and_check_their_answers():
    text = (DOCS / "tutorial.md").read_text("utf-8")
    basics, exercises = text.split("## From your own rule")[0], text.split("## Exercises")[1]
    cell = re.compile(r"^```\{code-cell\} ipython3\n(.*?)^```", re.M | re.S)
    solutions = cell.findall(exercises)
    assert ["assert " in code for code in solutions] == [True] * 6
    code = "".join([*cell.findall(basics), *solutions])
    exec(re.sub(r"^[%:].*", "", code, flags=re.M), {})
