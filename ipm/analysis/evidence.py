"""What a question is given, and what it hands back."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ipm.analysis.plots.style import Palette
from ipm.analysis.statistics.runs import is_users_method
from ipm.analysis.verdicts.claims import Claim, Finding


class Findings(Mapping[str, Finding]):
    """The finding on each claim, reached when it is first asked for."""

    def __init__(self, claims: Mapping[str, Claim], judge: Callable[[Claim], Finding]) -> None:
        self._claims, self._found = claims, cache(lambda name: judge(claims[name]))

    def __getitem__(self, name: str) -> Finding:
        return self._found(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._claims)

    def __len__(self) -> int:
        return len(self._claims)


@dataclass(frozen=True)
class View:
    """What the user chose for a sweep's section. None leaves the choice to the runs."""

    x: str | None = None  # the heat maps' axes
    y: str | None = None
    panels: str | None = None
    where: Mapping[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """A folder's runs, with the verdicts that follow from them."""

    runs: pd.DataFrame
    provenance: dict[str, Any]
    claims: Mapping[str, Claim]
    findings: Mapping[str, Finding]
    palette: Palette
    asked: frozenset[str]  # the experiments that some question reads
    data: str = "runs.csv"  # the name of the runs' file
    view: View = field(default_factory=View)

    @cached_property
    def evidence(self) -> pd.DataFrame:
        """The runs that the paper may speak of: the study's own methods and experiments."""
        return self.runs[self.runs["experiment"].isin(self.asked) & ~is_users_method(self.runs)]

    @property
    def borrows(self) -> bool:
        """Whether some of the runs were taken from the published study, and not made."""
        return bool(self.runs["borrowed"].any())

    def on(self, runs: pd.DataFrame) -> "Study":
        """The same study, with only these of its runs in view."""
        return replace(self, runs=runs)

    def tested(self, *claims: str) -> list[Finding]:
        return [self.findings[claim] for claim in claims if self.findings[claim].tested]


@dataclass(frozen=True)
class Section:
    """What a question's text prints, and its figures by file name."""

    facts: Mapping[str, Any]
    figures: Mapping[str, Figure | None] = field(default_factory=dict)
