"""Round-off in the data: entries that should be zero, and sums that should agree."""

import os
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import ipm
from ipm.check.round_off import round_off_entries
from ipm.formats import read_model
from ipm.instances import NetlibSet, Sparse
from ipm.verify import verify_infeasible, verify_optimal
from tests.solver.rounded import histograms, in_other_units, transport, with_round_off

INF = np.inf
CASES = Path(__file__).with_name("rounded_cases")
SOLAR_OPTIMUM = 453393.284311
needs_netlib = pytest.mark.skipif(not os.environ.get("IPM_DATA_DIR"), reason="needs IPM_DATA_DIR")


def test_round_off_is_dropped_with_one_warning_that_says_where():
    lp = read_model(CASES / "solar_profile.mps")
    with pytest.warns(UserWarning, match=r"1 of .*smax\[north,18\], cap\[north,solar\]") as caught:
        result = ipm.solve(lp)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.objective == pytest.approx(SOLAR_OPTIMUM) and len(result.attempts) == 1
    assert verify_optimal(lp, result.x, result.row_duals).ok


@pytest.mark.parametrize("algorithm", ["auto", "mehrotra"])
@pytest.mark.filterwarnings("error")
def test_presolve_forces_no_column_by_an_entry_that_is_kept(algorithm):
    result = ipm.solve(read_model(CASES / "solar_profile.mps"), algorithm, keep_round_off=True)
    assert result.objective == pytest.approx(SOLAR_OPTIMUM) and len(result.attempts) == 1


@pytest.mark.parametrize("side", [0.0, 5.0])
@pytest.mark.parametrize("entry", [1e-16, 1e-13, 1e-11])
def test_a_tiny_entry_leaves_its_column_free_to_move(entry, side):
    lp = ipm.LinearProgram(
        [1, 1], [[1, -entry], [1, 1]], [-INF, side + 1], [side, INF], [side, 0], [INF, 2000]
    )
    result = ipm.solve(lp, "mehrotra", keep_round_off=True)
    assert result.objective == pytest.approx(side + 1) and len(result.attempts) == 1


@needs_netlib
@pytest.mark.parametrize("member", NetlibSet(max_nonzeros=3000).members(), ids=lambda m: m.name)
@pytest.mark.filterwarnings("ignore:.*round-off")
def test_netlib_keeps_its_optima_under_round_off(member):
    instance = member.build()
    result = ipm.solve(with_round_off(instance.lp))
    assert result.objective == pytest.approx(instance.reference_objective, rel=1e-6)
    assert result.iterations <= 2 * ipm.solve(instance.lp).iterations
    assert round_off_entries(in_other_units(instance.lp)) is None


@pytest.mark.parametrize("seed", range(5))
def test_small_units_are_no_round_off(seed):
    lp = Sparse(n=60, seed=seed).build().lp
    scaled = in_other_units(lp, seed, decades=9)
    assert abs(scaled.A.data).min() < 1e-20 * abs(scaled.A.data).max()
    assert round_off_entries(scaled) is None


def test_an_entry_that_turns_out_to_matter_is_brought_back():
    """Without its 1e-13, the first row would keep x at zero."""
    lp = ipm.LinearProgram([-1, 0], [[1, -1e-13], [0, 1]], [-INF, 1e13], [0, 1e13])
    with pytest.warns(UserWarning, match="round-off"):
        result = ipm.solve(lp)
    assert result.objective == pytest.approx(-1)
    assert result.attempts[-1].name.startswith("with its round-off")


def test_multiple_precision_keeps_every_entry():
    lp = ipm.LinearProgram([-1, 0], [[1, -1e-17], [0, 1]], -INF, [0, 1])
    with warnings.catch_warnings(action="error"):
        result = ipm.solve(lp, precision=200, tol=1e-30)
    assert float(result.objective) == pytest.approx(-1e-17, rel=1e-6, abs=0)


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
@pytest.mark.filterwarnings("ignore:.*round-off")
def test_round_off_undoes_no_certificate(status):
    A, sides = {
        "infeasible": ([[1, -1e-16], [1, 1]], [-1, INF]),
        "unbounded": ([[1, 1e-16], [1, -1]], [1, 1]),
    }[status]
    lp = ipm.LinearProgram([0, -1], A, [-INF, 0 if status == "infeasible" else -INF], sides)
    assert ipm.solve(lp).status == status


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("algorithm", ["auto", "hsd"])
def test_our_own_optimum_is_feasible(seed, algorithm):
    rng = np.random.default_rng(seed)
    A = rng.uniform(0, 9, (4, 8))
    b, c = A @ rng.uniform(0, 1000, 8), rng.normal(size=8)
    first = ipm.solve(ipm.LinearProgram(c, A, b, b, 0, 1000))
    again = ipm.solve(ipm.LinearProgram(c, A, b, b, first.x, first.x), algorithm)
    assert again.status == "optimal" and np.array_equal(again.x, first.x)


def test_bounds_may_cross_by_round_off():
    assert ipm.solve(ipm.LinearProgram([1], [], [], [], 0.1 + 0.2, 0.3)).x == pytest.approx([0.3])
    assert ipm.solve(ipm.LinearProgram([1], [], [], [], 0.3001, 0.3)).status == "infeasible"


def test_thin_tails_ask_for_no_more_digits_than_the_bulk():
    result = ipm.solve(read_model(CASES / "thin_tails.lp"))
    assert result.objective == pytest.approx(4.847374637022663) and len(result.attempts) == 1


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("seed", range(8))
def test_transport_between_histograms(seed, dtype):
    lp, optimum = transport(*histograms(seed, dtype))
    result = ipm.solve(lp)
    assert result.status == "optimal" and result.objective == pytest.approx(optimum, rel=1e-5)
    assert result.x.min() >= 0


@pytest.mark.parametrize("excess", np.geomspace(1e-10, 1e-5, 21))
@pytest.mark.parametrize("presolve", [True, False])
def test_feasible_and_infeasible_exclude_each_other(excess, presolve):
    """x₁ + x₂ is at most 1, and at least 1 + excess. The best point splits the difference."""
    lp = ipm.LinearProgram([1, 2], [[1, 1], [1, 1]], [-INF, 1 + excess], [1, INF])
    best = np.array([1 + excess / 2, 0])
    is_feasible = verify_optimal(lp.without_objective(), best, np.zeros(2)).ok
    proof = verify_infeasible(lp, np.array([-1.0, 1.0]))
    assert is_feasible != proof.ok
    result = ipm.solve(lp, presolve=presolve)
    assert result.status == ("optimal" if is_feasible else "infeasible")
    if proof.ok:
        assert 0 < float(re.search(r"by (\S+) or more", result.message)[1]) <= 0.53 * excess
        assert result.verification.margin > 1


def test_the_tolerance_says_what_is_infeasible():
    lp = ipm.LinearProgram([1, 2], [[1, 1], [1, 1]], [-INF, 1 + 1e-9], [1, INF])
    assert ipm.solve(lp).status == "optimal"
    assert ipm.solve(lp, tol=1e-11).status == "infeasible"
