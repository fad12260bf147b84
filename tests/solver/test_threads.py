"""A solve manages BLAS's threads, and leaves the caller's as it found them."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that it is counted)
from threadpoolctl import threadpool_info, threadpool_limits

import ipm
from ipm.instances import Everyday, Gaussian
from ipm.linalg import system
from ipm.support.threads import dense_panels, single_threaded

LP = Gaussian(n=60).build().lp


def counts():
    """A peer may have loaded a BLAS that has no threads at all."""
    found = [own for own in threadpool_info() if own.get("threading_layer") != "disabled"]
    return {own["num_threads"] for own in found if own["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def three_threads():
    with threadpool_limits(3, "blas"):
        yield
        assert counts() == {3}


def test_a_solve_runs_on_one_thread_even_if_it_raises():
    def callback(_):
        raise LookupError(counts())

    with pytest.raises(LookupError, match=r"\{1\}"):
        ipm.solve(LP, callback=callback)


def test_the_last_of_several_python_threads_restores_the_setting():
    inside, first_has_ended, seen = threading.Barrier(2), threading.Event(), []

    def solve(is_first):
        def callback(progress):
            if progress.row.iteration == 0:
                inside.wait(60)
                assert is_first or first_has_ended.wait(60)
            seen.append(counts())

        result = ipm.solve(LP, callback=callback)
        first_has_ended.set()
        return result.objective

    with ThreadPoolExecutor(2) as pool:
        assert len(set(pool.map(solve, [True, False]))) == 1
    assert all(own == {1} for own in seen)


def test_only_large_panels_get_the_threads(monkeypatch):
    with single_threaded(2):
        with dense_panels():
            assert counts() == {2}
        assert counts() == {1}
    entered = []
    monkeypatch.setattr(system, "dense_panels", lambda: entered.append(1) or dense_panels())
    ipm.solve(LP, threads=2)
    assert not entered
    monkeypatch.setattr(system, "WORTH_THREADS", 0)
    assert ipm.solve(LP, threads=2).verified and entered


def test_the_answer_does_not_depend_on_the_callers_threads():
    lp = Gaussian(n=600).build().lp
    with threadpool_limits(1, "blas"):
        alone = ipm.solve(lp)
    assert (ipm.solve(lp).x == alone.x).all()


def test_explain_runs_on_one_thread():
    seen = []
    ipm.explain(Everyday(n=100).build().lp, progress=lambda _: seen.append(counts()))
    assert seen and all(own == {1} for own in seen)
