"""Each way to recover has a problem that needs it, and a solve tells which it took."""

from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp

import ipm
from tests.solver import badly_scaled, hard_qps
from tests.solver.layers import REMOVALS
from tests.solver.oracle import exact_answer
from tests.solver.qp_oracle import exact_qp_answer

# Round-off decides which of its problems need a layer, so each has several where several are known.
NEEDED_BY = {
    "precise": ("auto", {"huge_bounds": [1443], "large_sides": [427, 1071, 1091, 1631, 1867]}),
    "precise embedding": ("auto", {"huge_bounds": [295], "large_sides": [1073]}),
    "certificate": ("auto", {"contradiction": [21, 26, 110]}),
    "precise, on a QP": ("auto", {"svm_dual": [3], "valley": [84]}),
    "far bounds": ("auto", {"huge_bounds": [37, 399]}),
    "polishing": ("auto", {"valley": [66, 98]}),
    "polishing in 32 digits": ("mehrotra", {"large_sides": [340, 1472, 1804]}),
    "polishing's correction": ("auto", {"valley": [38, 84, 164]}),
    "polishing a rounded point": ("auto", {"valley": [38, 84]}),
    "32 digits in mid-solve": ("mehrotra", {"planted_ray": [149, 372], "large_sides": [1803]}),
    "the verifier's further digits": ("auto", {"valley": [46, 98]}),
}
DECIDED = ("optimal", "infeasible", "unbounded")


def problem(kind, seed):
    if kind in hard_qps.FAMILIES:
        return (qp := hard_qps.hard_qp(kind, seed)), exact_qp_answer(qp)
    return (lp := badly_scaled.badly_scaled_lp(kind, seed)), exact_answer(lp)


@pytest.mark.parametrize("layer", NEEDED_BY)
def test_each_layer_has_a_problem_that_fails_without_it(layer, monkeypatch):
    algorithm, seeds = NEEDED_BY[layer]
    problems = [problem(kind, seed) for kind in seeds for seed in seeds[kind]]
    statuses = [ipm.solve(lp, algorithm).status for lp, _ in problems]
    for status, (_, truth) in zip(statuses, problems, strict=True):
        assert status == truth.status or status not in DECIDED
    solved = [lp for (lp, _), status in zip(problems, statuses, strict=True) if status in DECIDED]
    REMOVALS[layer](monkeypatch)
    assert any(ipm.solve(lp, algorithm).status not in DECIDED for lp in solved)


def test_the_embedding_spares_an_lp_the_dear_attempts_in_32_digits(monkeypatch):
    lp, truth = problem("growth", 4)
    result = ipm.solve(lp)
    assert result.status == truth.status
    assert [attempt.name for attempt in result.attempts] == ["fast", "embedding"]
    REMOVALS["embedding"](monkeypatch)
    assert ipm.solve(lp, max_iter=result.iterations + 5).status == "iteration_limit"


def test_rows_of_low_rank_need_more_regularisation(monkeypatch):
    rng = np.random.default_rng(0)
    A = rng.uniform(1, 2, (200, 5)) @ rng.uniform(1, 2, (5, 400))
    lp = ipm.LinearProgram.standard(A, A.sum(axis=1), rng.uniform(1, 2, 400))
    assert ipm.solve(lp, "infeasible").status == "optimal"
    REMOVALS["more regularisation"](monkeypatch)
    assert ipm.solve(lp, "infeasible").status == "numerical_failure"


def test_a_convex_fit_creeps_unless_it_is_lifted(monkeypatch):
    n = 3000
    data = np.sqrt(np.linspace(0, 1, n)) + 0.1 * np.sin(np.arange(1, n + 1))
    bends = sp.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    qp = ipm.QuadraticProgram(sp.eye_array(n), -data, bends, 0, np.inf, -np.inf)
    assert ipm.solve(qp, max_iter=40).status == "optimal"
    REMOVALS["lifting"](monkeypatch)
    assert ipm.solve(qp, max_iter=40).status == "iteration_limit"


def test_an_answer_of_presolve_that_does_not_verify_is_sought_again_without_it():
    results = [ipm.solve(problem("contradiction", seed)[0], "mehrotra") for seed in (2, 18, 42)]
    results.append(ipm.solve(problem("large_sides", 1073)[0], "mehrotra"))
    assert any(r.attempts[0].name == "presolve" and r.status in DECIDED for r in results)


def test_the_result_and_the_callback_tell_of_every_attempt():
    notes = []
    result = ipm.solve(problem("growth", 4)[0], callback=lambda seen: notes.extend(seen.notes))
    first, last = result.attempts
    assert (first.status, last.status) == ("numerical_failure", result.status)
    assert first.iterations + last.iterations == result.iterations
    assert f"Attempt 1 (fast) ended: {first.message}" in notes
    assert result.events["restarts"] == 1


def test_no_iteration_is_skipped_without_a_word():
    seen = []
    ipm.solve(problem("huge_bounds", 1443)[0], callback=seen.append)
    pairs = pairwise(seen)
    skips = [after for before, after in pairs if after.row.iteration > before.row.iteration + 1]
    assert skips
    assert all("is repeated with" in " ".join(after.notes) for after in skips)


def test_a_far_bound_comes_back_once_it_matters():
    lp = ipm.LinearProgram([-1, 0], [[1, -2], [1, -3]], -np.inf, [1, 2], 0, [1e12, np.inf])
    result = ipm.solve(lp)
    assert result.objective == pytest.approx(-1e12, rel=1e-8)
    assert "left out" in result.attempts[0].message
