import pytest

from ipm.support import memory

JOB = "slurm/uid_0/job_7"


@pytest.mark.parametrize(
    ("membership", "file"),
    [
        (f"0::/{JOB}/step_0", f"{JOB}/memory.max"),
        (f"5:cpu:/\n4:memory:/{JOB}/step_0", f"memory/{JOB}/memory.limit_in_bytes"),
        ("4:memory:/docker/unseen", "memory/memory.limit_in_bytes"),
        ("0::/", "memory.max"),
    ],
)
def test_the_limit_of_any_group_above_the_process_holds(tmp_path, monkeypatch, membership, file):
    for name, text in {
        file: "123456",
        f"{JOB}/step_0/memory.max": "max",
        "own": membership,
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "GROUPS", tmp_path)
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "own")
    assert memory._machine_limit.__wrapped__() == 123456
