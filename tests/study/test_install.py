import json
import os
import re
import subprocess
import sys
import zipfile

import pytest

from ipm.study.store import read_runs

# Follows the examples of docs/modelling.md, which solve a model with each tool.
EXPLAIN_EACH = """
import json, pathlib
for tool, own in {"cvxpy": problem, "pyomo": shop, "pulp": model}.items():
    found = ipm.explain(getattr(ipm.interfaces, tool).as_program(own))
    pathlib.Path(f"{tool}.json").write_text(json.dumps(found.to_dict()))
    found.write_html(f"{tool}.html")
"""


def call(*line, **env):
    line = list(map(str, line))
    done = subprocess.run(line, capture_output=True, text=True, env=os.environ | env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(root, here):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", here, root)
    return next(here.glob("*.whl"))


def test_the_wheel_holds_all_that_a_study_needs(root, here):
    with zipfile.ZipFile(build_wheel(root, here)) as wheel:
        wheel.extractall(here / "site")
        names = set(wheel.namelist())
    for folder, prefix in [("ipm", ""), ("configs", "ipm/bundled/"), ("workflow", "ipm/bundled/")]:
        files = [f for f in (root / folder).rglob("*.*") if "__pycache__" not in f.parts]
        assert {prefix + file.relative_to(root).as_posix() for file in files} <= names
    assert "ipm/bundled/results/published/runs.csv.gz" in names  # for `ipm explain`

    arguments = ["study", "results/smoke/runs/turns.csv", "--config", "study=smoke"]
    call(sys.executable, "-m", "ipm", *arguments, PYTHONPATH=str(here / "site"))
    assert len(read_runs("results/smoke/runs/turns.csv"))
    (log,) = here.glob(".snakemake/log/*")
    assert str(here / "site" / "ipm" / "bundled") in log.read_text()


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_environment(root, here, write, model, source):
    package = build_wheel(root, here) if source == "wheel" else f"git+{root.as_uri()}"
    call(sys.executable, "-m", "venv", here / "env")
    tools = here / "env" / "bin"
    install = [tools / "pip", "install", "--quiet", "--constraint", root / "constraints.txt"]
    call(*install, package)

    answer = json.loads(call(tools / "ipm", "solve", write("a.mps", model), "--json"))
    assert answer["objective"] == pytest.approx(6)

    call(tools / "ipm-sweep", "-m", "algorithm=mty,highs_ipx,highs_hipo,piqp", "--output", "out")
    assert list(read_runs("out/runs.csv").status) == ["optimal", "optimal", "missing", "missing"]
    call(tools / "ipm", "report", "out")
    assert (here / "out" / "report.html").stat().st_size

    call(tools / "ipm", "study", "--cores", "2", "--config", "study=smoke")
    assert "error" not in set(read_runs("results/smoke/runs.csv").status)
    assert "Mehrotra" in (here / "results" / "smoke" / "report.html").read_text()

    if source == "wheel":  # the same environment, to save an install and a compilation
        call(*install, f"{package}[cvxpy,pulp,pyomo]")
        manual = (root / "docs" / "modelling.md").read_text("utf-8").partition("## linopy")[0]
        examples = re.findall(r"^```python\n(.*?)^```", manual, re.M | re.S)
        printed = call(tools / "python", write("shop.py", "\n".join([*examples, EXPLAIN_EACH])))
        assert "optimal" in printed
        for tool, columns in {"cvxpy": "make", "pyomo": "make", "pulp": "chairs"}.items():
            found = json.loads((here / f"{tool}.json").read_text())
            assert found["objective"] == pytest.approx(18) and found["length"] and found["trials"]
            assert {"hours", columns} <= {own["group"] for own in found["ranges"]}
            assert found["published"]["problems"] == 30
            assert "hours" in (here / f"{tool}.html").read_text("utf-8")
