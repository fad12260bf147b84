from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ipm.instances import Gaussian, KleeMinty, Planted
from ipm.study.store import cache, instances, read_runs, runs_frame, write_runs
from ipm.study.store.record import RunRecord

RECORD = RunRecord(
    run_id="0123e45", family="folder", instance="", algorithm="auto", tol=0.1 + 0.2, status="error"
)


@pytest.mark.parametrize("name", ["runs.csv", "runs.csv.gz"])
def test_a_table_reads_back_as_it_was_written(tmp_path, name):
    texts = ["NA", "", "=cmd()", "'=quoted", "007", "-1", 'a,"b"\rc\nd', "é"]
    records = [replace(RECORD, instance=text) for text in texts]
    records.append(replace(RECORD, seed=3, presolve=False, objective=-np.inf, events={"é": 1}))
    write_runs(runs_frame(records), tmp_path / name)
    pd.testing.assert_frame_equal(read_runs(tmp_path / name), runs_frame(records), check_exact=True)


def test_a_table_stored_in_format_1_opens_whole():
    """The file is as that format's writer left it. Never regenerate it."""
    runs = read_runs(Path(__file__).parent / "stored" / "runs-v1.csv")
    assert runs["status"].tolist() == ["optimal", "optimal", "infeasible"]
    assert runs["iterations"].tolist() == [7, 17, 13]
    assert runs["length"].isna().all()
    assert runs["trace"][0]["iteration"] == list(range(8))
    assert runs["monitors"][1]["predictor_step_length"]["violations"] == 0


def test_a_table_may_be_empty(tmp_path):
    write_runs(runs_frame([]), tmp_path / "runs.csv")
    assert read_runs(tmp_path / "runs.csv").empty


def test_other_formats_are_refused(tmp_path):
    future = replace(RECORD, format_version=99)
    write_runs(runs_frame([future]), tmp_path / "runs.csv")
    with pytest.raises(ValueError, match="format version 99"):
        read_runs(tmp_path / "runs.csv")
    cache.write_records([future], tmp_path / "runs.jsonl")
    with pytest.raises(ValueError, match="format version"):
        cache.read_records(tmp_path / "runs.jsonl")
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    with pytest.raises(ValueError, match="not a table of runs"):
        read_runs(tmp_path / "other.csv")


@pytest.mark.parametrize("family", [Planted(n=8), KleeMinty(2)])
def test_a_stored_instance_is_the_one_that_was_built(tmp_path, monkeypatch, family):
    built = family.build()
    instances.save_instance(family, tmp_path)
    monkeypatch.delattr(type(family), "build")
    stored = instances.load_instance(family, tmp_path)
    np.testing.assert_equal(vars(stored) | {"lp": None}, vars(built) | {"lp": None})
    np.testing.assert_equal(vars(stored.lp) | {"A": None}, vars(built.lp) | {"A": None})
    assert (stored.lp.A != built.lp.A).nnz == 0


def test_a_large_instance_is_rebuilt_and_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(instances, "LARGEST_STORED", 10)
    family, other = Gaussian(), Gaussian(seed=1).build()
    instances.save_instance(family, tmp_path)
    (file,) = tmp_path.iterdir()
    assert file.stat().st_size < 2000
    assert instances.load_instance(family, tmp_path).lp.shape == (32, 64)
    assert np.array_equal(instances.read_instance(file).lp.c, family.build().lp.c)
    monkeypatch.setattr(Gaussian, "build", lambda self: other)
    with pytest.raises(RuntimeError, match="not the LP"):
        instances.load_instance(family, tmp_path)


def test_an_instance_stored_by_an_earlier_release_opens():
    """The file is as that release left it. Never regenerate it."""
    stored = instances.read_instance(Path(__file__).parent / "stored" / "instance-v1.npz")
    assert np.allclose(stored.lp.A.toarray(), Gaussian(n=4).build().lp.A.toarray())
    assert stored.start is not None


@pytest.mark.parametrize("content", [b"", b"text", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_instance_is_refused(tmp_path, content):
    (tmp_path / "a.npz").write_bytes(content)
    with pytest.raises(ValueError, match=r"a\.npz is not an instance"):
        instances.read_instance(tmp_path / "a.npz")
