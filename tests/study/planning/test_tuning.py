"""Any field of any part can be set, and the run that is made has just that value."""

from dataclasses import replace

import pytest

import ipm
from ipm.instances import Gaussian
from ipm.methods import METHODS, FixedSigma, FractionToBoundary, MehrotraStep, PathFollowing
from ipm.study.planning import grid
from ipm.study.planning.blocks import block_axes
from ipm.study.planning.command_line import plan_sweep
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import ConfigError

RULES = """
from dataclasses import dataclass

@dataclass(frozen=True)
class Clashing:
    first: float
    r: float = 0.5
    scale: float = 1.0
    rounds: int = 1

    def __call__(self, state):
        return self.first * self.r * self.scale * len(range(self.rounds))
"""
CONFIG = """
name: clashing
method:
  _target_: ipm.methods.PathFollowing
  centring: {_target_: rules.Clashing}
  step: {_target_: ipm.methods.FractionToBoundary, r: 0.9}
"""


def expand(configs, block):
    return [spec for axes in block_axes(configs, block) for spec in grid.expand(configs, axes)]


def planned(line, folder=None):
    runs = plan_sweep(Configs(folder), line.split(), multirun=True).runs
    return [dict(spec.settings, algorithm=spec.algorithm.name) for spec in runs]


@pytest.mark.parametrize("plus", ["", "+"])
@pytest.mark.parametrize(
    "key", ["power", "algorithm.settings.power", "algorithm.method.centring.power"]
)
def test_a_field_that_no_config_repeats_is_swept_where_it_exists(here, root, plus, key):
    line = f"algorithm=tempered,mehrotra,piqp {plus}{key}=1,2"
    runs = planned(line, root / "examples" / "custom_rule")
    assert [(run["algorithm"], run.get("power")) for run in runs] == [
        ("tempered", 1),
        ("tempered", 2),
        ("mehrotra", None),
        ("piqp", None),
    ]


def test_a_block_sweeps_a_field_by_its_name(here, root):
    configs = Configs(root / "examples" / "custom_rule")
    block = {"instance": "gaussian", "algorithm": "tempered"}
    specs = expand(configs, block | {"floor": [0.1, 0.2]})
    assert [dict(spec.settings)["floor"] for spec in specs] == [0.1, 0.2]
    with pytest.raises(ConfigError, match="did you mean floor"):
        list(expand(configs, block | {"flor": 0.1}))


def test_a_built_in_methods_part_is_set_by_its_path(sweep):
    runs = sweep("algorithm=mehrotra", "algorithm.method.step.r=0.1,0.9")
    method = replace(METHODS["mehrotra"], step=MehrotraStep(0.1))
    assert list(runs.r) == [0.1, 0.9]
    assert runs.final_gap[0] == pytest.approx(
        ipm.solve(Gaussian().build().lp, method).trace[-1].gap
    )
    assert runs.final_gap[0] != runs.final_gap[1]


def test_a_path_leaves_a_namesake_in_another_part_alone():
    for run, r in zip(planned("algorithm.method.fast.step.r=0.5,0.9"), (0.5, 0.9), strict=True):
        assert (run["method.fast.step.r"], run["method.dependable.step.r"]) == (r, 0.9)


def test_fields_named_like_each_other_or_like_an_option_keep_their_values(sweep, write):
    write("mine/rules.py", RULES)
    write("mine/algorithm/clashing.yaml", CONFIG)
    line = ["first=0.2", "rounds=1e0", "algorithm.method.centring.scale=3"]
    (run,) = sweep("-cd", "mine", "algorithm=clashing", *line).itertuples()
    same = PathFollowing(centring=FixedSigma(0.2 * 0.5 * 3), step=FractionToBoundary(0.9))
    assert run.iterations == ipm.solve(Gaussian().build().lp, same).iterations
    assert (run.scale, run.settings["method.centring.scale"]) == (True, 3)


CYCLE = """
from dataclasses import dataclass

@dataclass(frozen=True)
class Cycle:
    sigmas: tuple = (0.1, 0.3)

    def __call__(self, state):
        return (self.sigmas + (0.2,))[state.iteration % len(self.sigmas)]
"""


@pytest.mark.parametrize("key", ["sigmas", "algorithm.method.centring.sigmas"])
def test_a_field_that_holds_a_tuple_is_swept_and_stays_one(sweep, write, key):
    write("mine/cycle.py", CYCLE)
    method = "{_target_: ipm.methods.PathFollowing, centring: {_target_: cycle.Cycle}}"
    write("mine/algorithm/cycle.yaml", f"name: cycle\nmethod: {method}")
    runs = sweep("-cd", "mine", "algorithm=cycle", f"{key}=[0.1,0.1],[0.5]")
    lp = Gaussian().build().lp
    same = [ipm.solve(lp, PathFollowing(centring=FixedSigma(sigma))) for sigma in (0.1, 0.5)]
    assert list(runs.iterations) == [result.iterations for result in same]
