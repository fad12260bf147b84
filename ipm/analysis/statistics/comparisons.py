"""The methods of a sweep on the same problems: one ranking, and each pair of algorithms once."""

from itertools import combinations
from typing import Any

import pandas as pd

from ipm.analysis.statistics.best_settings import at_tightest, log_counts
from ipm.analysis.statistics.differences import differences
from ipm.analysis.statistics.estimates import Table
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import of_methods, tally


def ranking(runs: pd.DataFrame) -> Table:
    """Every method and setting at the tightest tolerance, the best first, and against that one."""
    methods = _ranked(runs)
    return [
        {"rank": rank, "seconds": own["seconds"][own["solved"]].median()}
        | tally(own)
        | _duel(own, methods[0] if rank > 1 else None)
        for rank, own in enumerate(methods, start=1)
    ]


def comparisons(runs: pd.DataFrame) -> Table:
    """Each pair of algorithms that met, at their best settings, with all that differs.

    The later one is named first, which in prepared runs is the user's own.
    """
    best = {own["algorithm"].iloc[0]: own for own in reversed(_ranked(runs))}
    pairs = combinations([best[name] for name in runs["algorithm"].unique() if name in best], 2)
    rows: Table = [
        _duel(own, rival) | {"differences": differences(own, rival)} for rival, own in pairs
    ]
    return [row for row in rows if row["duel"].pairs]


def _ranked(runs: pd.DataFrame) -> list[pd.DataFrame]:
    runs = at_tightest(of_methods(runs))
    return [] if runs.empty else [runs[runs["method"] == name] for name in log_counts(runs)]


def _duel(own: pd.DataFrame, rival: pd.DataFrame | None) -> dict[str, Any]:
    names = {key: own[key].iloc[0] for key in ("method", "algorithm")}
    if rival is None:
        return names
    duel = Duel.of(own, rival, resample_problems=True)
    outcome = {"duel": duel, "ratio": duel.ratio, "p": duel.p_value}
    return names | {"rival": rival["method"].iloc[0]} | outcome
