"""Claims, verdicts, and how the outcomes of a claim's tests combine."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import yaml

from ipm.analysis.statistics.estimates import Table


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
    failed = "failed"
    undecided = "undecided"


class Claim(SimpleNamespace):
    """An entry of claims.yaml: its `id`, `number` and fields, and the shared thresholds."""


@dataclass(frozen=True)
class Finding:
    """A verdict and the evidence from which it was computed."""

    claim: Claim
    verdict: Verdict = Verdict.not_tested
    key_figure: str = "no runs"
    tests: Table = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    earlier: Verdict | None = None  # by the rule as it stood before the claim's `changed`
    borrowed: bool = False  # it rests on runs that were taken from the published study

    @property
    def tested(self) -> bool:
        return self.verdict != Verdict.not_tested

    def having(self, outcome: str) -> Table:
        return [test for test in self.tests if test["outcome"] == outcome]


def combine(outcomes: Iterable[Outcome]) -> Verdict:
    """One verdict from several tests. It takes more than half of them to be decided."""
    tests = list(outcomes)
    decided = [outcome for outcome in tests if outcome != Outcome.undecided]
    if not tests:
        return Verdict.not_tested
    if 2 * len(decided) <= len(tests):
        return Verdict.inconclusive
    if Outcome.failed in decided:
        return Verdict.refuted if set(decided) == {Outcome.failed} else Verdict.partly
    return Verdict.loose if Outcome.loose in decided else Verdict.holds


def combine_on_size(outcomes: Iterable[Outcome], usually: float) -> Verdict:
    """The same for "does not grow", which is refuted if the count usually does grow."""
    tests = list(outcomes)
    verdict = combine(tests)
    decided = len(tests) - tests.count(Outcome.undecided)
    is_usual = tests.count(Outcome.failed) >= usually * decided
    return Verdict.refuted if verdict == Verdict.partly and is_usual else verdict


def span(values: Iterable[float], spec: str = ".3g") -> str:
    """The least and the greatest of the known values, as text."""
    known = [value for value in values if value == value]
    if not known:
        return "unknown"
    low, high = (format(end(known), f"z{spec}").replace("-", "−") for end in (min, max))
    return low if low == high else f"{low} to {high}"


def load_claims(path: Path) -> list[Claim]:
    """Read the claims, each with the shared thresholds and with its rule put into words."""
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    claims = []
    for number, (name, entry) in enumerate(config["claims"].items(), start=1):
        fields = config["thresholds"] | {"sources": [], "changed": ""} | entry
        words = {k: ", ".join(v) if isinstance(v, list) else v for k, v in fields.items()}
        rule = f"{fields['rule']} {fields['changed']}".strip().format(**words)
        claims.append(Claim(id=name, number=number, **fields | {"rule": rule}))
    return claims
