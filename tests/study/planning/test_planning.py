import pytest

from ipm.cli.sweep import main
from ipm.instances import Staircase
from ipm.methods import METHODS
from ipm.study.execution.peer_codes import PEERS
from ipm.study.execution.workflow import StudyJobs
from ipm.study.planning import grid
from ipm.study.planning.blocks import block_axes, experiment_grids
from ipm.study.planning.command_line import plan_sweep
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import ConfigError
from ipm.study.planning.plan import Plan


def expand(configs, block):
    return [spec for axes in block_axes(configs, block) for spec in grid.expand(configs, axes)]


def runs(line):
    return list(plan_sweep(Configs(), line.split(), multirun=True).runs)


def test_every_method_and_peer_has_a_config():
    assert {*METHODS, *PEERS} <= set(Configs().names("algorithm"))


def test_an_ignored_setting_makes_no_duplicate():
    planned = runs("algorithm=long_step,infeasible,short_step,piqp sigma=0.05,0.1,0.3 r=0.9,0.99")
    names = [spec.algorithm.name for spec in planned]
    assert {name: names.count(name) for name in names} == {
        "long_step": 3,
        "infeasible": 6,
        "short_step": 1,
        "piqp": 1,
    }


def test_a_default_spelt_out_is_the_same_run():
    line = "algorithm=infeasible sigma=null,0.1 big_m=10,100 instance.m=null,32 time_limit=5,9"
    (spec,) = runs(line)
    assert spec.time_limit == 9


def test_a_sweep_and_an_experiment_describe_a_run_alike():
    block = {"algorithm": "long_step", "instance": "sparse", "instance.n": 20, "gamma": 0.01}
    assert list(expand(Configs(), block)) == runs(" ".join(f"{k}={v}" for k, v in block.items()))


def test_an_instance_setting_applies_to_the_families_that_have_it():
    planned = runs("instance=gaussian,klee_minty instance.n=8,16 instance.seed=range(2)")
    assert [spec.instance.size for spec in planned] == [8, 8, 16, 16, 4130]


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("algorithm=mty", "given"),
        ("algorithm=newton", "given"),
        ("algorithm=barrier", "given"),
        ("algorithm=mty instance=infeasible_random", "embedding"),
        ("algorithm=mty start=big_m", "big_m"),
        ("algorithm=infeasible", "mehrotra"),
        ("algorithm=infeasible start=given", "given"),
        ("algorithm=hsd start=given", "embedding"),
    ],
)
def test_which_start_is_in_force(line, start):
    assert dict(runs(line)[0].settings)["start"] == start


def test_a_block_sweeps_its_lists_and_thins_the_seeds_at_the_largest_size():
    block = {"instance": "gaussian", "instance.n": [[8], 16], "algorithm": "infeasible"}
    block |= {"seeds": 3, "seeds_at_largest": 1, "algorithm.settings.r": [0.5, 0.9]}
    found = [
        (s.instance.n, s.instance.seed, dict(s.settings)["r"]) for s in expand(Configs(), block)
    ]
    assert found == [(n, k, r) for n, k in [(8, 0), (8, 1), (8, 2), (16, 0)] for r in (0.5, 0.9)]
    assert not list(expand(Configs(), block | {"enabled": False}))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-m algorithm=long_step sigma=0.1,1.5", "sigma"),
        ("-m algorithm=short_step sigma=1.5", "sigma"),
        ("-m algorithm=mty,simplex", "no algorithm 'simplex'"),
        ("sigma=0.1,0.2", "add -m"),
        ("sigam=0.1", "did you mean sigma"),
        ("+sigam=0.1", "did you mean sigma"),
        ("tol=small", "tol"),
        ("tol=-1", "tol"),
        ("stop=never", "stop"),
        ("instance.n=3.5", "whole number"),
        ("instance.size=4", "instance.size"),
        ("+instance.size=4", "size"),
        ("algorithm=mty start=ones", "feasible start"),
        ("algorithm=mty start=given instance=netlib", "comes with none"),
        ("algorithm=mty +algorithm.settings.r=0.5", "no setting 'r'"),
        ("instance=folder", "instance.path"),
        ("instance=folder instance.path=nowhere", "not a folder"),
        ("instance=netlib instance.names=afiro", "IPM_NETLIB_DIR"),
        ("hydra/launcher=nothing", "nothing"),
        ("--config-dir nowhere", "does not exist"),
        ("sigma", "key=value"),
        ("n=16", "did you mean instance.n?"),
        ("seeds=3", "did you mean instance.seed?"),
        ("algorithm.sigma=0.3", "did you mean sigma?"),
        ("algorithm=mehrotra algorithm.method.step.rr=0.5", "did you mean step.r?"),
        ("algorithm=mehrotra algorithm.method.step.r=2", "between 0 and 1"),
        ("algorithm=mehrotra algorithm.method.step.r=far", "must be a number"),
        ("instance.n=1000000000", "the limit is 8 GB"),
        ("instance=sparse instance.per_column=1e9", "the limit is 8 GB"),
        ("-m instance.seed=range(1000000000)", "the limit is 200,000"),
        ("-m +instance.seed=shuffle(range(1e12))", "the limit is 200,000"),
        ("-m instance.seed=range(1000) instance.n=range(4,1004)", "1,000,000 runs"),
        ("-m instance.seed=range(0,5,0)", "no end"),
    ],
)
def test_a_bad_sweep_gets_one_line_before_any_work(here, capsys, line, cause):
    assert main(line.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert not list(here.iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"study": "huge"}, "no study 'huge'"),
        ({"study": "smoke", "seed": 3}, "did you mean seeds"),
        ({"study": "smoke", "experiments": ["nothing"]}, "no experiment 'nothing'"),
        ({"study": "smoke", "time_limit": -1}, "time_limit"),
        ({"study": "smoke", "sigma": 1.5}, "sigma"),
        ({"study": "smoke", "seeds": 10**9}, "the limit is 200,000"),
        ({"study": "smoke", "middle_n": 1e9}, "the limit is 8 GB"),
        ({"study": "smoke", "results": ""}, "results is empty"),
    ],
)
def test_a_bad_study_is_refused(here, options, cause):
    with pytest.raises(ConfigError, match=cause):
        StudyJobs(options)


def test_a_whole_number_may_be_written_as_a_power():
    assert runs("instance.n=1e3 max_iter=1e2") == runs("instance.n=1000 max_iter=100")
    block = {"instance": "gaussian", "instance.n": [1e1, 1e2], "algorithm": "auto"}
    specs = expand(Configs(), block | {"seeds": 2.0, "seeds_at_largest": 1.0})
    assert [spec.instance.label.split()[1] for spec in specs] == ["n=10", "n=10", "n=100"]


@pytest.mark.parametrize("name", ["2026_12", "1.10", "1e3", "007", "true"])
def test_a_folder_named_like_a_number_keeps_its_name(sweep, write, model, here, name):
    write(f"{name}/a.mps", model)
    runs = sweep("instance=folder", f"instance.path={name}", f"hydra.sweep.dir={name}")
    assert list(runs.status) == ["optimal"]
    assert (here / name / "runs.csv").exists()


def test_the_limits_can_be_moved(monkeypatch):
    monkeypatch.setenv("IPM_MAX_INSTANCE_GB", "100")
    assert runs("instance.n=50000")[0].instance.n == 50000
    monkeypatch.setenv("IPM_MAX_RUNS", "50")
    with pytest.raises(ConfigError, match="the limit is 50;"):
        runs("instance=netlib")
    monkeypatch.setenv("IPM_MAX_RUNS", "many")
    with pytest.raises(ConfigError, match="IPM_MAX_RUNS must be a positive number"):
        runs("instance.n=8")


def test_an_instance_past_the_limit_is_not_built_in_python_either():
    with pytest.raises(ValueError, match="IPM_MAX_INSTANCE_GB"):
        Staircase(n=10**9).build()


def test_a_users_config_is_never_silently_hidden(write):
    write("mine/algorithm/mty.yaml", "name: mty")
    with pytest.raises(ConfigError, match="rename it"):
        Configs("mine")


@pytest.mark.parametrize("name", Configs().names("study"))
def test_a_job_reads_back_the_runs_that_were_planned(here, name):
    for plan in StudyJobs({"study": name}).plans.values():
        (here / "plan.yaml").write_text(plan.text)
        read = Plan.read(here / "plan.yaml")
        batched = [spec.run_id for part in read.parts.values() for spec in part.runs]
        assert sorted(batched) == sorted({row.spec.run_id for row in plan.rows})
        assert read.text == plan.text


def test_a_block_hands_its_keys_to_the_blocks_inside_it():
    inner = [{"instance": "gaussian"}, {"instance": "sparse", "sigma": 0.3}]
    experiment = {"blocks": [{"algorithm": "infeasible", "sigma": 0.2, "blocks": inner}]}
    configs = Configs()
    plan = Plan(configs, list(experiment_grids(configs, configs.compose(), "nested", experiment)))
    found = [(spec.instance.family, dict(spec.settings)["sigma"]) for spec in plan.runs]
    assert found == [("gaussian", 0.2), ("sparse", 0.3)]


def test_a_value_may_refer_to_a_swept_one():
    planned = runs("algorithm=infeasible sigma=0.5,0.6 r=${sigma} instance.n=8")
    assert [dict(spec.settings)["r"] for spec in planned] == [0.5, 0.6]


def test_a_study_file_of_an_earlier_release_plans_the_same_runs(write, root):
    """The file is as it was released. Never edit it."""
    write("mine/study/old.yaml", (root / "tests/study/planning/default-60c36d4.yaml").read_text())
    plans = StudyJobs({"study": "old", "config_dir": "mine"}).plans.values()
    assert len({spec.run_id for plan in plans for spec in plan.runs}) == 11_979
