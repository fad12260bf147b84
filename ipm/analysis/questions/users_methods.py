"""How does a user's own method fare beside the study's? No claim's verdict rests on its runs."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from ipm.analysis.evidence import Section, Study
from ipm.analysis.plots.counts import plot_ratios
from ipm.analysis.questions import judge_claims, study_experiments
from ipm.analysis.statistics.differences import differences
from ipm.analysis.statistics.estimates import Share, Table
from ipm.analysis.statistics.paired import Duel
from ipm.analysis.statistics.runs import crediting_peers, is_users_method, of_methods, select
from ipm.analysis.verdicts.duels import pairings

COMPARED_IN = ["scaling", "netlib"]


def sections(study: Study) -> Iterator[Section]:
    runs = of_methods(study.runs[study.runs["experiment"].isin(study_experiments())])
    is_users = is_users_method(runs)
    claims = list(study.claims.values())
    for number, (name, own) in enumerate(runs[is_users].groupby("algorithm", sort=False), start=1):
        both = pd.concat([own, runs[~is_users]])
        both = select(both[both["variant"] != "source_stop"], experiment=COMPARED_IN)
        both = crediting_peers(both)
        rivals = [other for other in both["algorithm"].unique() if other != name]
        rows: Table = []
        differing: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for names, first, second in pairings(both, [str(name)], rivals):
            if (duel := Duel.of(first, second)).pairs:
                look = {"algorithm": second["algorithm"].iloc[0]}
                rows.append(names | look | {"duel": duel, "ratio": duel.ratio})
                pair = names["method"], names["rival"]
                differing[pair] |= dict.fromkeys(differences(first, second))
        keys = {"panel": "family", "label": "rival", "colour": "algorithm"}
        figure = plot_ratios(study.palette, rows, x_label="its count / the rival's", **keys)
        facts = {
            "name": name,
            "stem": f"users_method{number}",
            "solved": Share.of(own.drop_duplicates("run_id")["solved"]),
            "experiments": own["experiment"].unique(),
            "rows": rows,
            "differing": differing,
            "findings": [found for found in judge_claims(own, claims).values() if found.tests],
        }
        yield Section(facts, {f"users_method{number}": figure})
