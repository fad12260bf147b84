import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

import json
from pathlib import Path

from ipm.study.execution.jobs import listed_as_absent
from ipm.study.execution.tables import collect
from ipm.study.planning.plan import Plan
from ipm.study.store import write_runs
from ipm.study.store.cache import read_records

plan = Plan.read(snakemake.input.plan)
records = [record for part in snakemake.input.parts for record in read_records(Path(part))]
absent = listed_as_absent(plan.public, *map(Path, snakemake.input.downloads))
runs, lost = collect(plan, records, absent, snakemake.params.borrow)
write_runs(runs, snakemake.output[0])
Path(snakemake.output[1]).write_text(json.dumps(lost), encoding="utf-8")
print(runs["status"].value_counts().to_string(), file=sys.stderr)
