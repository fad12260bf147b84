"""The step that passes its blockers: what it gains, what it costs, and its safeguard."""

import os
from dataclasses import replace

import numpy as np
import pytest

import ipm
from ipm.instances import Everyday, Gaussian, RealLP
from ipm.methods import (
    METHODS,
    CentralityCorrectors,
    FractionToBoundary,
    NewtonDirection,
    Overstep,
    PathFollowing,
    SecondOrderDirection,
    max_step,
    overstep,
)
from tests.solver.support import assert_agrees


def factorisations(lp, method):
    result = ipm.solve(lp, method)
    assert result.status == "optimal"
    return result.iterations + result.polishing_steps


@pytest.mark.parametrize("model", ["transport", "monotone_fit", "convex_fit"])
def test_it_saves_iterations_where_few_pairs_block(model):
    lp = Everyday(model=model, n=3000).build().lp
    assert factorisations(lp, "overstep") < factorisations(lp, "mehrotra")


def test_it_passes_the_boundary_and_lands_inside_without_a_back_solve():
    passed = []

    def watched(state, d):
        solves = state.equations.system.tally["back_solves"]
        landing = Overstep()(state, d)
        assert state.equations.system.tally["back_solves"] == solves > 0
        assert landing.point.x.min() > 0 and landing.point.s.min() > 0
        passed.append(landing.primal_step > max_step(state.x, d.x))
        return landing

    factorisations(Gaussian(n=200).build().lp, replace(METHODS["mehrotra"], step=watched))
    assert any(passed)


@pytest.mark.parametrize("start", ["mehrotra", "ones", "embedding"])
@pytest.mark.parametrize("direction", [NewtonDirection, SecondOrderDirection, CentralityCorrectors])
@pytest.mark.parametrize("step", [Overstep(), Overstep(FractionToBoundary(0.9), reach=2)], ids=str)
def test_it_composes(direction, step, start):
    lp = Everyday(model="dispatch", n=200).build().lp
    assert_agrees(ipm.solve(lp, PathFollowing(direction=direction(), step=step), start=start), lp)


@pytest.mark.skipif("IPM_DATA_DIR" not in os.environ, reason="IPM_DATA_DIR is not set")
@pytest.mark.filterwarnings("ignore:.*relaxation")
def test_without_the_safeguard_the_iterates_jam(monkeypatch):
    lp = RealLP("sienna_ptdf_12").build().lp
    guarded = factorisations(lp, "overstep")
    assert guarded < factorisations(lp, "mehrotra")
    monkeypatch.setattr(overstep, "WORTH", np.inf)
    assert ipm.solve(lp, "overstep", max_iter=guarded + 10).status != "optimal"


def test_a_step_that_the_safeguard_refuses_is_the_ordinary_one(monkeypatch):
    lp = Gaussian(n=200).build().lp
    monkeypatch.setattr(overstep, "_keeps_pace", lambda *_: [False, False])
    assert np.array_equal(ipm.solve(lp, "overstep").x, ipm.solve(lp, "mehrotra").x)


def test_reach_is_a_checked_setting():
    lp = Gaussian(n=16).build().lp
    assert ipm.solve(lp, "overstep", reach=2).settings["reach"] == 2
    with pytest.raises(ValueError, match="reach must be a number above 1"):
        ipm.solve(lp, "overstep", reach=1)


@pytest.mark.parametrize(("n", "seed"), [(15000, 2), (6000, 11), (10000, 2)])
def test_the_default_does_not_lose_to_mehrotra_on_a_convex_fit(n, seed):
    lp = ipm.instances.Everyday(model="convex_fit", n=n, seed=seed).build().lp
    auto, plain = ipm.solve(lp), ipm.solve(lp, "mehrotra")
    assert auto.verified and len(auto.attempts) == 1
    assert auto.iterations <= 1.2 * plain.iterations
    assert ipm.solve(lp, "overstep").verified
