"""Claims, verdicts, and how the outcomes of a claim's tests combine."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from types import SimpleNamespace
from typing import Any

from ipm.study.statistics.estimates import Table
from ipm.study.statistics.paired import Duel


class Verdict(StrEnum):
    holds = "holds"
    tight = "holds and is tight"
    loose = "holds but is loose"
    partly = "partly holds"
    refuted = "refuted"
    inconclusive = "inconclusive"
    not_tested = "not tested"


class Outcome(StrEnum):
    """The result of one test, such as one method on one family."""

    met = "met"
    loose = "loose"  # the method did better than claimed
    partly = "partly met"
    failed = "failed"
    undecided = "undecided"


class Claim(SimpleNamespace):
    """An entry of claims.yaml: its `id`, its fields and the shared thresholds, as attributes."""


@dataclass(frozen=True)
class Finding:
    """A verdict and the evidence from which it was computed."""

    claim: Claim
    verdict: Verdict = Verdict.not_tested
    key_figure: str = "no runs"
    tests: Table = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def tested(self) -> bool:
        return self.verdict != Verdict.not_tested


def combine(outcomes: Iterable[Outcome]) -> Verdict:
    """One verdict from several tests. It takes more than half of them to be decided."""
    tests = list(outcomes)
    decided = [outcome for outcome in tests if outcome != Outcome.undecided]
    if not tests:
        return Verdict.not_tested
    if 2 * len(decided) <= len(tests):
        return Verdict.inconclusive
    if {Outcome.failed, Outcome.partly} & set(decided):
        return Verdict.refuted if set(decided) == {Outcome.failed} else Verdict.partly
    return Verdict.loose if Outcome.loose in decided else Verdict.holds


def duel_outcome(duel: Duel, claim: Claim) -> Outcome:
    """Whether the first method of a duel usually wins."""
    chance = duel.p_value is not None and duel.p_value > 1 - claim.confidence
    if duel.pairs < claim.min_runs or chance:
        return Outcome.undecided
    if duel.wins >= claim.usually * duel.pairs:
        return Outcome.met
    return Outcome.failed if 2 * duel.wins <= duel.pairs else Outcome.undecided


def span(values: Iterable[float], spec: str = ".3g") -> str:
    """The least and the greatest of the known values, as text."""
    known = [value for value in values if value == value]
    if not known:
        return "unknown"
    low, high = (format(end(known), f"z{spec}").replace("-", "−") for end in (min, max))
    return low if low == high else f"{low} to {high}"
