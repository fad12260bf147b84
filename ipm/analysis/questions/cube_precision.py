"""How much of Mehrotra's count on the cube is geometry, and how much is round-off?"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.statistics.runs import select
from ipm.analysis.verdicts.claims import span

JUMP = 1e3  # in the first gap from one dimension to the next, which no smooth growth explains


def sections(study: Study) -> Iterator[Section]:
    runs = select(study.evidence, experiment="cube_precision", family="klee_minty")
    if runs.empty:
        return
    runs["d"] = [settings.get("d", 0) for settings in runs["instance_settings"]]
    runs["bits"] = [settings.get("precision", 0) for settings in runs["settings"]]  # 0 for doubles
    runs["count"] = runs["iterations"].where(runs["solved"])
    rows = [_row(own) for _, own in runs.groupby("d")]
    facts = {
        "rows": rows,
        "bits": sorted({*runs["bits"]} - {0}),
        "copies": runs[runs["variant"] == "nudged"].groupby("d")["problem"].nunique().max(),
        "unsolved": int((~runs["solved"]).sum()),
        "jumps": [(a, b) for a, b in pairwise(rows) if b["first gap"] > JUMP * a["first gap"]],
    }
    yield Section(facts)


def _row(runs: pd.DataFrame) -> dict[Any, Any]:
    plain, nudged = runs[runs["variant"] == "bits"].sort_values("bits"), runs["variant"] == "nudged"
    counts = plain["count"].set_axis(plain["bits"])
    precise, doubles = (
        runs["count"][nudged & own] for own in (runs["bits"] > 0, runs["bits"] == 0)
    )
    return counts.to_dict() | {
        "d": int(runs["d"].iloc[0]),
        "n": runs["size"].iloc[0],
        "doubles": counts.get(0),
        "precise": counts.iloc[-1],
        "settled": len(counts) > 1 and counts.iloc[-1] == counts.iloc[-2],
        "first gap": plain["initial_gap"].iloc[-1],
        "nudged doubles": span(doubles, ".0f"),
        "nudged precise": span(precise, ".0f"),
        "chaotic": precise.nunique() > 1,
    }
