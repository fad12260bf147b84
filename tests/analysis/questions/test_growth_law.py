"""Log n against its rivals, on counts that follow known laws."""

import itertools

import numpy as np
import pytest

from ipm.analysis.statistics.growth import Growth
from ipm.analysis.statistics.laws import LOG, POWER, parting_size
from ipm.analysis.verdicts.claims import Verdict


@pytest.mark.parametrize(
    ("law", "options", "verdict"),
    [
        (lambda n: 10 * np.log(n), {}, Verdict.holds),
        (lambda n: 5 * n**0.5, {}, Verdict.refuted),
        (lambda n: 10 * n**0.25, {}, Verdict.refuted),
        (lambda n: 30, {}, Verdict.inconclusive),
        (lambda n: 30 + np.log(n), {"noise": 0.2}, Verdict.inconclusive),
        (lambda n: 10 * np.log(n), {"seeds": [0]}, Verdict.inconclusive),
        (lambda n: 10 * np.log(n), {"sizes": [16, 32, 64]}, Verdict.inconclusive),
    ],
)
def test_log_growth(synthetic, law, options, verdict):
    synthetic.grow(law, **options)
    assert synthetic.finding("log_growth").verdict == verdict


def test_log_growth_is_judged_on_each_family(synthetic):
    synthetic.grow(lambda n: 10 * np.log(n))
    synthetic.grow(lambda n: 10 * n**0.25, family="sparse")
    for family in ("staircase", "degenerate", "ill_conditioned"):
        synthetic.grow(lambda n: 30, family=family, sizes=[16, 32])
    finding = synthetic.finding("log_growth")
    assert [test["outcome"] for test in finding.tests] == ["met", "failed"] + ["undecided"] * 3
    assert finding.verdict == Verdict.partly


def test_log_growth_reads_between_whole_counts(synthetic):
    for n, seed in itertools.product(synthetic.SIZES, range(5)):
        crossing = 5 + np.log(n) / 10
        synthetic.add(size=n, seed=seed, iterations=6, crossing=crossing)
    (test,) = synthetic.finding("log_growth").tests
    assert (test["interpolated"], test["outcome"]) == (True, "met")
    synthetic.add(seed=5, iterations=6)
    (test,) = synthetic.finding("log_growth").tests
    assert (test["interpolated"], test["outcome"]) == (False, "undecided")


def test_a_law_that_wins_only_with_the_smallest_sizes_decides_nothing(synthetic):
    counts = [1000 * np.log(n) for n in synthetic.SIZES]
    counts[:2] = [3900, 4100]  # these make a power law the better fit
    synthetic.grow(dict(zip(synthetic.SIZES, counts, strict=True)).get, noise=0.001)
    (test,) = synthetic.finding("log_growth").tests
    assert (test["best"], test["again"].best) == ("power law", "log n")
    assert test["outcome"] == "undecided"


def test_a_win_of_log_n_that_hangs_on_the_smallest_sizes_is_not_called_close(synthetic):
    n = np.array(synthetic.SIZES)
    counts = 1000 * n**0.1
    counts[:2] = np.polyval(np.polyfit(np.log(n[-4:]), counts[-4:], 1), np.log(n[:2]))
    synthetic.grow(dict(zip(synthetic.SIZES, counts, strict=True)).get, noise=0.001)
    (test,) = synthetic.finding("log_growth").tests
    assert (test["best"], test["again"].best) == ("log n", "power law")
    assert (test["outcome"], test["reason"]) == ("undecided", "hangs on small sizes")


def test_noisier_counts_need_a_larger_n_to_part_two_laws(synthetic):
    sizes = []
    for noise in (0.01, 0.3):
        synthetic.records.clear()
        synthetic.grow(lambda n: 100 * np.log(n), noise=noise)
        sizes.append(parting_size(Growth.of(synthetic.runs()), LOG, POWER))
    assert synthetic.SIZES[-1] < sizes[0] < sizes[1] < np.inf
