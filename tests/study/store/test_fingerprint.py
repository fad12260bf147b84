"""An edit reruns the runs that it can change, and no others."""

from dataclasses import dataclass

import pytest

from ipm.instances import Gaussian
from ipm.instances.folder import Folder
from ipm.study.algorithms import Method, Peer
from ipm.study.paths import PACKAGE
from ipm.study.planning.batches import Batch
from ipm.study.run_spec import RunSpec
from ipm.study.smooth import NonlinearMethod, Smooth
from ipm.study.store import fingerprint
from ipm.study.store.cache import Cache
from tests.test_imports import FILES, GRAPH

CODE = 'def step(x):\n    """Go."""\n    return max(x, 1e-3, key="abs")\n'
EVERY_RUN = {"generated", "file", "smooth", "peer", "user's"}


@dataclass(frozen=True)
class Mine(Gaussian):
    pass


def forget():
    fingerprint.code_hash.cache_clear()
    fingerprint.part_hash.cache_clear()


@pytest.fixture
def rerun_after(tmp_path, monkeypatch):
    """Edits a file of an empty package, and says which kinds of run must be made again."""
    ours = Method("mehrotra")
    specs = {
        "generated": RunSpec(Gaussian(5), ours, ()),
        "file": RunSpec(Folder(str(PACKAGE.parent / "examples")).members()[0], ours, ()),
        "smooth": RunSpec(Smooth("hs1"), NonlinearMethod("barrier", "barrier"), ()),
        "peer": RunSpec(Gaussian(5), Peer("highs_ipx"), ()),
        "user's": RunSpec(Mine(5), ours, ()),
    }

    def keys_with(name, text):
        (file := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        forget()
        cache = Cache(tmp_path / fingerprint.code_hash())
        return {
            k: ((fingerprint.code_hash(), Batch((spec,)).key), cache.run_file(spec))
            for k, spec in specs.items()
        }

    def rerun_after(name, edited):
        old, new = keys_with(name, CODE), keys_with(name, edited)
        batches, runs = ({k for k in specs if old[k][i] != new[k][i]} for i in (0, 1))
        assert batches == runs
        return runs

    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path)
    yield rerun_after
    forget()


@pytest.mark.parametrize(
    ("name", "rerun"),
    [
        ("methods/steps.py", EVERY_RUN),
        ("instances/centred.py", EVERY_RUN),
        ("instances/netlib.csv", EVERY_RUN),
        ("study/execution/run.py", EVERY_RUN),
        ("a_new_folder/file.py", EVERY_RUN),
        ("formats/mps/reader.py", {"file", "user's"}),
        ("formats/mps/writer.py", {"user's"}),
        ("nonlinear/driver.py", {"smooth", "user's"}),
        ("instances/smooth.py", {"smooth", "user's"}),
        ("study/execution/peer_codes/highs.py", {"peer"}),
        ("analysis/plots/run.py", set()),
        ("study/planning/plan.py", set()),
        ("central_path/plot.py", set()),
        ("formats/log.py", set()),
        ("interfaces/pulp.py", set()),
        ("explanation/trials.py", set()),
    ],
)
def test_a_change_of_code(name, rerun, rerun_after):
    assert rerun_after(name, CODE.replace("1e-3", "1e-4")) == rerun


def test_comments_docstrings_and_layout_rerun_nothing(rerun_after):
    edited = '"""New."""\n\ndef step( x ):  # why\n  return max(\n x, 0.001, key=\'abs\',\n)\n'
    assert rerun_after("methods/steps.py", edited) == set()


@pytest.mark.parametrize("edited", [CODE.replace("abs", "ab s"), CODE + "not Python ("])
def test_any_other_text_counts(edited, rerun_after):
    assert rerun_after("methods/steps.py", edited) == EVERY_RUN


def test_the_code_of_every_run_leans_on_no_other_part():
    """Or an edit to that part would leave stale runs. The exceptions are in those runs' keys."""
    part = {m: fingerprint.part_of(f.relative_to(PACKAGE).as_posix()) for m, f in FILES.items()}
    users = {m for m in GRAPH if part[m] == "every run"}
    crossings = {m for m in users if any(part[used] != "every run" for used in GRAPH[m])}
    only_export = {"ipm", "ipm.instances", "ipm.study.algorithms", "ipm.study.smooth"}
    assert crossings - only_export == {"ipm.instances.collection", "ipm.instances.folder"}
