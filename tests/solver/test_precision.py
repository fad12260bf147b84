"""The same loop and methods in multiple precision. Any rounding to a double is an error here."""

import math
import pickle
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import gmpy2
import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from ipm.arithmetic.multiple import Multiple
from ipm.arithmetic.text import parse_real
from ipm.instances import Gaussian, KleeMinty, LongAndWinding, Planted, PlantedQP, Staircase
from ipm.methods import METHODS, PathFollowing
from tests.solver.badly_scaled import FAMILIES, badly_scaled_lp
from tests.solver.oracle import exact_answer
from tests.solver.support import ALL_METHODS, KINDS, assert_agrees, random_lp

pytestmark = pytest.mark.filterwarnings("error")
CASES = Path(__file__).parent / "hard_cases"


def exact(value):
    return Fraction(*value.as_integer_ratio())


def winding(depth, algorithm, factor=1, **keywords):
    family = LongAndWinding(depth)
    instance, bits = family.build(), factor * family.precision
    keywords |= {"start": instance.start, "stop": "gap", "tol": family.size, "precision": bits}
    return ipm.solve(instance.lp, algorithm, **keywords)


@pytest.mark.parametrize("algorithm", ALL_METHODS)
@pytest.mark.parametrize("given", [False, True])
def test_at_53_bits_the_methods_match_the_doubles(algorithm, given):
    instance = (Gaussian(6) if given else Staircase(8)).build()
    keywords = {"start": instance.start} if given else {"presolve": False}
    double = ipm.solve(instance.lp, algorithm, tol=1e-6, **keywords)
    multiple = ipm.solve(instance.lp, algorithm, tol=1e-6, precision=53, **keywords)
    assert (multiple.status, multiple.iterations) == ("optimal", double.iterations)
    gaps = [[float(row.gap) for row in result.trace] for result in (double, multiple)]
    np.testing.assert_allclose(*gaps, rtol=1e-3)


@pytest.mark.parametrize(("depth", "count"), [(2, 23), (3, 49), (4, 103)])
def test_the_winding_counts_of_mty_do_not_depend_on_the_bits(depth, count):
    first, second = (winding(depth, "mty", factor, monitors=True) for factor in (1, 2))
    assert first.verified
    assert first.iterations == second.iterations == pytest.approx(count, abs=2)
    assert all(r.checks == r.steps and not r.violations for r in first.monitors.values())


def test_53_bits_hold_no_feasible_start_from_depth_3_on():
    instance = LongAndWinding(depth=3).build()
    with pytest.raises(ValueError, match="needs a feasible start"):
        ipm.solve(instance.lp, "mty", start=instance.start, stop="mu", tol=1, precision=53)


def test_the_winding_data_and_start_are_not_rounded():
    instance = LongAndWinding(8).build()
    x, y, s = instance.start
    assert instance.lp.c[0] == 10**512 and instance.lp.A.toarray().min() == -(10**256)
    assert max(abs(x * s / 10**512 - 1)) < Fraction(1, 10**2000)
    assert max(abs((instance.lp.c - instance.lp.A.T @ y) / s - 1)) < Fraction(1, 10**1000)
    result = winding(8, "mty", max_iter=3)
    assert 10**400 < result.trace[-1].mu < result.trace[0].mu
    assert pickle.loads(pickle.dumps(result)).trace[-1].mu == result.trace[-1].mu
    for refused in (ipm.solve, lambda lp: ipm.write_mps(lp, "unwritten.mps")):
        with pytest.raises(ValueError, match=r"1.000e\+512, which is beyond the range of a double"):
            refused(instance.lp)


@pytest.mark.parametrize("algorithm", ["auto", "mty", "hsd", "infeasible"])
@pytest.mark.parametrize("size", [1, 10**400, Fraction(1, 10**400)], ids=["1", "huge", "tiny"])
def test_fractions_of_any_size_get_every_digit(algorithm, size):
    A, b = [[Fraction(1, 3), Fraction(1, 7), 1]], [size * Fraction(2, 11)]
    lp = ipm.LinearProgram.standard(A, b, [Decimal("0.1"), Decimal("0.3"), 1])
    tol = Fraction(1, 10**60) * min(size, 1)
    result = ipm.solve(lp, algorithm, tol=tol, precision=1700)
    assert result.verified
    assert abs(exact(result.objective) / (size * Fraction(6, 110)) - 1) < Fraction(1, 10**58)
    assert ipm.verify.verify_optimal(lp, result.x, result.row_duals, tol).ok
    moved = result.x * (1 + Fraction(1, 10**50))
    assert not ipm.verify.verify_optimal(lp, moved, result.row_duals, Fraction(1, 10**60)).ok


def test_fractions_are_still_doubles_to_all_else_and_a_later_change_counts():
    lp = ipm.LinearProgram([Fraction(1, 3), Fraction(2, 3)], [[1, 1]], 1, 1)
    assert lp.c.dtype == lp.A.dtype == float
    lp.c[1] = 0.25
    assert abs(ipm.solve(lp, precision=200, tol=1e-40).objective - 0.25) < 1e-39


def test_a_file_means_its_decimals(tmp_path):
    (file := tmp_path / "a.lp").write_text("min\n 0.1 x\nst\n 0.3 x >= 0.7\nend\n")
    result = ipm.solve(ipm.read_lp(file), precision=200, tol=1e-45)
    assert abs(exact(result.objective) - Fraction(7, 30)) < 1e-44


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_every_status_is_reached(kind, seed):
    lp = random_lp(kind, seed)
    assert_agrees(ipm.solve(lp, ("auto", "hsd", "mty", "long_step")[seed % 4], precision=120), lp)


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("seed", [0, 3])
def test_badly_scaled_lps_get_their_exact_answers(kind, seed):
    lp = badly_scaled_lp(kind, seed)
    result, truth = ipm.solve(lp, precision=200, tol=1e-20), exact_answer(lp)
    assert result.status == truth.status
    if truth.status == "optimal":
        assert float(result.objective) == pytest.approx(truth.objective, rel=1e-14, abs=1e-14)


def test_a_qp_multiplicities_other_starts_and_finite_termination():
    qp, cube, planted = PlantedQP(8).build(), KleeMinty(3).build(), Planted(8).build()
    result = ipm.solve(qp.lp, precision=150, tol=1e-30)
    assert result.verified and result.verification.gap_error < 1e-30
    assert float(result.objective) == pytest.approx(qp.reference_objective)
    keywords = {"start": cube.start, "multiplicity": cube.multiplicity}
    counts = {ipm.solve(cube.lp, "mty", precision=p, **keywords).iterations for p in (None, 100)}
    assert len(counts) == 1
    for start in ("big_m", "two_phase", "ones"):
        assert ipm.solve(Gaussian(6).build().lp, "infeasible", start=start, precision=90).verified
    result = ipm.solve(planted.lp, "mehrotra", finite_termination=True, precision=150)
    assert list(result.partition.columns) == list(planted.partition)


@dataclass(frozen=True)
class RootOfEvenness:
    root: object

    def __call__(self, state):
        return 0.5 - 0.4 * self.root(state.products.min()) / self.root(state.mu)


def test_a_users_rule_runs_and_cannot_round_in_silence():
    def own(root):
        return replace(METHODS["infeasible"], centring=RootOfEvenness(root))

    assert isinstance(own(np.sqrt), PathFollowing) and winding(3, own(np.sqrt)).verified
    with pytest.warns(UserWarning, match="416 bits was rounded to a double") as caught:
        winding(3, own(math.sqrt))
    assert {warning.filename for warning in caught} == {__file__}
    with pytest.raises(OverflowError, match="too large for a double"):
        winding(8, own(math.sqrt))
    assert winding(2, "mty", callback=lambda progress: float(progress.row.mu) < 0).verified


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"precision": 8}, "16 to 100,000 bits"),
        ({"precision": 64.5}, "whole number"),
        ({"precision": 64, "presolve": True}, "presolve cannot be combined with precision"),
        ({"precision": 64, "backend": "lu"}, "works in doubles"),
        ({"tol": Fraction(1, 10**400)}, "needs precision"),
    ],
)
def test_what_cannot_be_done_is_refused(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        ipm.solve(Gaussian(6).build().lp, **keywords)


def test_a_large_lp_is_refused():
    with pytest.raises(ValueError, match="at most 500 rows and columns"):
        ipm.solve(Staircase(600).build().lp, precision=64)


def test_the_first_root_is_found_among_roots_of_any_size():
    numbers = Multiple(3000)
    a, b, c, d = numbers.array([Fraction(3, 10**500), 7, 10**300, -2])
    assert abs(numbers.first_root(np.poly(np.array([c, a, d, b]))) / a - 1) < 1e-16
    assert numbers.first_root(numbers.array([1, 0, 1])) == math.inf


def test_a_rule_may_clip_choose_and_test_before_it_takes_a_root():
    def centring(state):
        ratios = state.products / state.mu
        assert np.isfinite(ratios).all() and not np.isnan(state.affine.x).any()
        logs = np.log(np.where(ratios > 1, ratios, 1.0))
        return 0.1 * np.sqrt(np.clip(ratios, 0.9, 1.1)).min() + 0.01 * np.tanh(logs).mean()

    lp, method = Gaussian(8).build().lp, replace(METHODS["infeasible"], centring=centring)
    counts = {ipm.solve(lp, method, precision=bits).iterations for bits in (None, 200)}
    assert len(counts) == 1


@pytest.mark.parametrize(
    "A", [sp.csr_array(np.array([[2**60 + 1]])), np.array([[2**60 + 1]]), [[Decimal(2**60 + 1)]]]
)
def test_large_integers_are_not_rounded_in_any_container(A):
    lp = ipm.LinearProgram([1], A, 2**60, 2**60)
    result = ipm.solve(lp, precision=300, tol=Decimal("1e-60"))
    assert abs(exact(result.x[0]) - Fraction(2**60, 2**60 + 1)) < 1e-55


def test_mixed_data_that_doubles_could_take_still_are_doubles():
    c, upper = [np.array(1.0), Fraction(2), Decimal("1e-400")], [np.float32(5), Decimal("1e999"), 1]
    lp = ipm.LinearProgram(c, [[1, 2, 0]], 1, 2, 0, upper)
    assert (lp.c.tolist(), lp.col_upper.tolist()) == ([1, 2, 0], [5, math.inf, 1])
    assert ipm.solve(lp).objective == pytest.approx(1)
    with pytest.raises(ValueError, match="linprog works in doubles"):
        ipm.linprog([1, 2], A_eq=[[1, 1]], b_eq=[1], options={"precision": 100})


def far_beyond_doubles():
    """Every digit of a solve, and of what a user may do with its result."""
    third = gmpy2.mpfr(gmpy2.mpq(1, 3), 90, gmpy2.context())
    lp = ipm.LinearProgram.standard([[Fraction(1, 3), 1]], [10**400], [1, 7])
    result = ipm.solve(lp, precision=1600, tol=Fraction(1, 10**50))
    assert abs(result.objective / (3 * 10**400) - 1) < 1e-49
    by_roots, x = winding(2, "mty"), result.x[0]
    nan, small = (x - x) / 0, x / 10**720
    return [
        *map(str, [*result.x, *by_roots.x, parse_real("1.1e400"), repr(result), f"{x:.3e}"]),
        *(float(x), float(x / 10**401), float(small), nan < 1, nan == nan, nan != nan),
        ipm.LinearProgram([third], [[1]], 0, 1).c[0],
    ]


TRAPS = ("underflow", "overflow", "inexact", "invalid", "erange", "divzero")
CONTEXTS = {
    "double": gmpy2.ieee(64),
    "single": gmpy2.ieee(32),
    "coarse and upwards": gmpy2.context(precision=10, round=gmpy2.RoundUp),
    "trapping": gmpy2.context(**{f"trap_{name}": True for name in TRAPS}),
}


@pytest.mark.parametrize("context", CONTEXTS.values(), ids=CONTEXTS)
def test_the_callers_gmpy2_context_changes_nothing(context):
    expected = far_beyond_doubles()
    with gmpy2.context(context):
        assert far_beyond_doubles() == expected
        assert gmpy2.get_context().precision == context.precision


def test_a_quotient_has_all_its_bits():
    """gmpy2 2.2 rounded it to 53."""
    assert abs(exact(Multiple(200).number(1) / 3) - Fraction(1, 3)) < Fraction(1, 2**200)


@pytest.mark.parametrize(("bits", "angle"), [(32, 2.0**-28), (48, 2.0**-45), (20, 2.0**-44)])
def test_few_bits_call_no_bounded_lp_unbounded(bits, angle):
    lp = ipm.LinearProgram([-1, 0], [[1, -1], [-1, 1 + angle]], -np.inf, [1, 1])
    assert ipm.solve(lp, precision=bits).status != "unbounded"


@pytest.mark.parametrize(("change", "is_optimal"), [(-1, False), (0, True), (1, True)])
def test_convexity_is_judged_in_the_precision_of_the_solve(change, is_optimal):
    qp = ipm.QuadraticProgram([[1, 1], [1, 1 + Fraction(change, 10**30)]], [0, 0])
    assert (ipm.solve(qp, precision=256, tol=1e-40).status == "optimal") == is_optimal
